"""The OpenSees domain: which nodes and elements exist, and how they are changed in a deformed structure."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from femgen.analysis.solver import Settings
from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh
from femgen.opensees.condensation import Condensation, Folding
from femgen.opensees.elements import Elements
from femgen.opensees.linear_model import Kinematics
from femgen.opensees.parameters import Parameters

ALL_FIXED = np.ones(6, dtype=bool)


class Domain:
    """Holds what should exist in the flags below; `update` makes OpenSees match them."""

    def __init__(self, ops: Any, mesh: Mesh, settings: Settings) -> None:
        self._ops, self._mesh = ops, mesh
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.elements = Elements(ops, mesh, settings)
        self.parameters = Parameters(ops, mesh, self.elements)
        self.condensation = Condensation(mesh, settings)
        self.point_present = np.ones(len(mesh.points), dtype=bool)
        self.line_present = np.ones(len(mesh.lines), dtype=bool)
        self.joint_present = np.ones(len(mesh.joints), dtype=bool)
        self.fibre = np.full(len(mesh.lines), settings.plain)
        self.rotating = self.fibre.copy()  # fibre lines with large rotations
        self.inside, self.rim = np.ones_like(self.point_present), np.zeros_like(self.point_present)
        self.nodes = np.zeros_like(self.point_present)
        self.fibre_elements = np.zeros_like(self.line_present)
        self._rotating_elements = np.zeros_like(self.line_present)
        self.joint_elements = np.zeros_like(self.joint_present)
        self._linear_elements: dict[tuple[int, ...], int] = {}
        self._rim_springs: dict[int, int] = {}
        self.folding = Folding(self.condensation, np.zeros_like(self.joint_present))

    def update(self, displacement: Floats, outside: Kinematics | None = None) -> Ints:
        """Remove and add nodes and elements; returns the new fibre lines. Loads must be off the domain.

        Points that come in from `outside` a cut-out bring their motion from there.
        """
        condensation = self.condensation
        folded = self.joint_present & condensation.foldable & ~self.fibre[condensation.joint_line]
        self.folding = Folding(condensation, folded)
        nodes = self.point_present & self.inside
        nodes[condensation.own[folded]] = False
        lines = self.line_present & self.inside[condensation.ends].all(axis=1)
        fibres, joints = lines & self.fibre, self.joint_present & ~folded & self.inside[condensation.support]
        bundles = condensation.bundles(lines & ~self.fibre)
        rim = set(np.flatnonzero(self.rim).tolist())

        kept = self.fibre_elements & fibres & (self._rotating_elements == self.rotating)
        gone = (np.flatnonzero(self.fibre_elements & ~kept) + 1).tolist()
        gone += map(self.elements.joint_tag, np.flatnonzero(self.joint_elements & ~joints).tolist())
        gone += [
            self._linear_elements.pop(bundle) for bundle in sorted(self._linear_elements.keys() - bundles)
        ]
        freed = sorted(self._rim_springs.keys() - rim)
        self._remove(gone + [self._rim_springs.pop(point) for point in freed])
        for point in freed:
            self._remove_node(self._anchor(point), ALL_FIXED)
        for point in np.flatnonzero(self.nodes & ~nodes).tolist():
            self._remove_node(point + 1, self._mesh.fixed[point])
        self._add_nodes(np.flatnonzero(nodes & ~self.nodes), outside)

        new_fibres = np.flatnonzero(fibres & ~kept)
        new_joints = np.flatnonzero(joints & ~self.joint_elements)
        new_bundles = sorted(bundles - self._linear_elements.keys())
        new_rim = np.array(sorted(rim - self._rim_springs.keys()), dtype=np.int64)
        touched = (
            new_rim,
            self._mesh.lines[new_fibres].ravel(),
            condensation.support[new_joints],
            condensation.own[new_joints],
            condensation.ends[[bundle[0] for bundle in new_bundles]].ravel(),
        )
        with self._undeformed(np.concatenate(touched), displacement):
            for line in new_fibres.tolist():
                self.elements.fibre(line, displacement, large_rotations=bool(self.rotating[line]))
            for joint in new_joints.tolist():
                self.elements.joint(joint)
            for point in new_rim.tolist():
                self._add_node(self._anchor(point), point, ALL_FIXED)
                self._rim_springs[point] = self.elements.rim_spring(self._anchor(point), point + 1)
            for bundle in new_bundles:
                line, stiffness = bundle[0], condensation.stiffness[list(bundle)].sum(axis=0)
                first, second = condensation.ends[line].tolist()
                self._linear_elements[bundle] = self.elements.linear(
                    line, (first, second), stiffness, bool(condensation.second_order[line])
                )
        self.nodes, self.fibre_elements, self.joint_elements = nodes, fibres, joints
        self._rotating_elements = self.rotating.copy()
        return new_fibres

    def discard(self, lines: Ints) -> None:
        """Take out fibre elements that have no history yet; `update` makes them again."""
        self._remove((lines + 1).tolist())
        self.fibre_elements[lines] = False

    def _remove(self, elements: list[int]) -> None:
        self.parameters.release(set(elements))
        for tag in elements:
            self._ops.remove("element", tag)

    def _anchor(self, point: int) -> int:
        """The fixed node to which a point of the rim is tied."""
        return len(self._mesh.points) + point + 1

    def _remove_node(self, node: int, fixed: Flags) -> None:
        for freedom in np.flatnonzero(fixed).tolist():
            self._ops.remove("sp", node, freedom + 1)
        self._ops.remove("node", node)

    def _add_node(self, node: int, point: int, fixed: Flags) -> None:
        self._ops.node(node, *self._mesh.points[point].tolist())
        if fixed.any():
            self._ops.fix(node, *fixed.astype(int).tolist())

    def _add_nodes(self, points: Ints, outside: Kinematics | None) -> None:
        ops = self._ops
        sources = np.arange(len(self.nodes))
        foldable = self.condensation.foldable
        # An unfolded joint's point was moving with its support.
        sources[self.condensation.own[foldable]] = self.condensation.support[foldable]
        for point, source in zip(points.tolist(), sources[points].tolist(), strict=True):
            self._add_node(point + 1, point, self._mesh.fixed[point])
            if self.nodes[source]:
                rates = ops.nodeVel(source + 1), ops.nodeAccel(source + 1)
            elif outside is not None:
                own = slice(6 * source, 6 * source + 6)
                rates = outside.velocity[own].tolist(), outside.acceleration[own].tolist()
            else:
                continue
            for write, values in zip((ops.setNodeVel, ops.setNodeAccel), rates, strict=True):
                for freedom, value in enumerate(values, start=1):
                    write(point + 1, freedom, value, "-commit")

    @contextmanager
    def _undeformed(self, points: Ints, displacement: Floats) -> Iterator[None]:
        """Hold points at zero displacement for a moment.

        OpenSees takes the shape in which an element is made as free of stress, which would wipe out the
        forces of the linear element that it replaces.
        """
        points = np.unique(points)
        rows, freedoms = np.nonzero(displacement[points])
        places = list(zip((points[rows] + 1).tolist(), (freedoms + 1).tolist(), strict=True))
        for node, freedom in places:
            self._ops.setNodeDisp(node, freedom, 0.0, "-commit")
        yield
        for (node, freedom), value in zip(places, displacement[points[rows], freedoms].tolist(), strict=True):
            self._ops.setNodeDisp(node, freedom, value, "-commit")
