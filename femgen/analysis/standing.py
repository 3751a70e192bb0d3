"""What is still standing, what it weighs, and where fallen weight lands."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from femgen.analysis.linear import joint_points
from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh

# Fallen weight rises to its impact value, stays there, and eases to its dead weight, at these times in s.
IMPACT_TIMES = (0.0, 0.2, 0.5, 0.7)


@dataclass(frozen=True)
class Removal:
    """The parts that left the model together."""

    lines: Ints
    quads: Ints
    joints: Ints
    points: Ints
    members: Ints


class Standing:
    """Flags for the parts still in the model, with their masses and loads."""

    def __init__(self, mesh: Mesh, impact_factor: float) -> None:
        self._mesh, self._impact_factor = mesh, impact_factor
        self.lines = np.ones(len(mesh.lines), dtype=bool)
        self.quads = np.ones(len(mesh.quads), dtype=bool)
        self.joints = np.ones(len(mesh.joints), dtype=bool)
        self.points = np.ones(len(mesh.points), dtype=bool)
        self.members = np.ones(len(mesh.members), dtype=bool)
        self.added_mass = np.zeros(len(mesh.points))
        self._joint_points = joint_points(mesh)
        self._joint_line = np.array([joint.line for joint in mesh.joints], dtype=np.int64)
        self._strips = self._edges(self.quads)
        self._floor = mesh.members_of_kind("slab")[mesh.quad_member]
        self._quad_weight, self._quad_mass = mesh.quad_weight.copy(), mesh.quad_mass.copy()
        self._impacts: list[tuple[float, Floats]] = []  # time, and the weight that landed on each quad

    def remove(self, lines: Ints, quads: Ints) -> Removal:
        """Take out these parts, and all that is then loose."""
        mesh = self._mesh
        before = self.lines.copy(), self.quads.copy(), self.joints.copy(), self.points.copy(), self.members
        self.lines[lines] = self.quads[quads] = False
        while True:
            count = self.lines.sum() + self.quads.sum()
            self.lines &= ~self._strips | self._edges(self.quads)
            self.joints &= self.lines[self._joint_line]
            self.points &= self._supported()
            self.lines &= self.points[mesh.lines].all(axis=1)
            self.quads &= self.points[mesh.quads].all(axis=1)
            if count == self.lines.sum() + self.quads.sum():
                break
        # A panel's edge strips may stay with its neighbours.
        self.members = np.bincount(mesh.line_member, self.lines & ~self._strips, len(mesh.members)) > 0
        self.members[mesh.quad_member[self.quads]] = True
        after = self.lines, self.quads, self.joints, self.points, self.members
        return Removal(*(np.flatnonzero(was & ~now) for was, now in zip(before, after, strict=True)))

    def drop(self, removal: Removal, time: float) -> None:
        """Lay the weight of removed parts on the first floor that stands straight below them."""
        mesh, lines, quads = self._mesh, removal.lines, removal.quads
        floor = np.flatnonzero(self.quads & self._floor)
        if not len(floor):
            return
        places = np.vstack(
            [mesh.points[mesh.lines[lines]].mean(axis=1), mesh.points[mesh.quads[quads]].mean(axis=1)]
        )
        weights = np.concatenate([mesh.line_weight[lines], self._quad_weight[quads]])
        masses = np.concatenate([mesh.line_mass[lines], self._quad_mass[quads]])
        corners = mesh.points[mesh.quads[floor]]
        low, high = corners.min(axis=1), corners.max(axis=1)
        landed = np.zeros(len(mesh.quads))
        for place, weight, mass in zip(places, weights, masses, strict=True):
            # The margin catches what stood on the slab's edge.
            under = ((low[:, :2] - 0.05 <= place[:2]) & (place[:2] <= high[:, :2] + 0.05)).all(axis=1)
            under &= high[:, 2] < place[2] - 0.1
            if weight > 0 and under.any():
                distance = np.linalg.norm((low + high)[under] / 2 - place, axis=1)
                target = floor[under][np.lexsort((distance, -np.round(high[under, 2], 3)))[0]]
                landed[target] += weight
                self._quad_mass[target] += mass
        if landed.any():
            self._quad_weight += landed
            self._impacts.append((time, landed))

    def striking(self, time: float) -> bool:
        """Whether fallen weight has yet to come to rest."""
        return any(time < start + IMPACT_TIMES[-1] for start, _ in self._impacts)

    def forget_impacts(self) -> None:
        self._impacts.clear()

    def gravity(self, time: float) -> Floats:
        """(points, 6): the loads that gravity brings, at this time in the stage."""
        weight = self._quad_weight.copy()
        for start, landed in self._impacts:
            factor = np.interp(time - start, IMPACT_TIMES, [0, self._impact_factor, self._impact_factor, 1])
            weight += (factor - 1) * landed
        load = self._mesh.point_load.copy()
        load[:, 2] -= self._lumped(self._mesh.line_weight, weight)
        return load * self.points[:, None]

    def masses(self) -> tuple[Floats, Floats]:
        """Each point's mass, and its rotary mass: that of the section's depth, which the solver needs."""
        mesh = self._mesh
        depth = np.array([section.depth for section in mesh.sections])[mesh.line_section]
        mass = self._lumped(mesh.line_mass, self._quad_mass) + mesh.point_mass + self.added_mass
        rotary = self._lumped(mesh.line_mass * depth**2, self._quad_mass * mesh.quad_thickness**2) / 12
        least_mass, least_rotary = (
            1e-2 * np.median(values[values > 0]) if values.any() else 1e-6 for values in (mass, rotary)
        )
        return np.maximum(mass, least_mass) * self.points, np.maximum(rotary, least_rotary) * self.points

    def _lumped(self, on_lines: Floats, on_quads: Floats) -> Floats:
        mesh, count = self._mesh, len(self._mesh.points)
        from_lines = np.bincount(mesh.lines.ravel(), np.repeat(on_lines * self.lines / 2, 2), count)
        from_quads = np.bincount(mesh.quads.ravel(), np.repeat(on_quads * self.quads / 4, 4), count)
        return np.add(from_lines, from_quads, dtype=float)

    def _edges(self, quads: Flags) -> Flags:
        edges = self._mesh.quad_strips[quads]
        return np.bincount(edges[edges >= 0], minlength=len(self._mesh.lines)) > 0

    def _supported(self) -> Flags:
        mesh, count = self._mesh, len(self._mesh.points)
        links = np.vstack([mesh.lines[self.lines], self._joint_points[self.joints]])
        graph = sparse.coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(count, count))
        piece = connected_components(graph, directed=False)[1]
        linked = np.bincount(links.ravel(), minlength=count) > 0
        return linked & np.isin(piece, piece[mesh.fixed[:, 2]])
