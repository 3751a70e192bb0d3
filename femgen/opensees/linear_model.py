"""The whole structure with every line linear, stepped by sparse algebra alone.

It has the stiffness, the P-delta effect and the Newmark steps of the linear elements in OpenSees. Vectors are
flat, with six freedoms for each point.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from femgen.analysis.algebra import Solve, diagonal_blocks, factorise
from femgen.analysis.linear import deformation_blocks, gather, joint_matrix
from femgen.analysis.solver import Scheme
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh
from femgen.opensees.condensation import Condensation, Folding

MOST_ITERATIONS = 12
REMOVED = 1e-7  # the stiffness left to a removed line, so that its points stay held


@dataclass(frozen=True)
class Kinematics:
    displacement: Floats
    velocity: Floats
    acceleration: Floats

    def after(self, displacement: Floats, dt: float, scheme: Scheme) -> "Kinematics":
        return Kinematics(
            displacement,
            *scheme.rates(displacement - self.displacement, self.velocity, self.acceleration, dt),
        )


class LinearModel:
    """Joints are folded wherever they can be. No point is ever removed, and no mass changes."""

    def __init__(self, mesh: Mesh, condensation: Condensation, masses: Floats, tolerance: float) -> None:
        count, self._tolerance = len(mesh.points), tolerance
        self._condensation, self._length = condensation, mesh.line_length
        self.folding = Folding(condensation, condensation.foldable)
        self.mass = np.repeat(self.folding.passed_on(masses), 3, axis=1).ravel()
        free = ~mesh.fixed
        free[condensation.own[condensation.foldable]] = False
        self.free = free.ravel()
        blocks = deformation_blocks(mesh)
        # On its rigid offset, a line that twists also bends sideways.
        blocks[:, 3:5] += (mesh.line_offset / self._length)[:, None, None] * blocks[:, 5:]
        self._to_lines = gather(blocks, condensation.ends, count)
        self._to_joints = joint_matrix(mesh)
        self.stiffness = self.weakened(np.ones(len(mesh.lines)))

        self._struts = struts = np.flatnonzero(condensation.second_order)
        blocks = np.zeros((len(struts), 6, 12))
        blocks[:, :2, :3], blocks[:, :2, 6:9] = -mesh.line_axes[struts, 1:], mesh.line_axes[struts, 1:]
        across = gather(blocks, condensation.ends[struts], count)
        self._to_across = across[np.arange(across.shape[0]) % 6 < 2]
        self._to_thrust = (
            diagonal_blocks(condensation.stiffness[struts, :1])
            @ self._to_lines[(6 * struts[:, None] + np.arange(6)).ravel()]
        )
        self._from_across = self._to_across.T
        self._held = np.zeros(len(struts), dtype=bool)
        self._held_force = np.zeros(len(struts))
        self._factored: tuple[float, Solve] | None = None

    def weakened(self, share: Floats) -> sparse.csr_array:
        """The stiffness, with this share of each line's and of its joints'."""
        condensation = self._condensation
        lines = diagonal_blocks(condensation.stiffness * share[:, None, None])
        springs = condensation.springs * (share[condensation.joint_line] * ~condensation.foldable)[:, None]
        stiffness = self._to_lines.T @ lines @ self._to_lines
        stiffness += self._to_joints.T @ sparse.diags_array(springs.ravel()) @ self._to_joints
        return sparse.csr_array(stiffness)

    def hold_axial_forces(self, lines: Flags, displacement: Floats) -> None:
        """These lines only stand in for others from now on, and must not buckle here."""
        self._held_force, self._held = self._axial_forces(displacement), lines[self._struts]

    def take_out(self, lines: Flags, displacement: Floats) -> Floats:
        """Leave these lines next to no stiffness. Returns the forces with which they resisted."""
        before = self._resistance(displacement)
        self.stiffness, self._factored = self.weakened(np.where(lines, REMOVED, 1.0)), None
        self._held_force[lines[self._struts]] = 0.0
        return before - self._resistance(displacement)

    def unbalanced(self, motion: Kinematics, load: Floats, damping: float) -> Floats:
        inertia = self.mass * (motion.acceleration + damping * motion.velocity)
        return (load - self._resistance(motion.displacement) - inertia) * self.free

    def joint_forces(self, displacement: Floats) -> Floats:
        """(joints, 6), for the joints that are not folded."""
        return self._condensation.springs * (self._to_joints @ displacement).reshape(-1, 6)

    def step(
        self, old: Kinematics, load: Floats, damping: float, dt: float, scheme: Scheme
    ) -> Kinematics | None:
        """The motion at the end of a step, or None if it does not converge."""
        inertia = scheme.inertia(dt, damping)
        # From a standing start, the P-delta forces would lag by a step, and pump a slender brace's swing.
        guess = old.displacement + scheme.follows_motion * dt * old.velocity
        new, last = old.after(guess, dt, scheme), np.inf
        for iteration in range(MOST_ITERATIONS):
            unbalanced = self.unbalanced(new, load, damping)
            size = float(np.linalg.norm(unbalanced))
            if iteration and size < self._tolerance:
                return new
            if self._factored is None or size > last / 3 or not _is_near(inertia, self._factored[0]):
                self._factored = None  # makes room
                if (solve := factorise(self._tangent(new.displacement, inertia), self.free)) is None:
                    return None
                self._factored = inertia, solve
            new, last = old.after(new.displacement + self._factored[1](unbalanced), dt, scheme), size
        return None

    def solve(self, load: Floats) -> Floats:
        """The displacement that a further load would have added to the last step."""
        assert self._factored is not None
        return self._factored[1](load)

    def _resistance(self, displacement: Floats) -> Floats:
        leaning = self._from_across @ (self._leaning(displacement) * (self._to_across @ displacement))
        return self.stiffness @ displacement + leaning

    def _axial_forces(self, displacement: Floats) -> Floats:
        return np.where(self._held, self._held_force, self._to_thrust @ displacement)

    def _leaning(self, displacement: Floats) -> Floats:
        """The stiffness that its axial force gives each strut, both ways across."""
        return np.repeat(self._axial_forces(displacement) / self._length[self._struts], 2)

    def _tangent(self, displacement: Floats, inertia: float) -> sparse.csr_array:
        geometric = self._from_across @ sparse.diags_array(self._leaning(displacement)) @ self._to_across
        return sparse.csr_array(self.stiffness + geometric + sparse.diags_array(inertia * self.mass))


def _is_near(inertia: float, other: float) -> bool:
    """Whether one factorisation may serve both, for a sway period of up to about 4 s."""
    return 0.7 < (inertia + 3) / (other + 3) < 1.4
