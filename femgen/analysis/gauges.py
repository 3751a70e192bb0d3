"""Readings of whole members: deflection, shortening, sway and sag."""

import numpy as np
from scipy import sparse

from femgen.analysis.linear import apart
from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh


def largest(values: Floats, owner: Ints, count: int) -> Floats:
    """The largest of the values that belong to each owner, and at least zero."""
    result = np.zeros(count)
    np.maximum.at(result, owner, values)
    return result


def averaging(mesh: Mesh, strips: Flags) -> sparse.csr_array:
    """Averages readings at the two Gauss points of each line over a length of one section depth.

    A hinge is one Gauss point long, so without this its strain would grow as the mesh is refined.
    """
    length = mesh.line_length
    depth = np.array([section.depth for section in mesh.sections])[mesh.line_section]
    matrix = sparse.eye_array(2 * len(length), format="lil")
    for member in np.unique(mesh.line_member[(length / 2 < depth) & ~strips]):
        lines = np.flatnonzero(mesh.line_member == member)
        places = (2 * lines[:, None] + [0, 1]).ravel()
        edges = np.append(0, np.cumsum(np.repeat(length[lines] / 2, 2)))
        gauge = min(depth[lines].max(), edges[-1])
        start = np.clip((edges[1:] + edges[:-1] - gauge) / 2, 0, edges[-1] - gauge)[:, None]
        matrix[np.ix_(places, places)] = np.diff(np.clip(edges, start, start + gauge), axis=1) / gauge
    return sparse.csr_array(matrix)


class Gauges:
    """Takes each reading for all members at once."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self.count = mesh, len(mesh.members)
        self.span = np.array([member.span for member in mesh.members])
        self.panel = np.bincount(mesh.quad_member, minlength=self.count) > 0
        self.upright = mesh.members_of_kind("column", "wall")
        self.cantilever = np.zeros(self.count, dtype=bool)
        self._ends = np.array([member.ends for member in mesh.members], dtype=np.int64)
        self._chord = np.diff(mesh.points[self._ends], axis=1)[:, 0]

        framing = ~self.panel[mesh.line_member]
        pairs = [
            np.column_stack([np.repeat(mesh.line_member[framing], 2), mesh.lines[framing].ravel()]),
            np.column_stack([np.repeat(mesh.quad_member, 4), mesh.quads.ravel()]),
        ]
        self._owner, self._point = np.unique(np.vstack(pairs), axis=0).T
        self._direction = self._chord / np.maximum(np.linalg.norm(self._chord, axis=1, keepdims=True), 1e-12)
        normals = mesh.quad_area_vector / mesh.quad_area[:, None]
        self._direction[mesh.quad_member] = normals
        self._from_chord = self._chord_matrix()
        self._axis = self._direction[self._owner].T.copy()
        self.height = np.where(self.panel, np.abs(self._chord[:, 2]), self.span)

    def _chord_matrix(self) -> sparse.csr_array:
        """From displacements to those measured from the member's chord, or from a panel's corners."""
        mesh = self._mesh
        rows, columns, weights = [np.arange(len(self._point))], [self._point], [np.ones(len(self._point))]
        starts = np.searchsorted(self._owner, np.arange(self.count + 1))
        for member in range(self.count):
            own = np.arange(starts[member], starts[member + 1])
            if not len(own):
                continue
            places = mesh.points[self._point[own]] - mesh.points[self._ends[member, 0]]
            if self.panel[member]:
                anchors, shares = self._corners(member, self._point[own], places)
            else:
                along = places @ self._chord[member] / (self._chord[member] @ self._chord[member])
                anchors, shares = self._ends[member], np.column_stack([1 - along, along])
                if (root := self._root(member)) is not None:
                    self.cantilever[member] = True
                    anchors, shares = anchors[[root]], np.ones((len(own), 1))
            rows.append(np.repeat(own, len(anchors)))
            columns.append(np.tile(anchors, len(own)))
            weights.append(-shares.ravel())
        entries = np.concatenate(weights), (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array(entries, shape=(len(self._point), len(mesh.points)))

    def _root(self, member: int) -> int | None:
        """The held end of a single member whose other end is free, which is measured at its tip."""
        mesh = self._mesh
        if self.count > 1 or mesh.load_direction is None:
            return None
        sprung = [joint.points[1] for joint in mesh.joints]
        freedom = int(np.argmax(np.abs(mesh.load_direction)))
        held = mesh.fixed[self._ends[member], freedom] | np.isin(self._ends[member], sprung)
        return int(np.argmax(held)) if held.sum() == 1 else None

    def _corners(self, member: int, points: Ints, places: Floats) -> tuple[Ints, Floats]:
        across = np.delete(places, np.argmax(np.abs(self._direction[member])), axis=1)
        s, t = ((across - across.min(axis=0)) / np.maximum(np.ptp(across, axis=0), 1e-12)).T
        shares = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        return points[np.argmax(shares, axis=0)], shares

    def deflection(self, displacement: Floats, present: Flags) -> Floats:
        """The largest movement across each member, from its chord."""
        moved = np.array([self._from_chord @ displacement[:, axis] for axis in range(3)])
        along = (moved * self._axis).sum(axis=0)
        across = np.sqrt(np.maximum((moved**2).sum(axis=0) - along**2, 0))
        reading = np.where(self.panel[self._owner], np.abs(along), across)
        return largest(reading * present[self._point], self._owner, self.count)

    def rotation(self, deflection: Floats) -> Floats:
        """Support rotation, with the peak taken at mid-span or at a cantilever's tip."""
        return np.arctan(deflection / np.where(self.cantilever, self.span, self.span / 2))

    def shortening(self, displacement: Floats) -> Floats:
        """How much shorter each member's chord, or a wall's height, is than it was made."""
        change = apart(displacement, self._ends)
        chord = np.linalg.norm(self._chord, axis=1) - np.linalg.norm(self._chord + change, axis=1)
        return np.where(self.panel, -change[:, 2] * np.sign(self._chord[:, 2]), chord)

    def sway(self, displacement: Floats) -> Floats:
        return np.hypot(*apart(displacement, self._ends).T[:2])

    def drop(self, displacement: Floats, present: Flags) -> Floats:
        """How far the lowest point of each member has come down."""
        return largest(-displacement[self._point, 2] * present[self._point], self._owner, self.count)

    def quad_sag(self, displacement: Floats) -> Floats:
        return -displacement[:, 2].take(self._mesh.quads.T).mean(axis=0)
