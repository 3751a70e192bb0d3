"""Distances through the structure, which decide what a cut-out must hold."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from femgen.analysis.linear import joint_points, upright
from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh


class Reach:
    def __init__(self, mesh: Mesh) -> None:
        self._lines, self._upright, self._count = mesh.lines, upright(mesh), len(mesh.points)
        self._joints = joint_points(mesh)
        self._paths = self._graph(mesh.lines, mesh.line_length)
        stacks = self._graph(mesh.lines[self._upright], mesh.line_length[self._upright])
        self._stack = connected_components(stacks, directed=False)[1]

    def points_of(self, lines: Flags) -> Flags:
        """Their ends; and a column's whole stack from ground to roof, which moves with it as one."""
        points: Flags = np.isin(self._stack, self._stack[self._lines[lines & self._upright]])
        points[self._lines[lines]] = True
        return points

    def within(self, distance: float, points: Flags) -> Flags:
        """What lies this near to the points along lines, and at least one line from them."""
        # With nothing to surround yet, any point will do.
        sources = np.flatnonzero(points) if points.any() else [0]
        away = dijkstra(self._paths, directed=False, indices=sources, min_only=True, limit=distance + 1e-3)
        near: Flags = np.isfinite(away)
        near[self._lines[(away[self._lines] < 1e-3).any(axis=1)]] = True
        # A joint is never cut.
        while (cut := near[self._joints].sum(axis=1) == 1).any():
            near[self._joints[cut]] = True
        return near

    def _graph(self, lines: Ints, lengths: Floats) -> sparse.csr_array:
        # Lines side by side must not add up their lengths.
        pairs, first = np.unique(np.sort(np.vstack([lines, self._joints])), axis=0, return_index=True)
        weights = np.append(lengths, np.full(len(self._joints), 1e-6))[first]
        return sparse.csr_array((weights, tuple(pairs.T.astype(np.int32))), shape=(self._count, self._count))
