"""The linear far field, condensed.

A joint at the end of a linear line is folded into that line's stiffness, which takes its point out of the
equations; and lines side by side, such as a beam and a slab strip, become one element. Both are exact in
statics, and they roughly halve the work of a step.
"""

import numpy as np
from scipy import sparse

from femgen.analysis.algebra import diagonal_blocks
from femgen.analysis.linear import (
    deformation_blocks,
    gather,
    joint_axes,
    joint_points,
    line_stiffness,
    second_order,
)
from femgen.analysis.solver import Settings
from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh


class Condensation:
    """The condensed form of every line, for use while that line is linear."""

    def __init__(self, mesh: Mesh, settings: Settings) -> None:
        self.joint_line = np.array([joint.line for joint in mesh.joints], dtype=np.int64)
        self.support, self.own = joint_points(mesh).T
        self.springs = np.array([joint.stiffness for joint in mesh.joints]).reshape(-1, 6)
        self.axes = joint_axes(mesh)
        self.second_order = second_order(mesh)

        anchors = [point for tendon in mesh.tendons for point in tendon.points]
        touching = np.concatenate([mesh.lines.ravel(), self.support, self.own, anchors]).astype(np.int64)
        alone = np.bincount(touching, minlength=len(mesh.points))[self.own] == 2
        self.foldable: Flags = (
            alone & ~mesh.fixed[self.own].any(axis=1) & (mesh.line_offset[self.joint_line] == 0)
        )

        side = (mesh.lines[self.joint_line, 1] == self.own).astype(np.int64)
        lines = self.joint_line[self.foldable]
        self.ends = mesh.lines.copy()
        self.ends[lines, side[self.foldable]] = self.support[self.foldable]
        self.stiffness = self._with_joints(mesh, line_stiffness(mesh, settings), side)

        blocks = deformation_blocks(mesh)[self.joint_line]
        end_forces = blocks.transpose(0, 2, 1) @ self.stiffness[self.joint_line] @ blocks
        at_joint = end_forces.reshape(-1, 2, 2, 3, 12)[np.arange(len(side)), side]
        in_springs = -(self.axes[:, None] @ at_joint).reshape(-1, 6, 12)
        self.spring_forces = gather(in_springs, self.ends[self.joint_line], len(mesh.points))

        place = np.column_stack(
            [self.ends, self.second_order, np.round(mesh.line_axes[:, 2], 6), mesh.line_offset]
        )
        self._bundle = np.unique(place, axis=0, return_inverse=True)[1].ravel()

    def _with_joints(self, mesh: Mesh, stiffness: Floats, side: Ints) -> Floats:
        lines, side = self.joint_line[self.foldable], side[self.foldable]
        give = 1 / self.springs[self.foldable]
        shear = give[:, 1:3] / mesh.line_length[lines, None] ** 2
        added = np.zeros((len(lines), 6, 6))
        added[:, 0, 0], added[:, 5, 5] = give[:, 0], give[:, 3]
        added[:, 1:3, 1:3], added[:, 3:5, 3:5] = shear[:, 1, None, None], shear[:, 0, None, None]
        rows = np.arange(len(lines))
        added[rows, 1 + side, 1 + side] += give[:, 4]
        added[rows, 3 + side, 3 + side] += give[:, 5]
        flexibility = np.linalg.inv(stiffness)
        np.add.at(flexibility, lines, added)
        stiffness[lines] = np.linalg.inv(flexibility[lines])
        return stiffness

    def bundles(self, linear: Flags) -> set[tuple[int, ...]]:
        """The linear lines, gathered into those that make one element."""
        found: dict[int, list[int]] = {}
        for line, bundle in zip(np.flatnonzero(linear).tolist(), self._bundle[linear].tolist(), strict=True):
            found.setdefault(bundle, []).append(line)
        return set(map(tuple, found.values()))


class Folding:
    """A choice of joints that are folded into their lines."""

    def __init__(self, condensation: Condensation, folded: Flags) -> None:
        self.joints, self._own = folded, condensation.own[folded]
        count, support = condensation.spring_forces.shape[1] // 6, condensation.support[folded]
        carrier = np.arange(count)
        carrier[self._own] = support
        self._to_carriers = sparse.csr_array((np.ones(count), (carrier, np.arange(count))), (count, count))
        self._to_forces = condensation.spring_forces[np.repeat(folded, 6)]
        give = condensation.axes[folded, None] / condensation.springs[folded].reshape(-1, 2, 3, 1)
        self._to_stretch = diagonal_blocks(give.swapaxes(2, 3).reshape(-1, 3, 3))
        self._support = support

    def recover(self, displacement: Floats) -> Floats:
        """Fill in the points of these joints, and return their forces."""
        forces = self._to_forces @ displacement.ravel()
        stretch = (self._to_stretch @ forces).reshape(-1, 6)
        displacement[self._own] = displacement.take(self._support, axis=0) + stretch
        return forces.reshape(-1, 6)

    def passed_on(self, values: Floats) -> Floats:
        """Loads or masses, with those of the folded points moved to their supports."""
        return self._to_carriers @ values
