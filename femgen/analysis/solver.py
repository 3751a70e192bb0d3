"""What the analysis asks of a finite-element solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from femgen.arrays import Flags, Floats, Ints
from femgen.materials.concrete import Concrete
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh


@dataclass(frozen=True)
class Scheme:
    """Newmark's parameters. With `carries_on`, iteration starts from the last step's motion, continued."""

    gamma: float
    beta: float
    carries_on: bool = False
    follows_motion: bool = False

    def rates(
        self, moved: Floats, velocity: Floats, acceleration: Floats, dt: float
    ) -> tuple[Floats, Floats]:
        """The velocity and acceleration after a step that started with these."""
        new = (moved - dt * velocity) / (self.beta * dt**2) - (0.5 / self.beta - 1) * acceleration
        return velocity + dt * ((1 - self.gamma) * acceleration + self.gamma * new), new

    def inertia(self, dt: float, damping: float) -> float:
        """The stiffness with which a unit mass resists a step."""
        return (1 / dt + self.gamma * damping) / (self.beta * dt)


# Waves too short for the step must be damped: opening cracks and large rotations would feed them.
MOTION = Scheme(0.6, 0.3025, follows_motion=True)
DAMPED = Scheme(1.0, 0.5625)  # comes to rest within a few steps
CREEPING = Scheme(1.0, 0.5625, carries_on=True)  # the same, under a load that changes slowly
# For steps too long for inertia. It forgets a jolt in two steps, and so makes a better guess at the next.
STEADY = Scheme(1.5, 1.0, carries_on=True)
RINGING = 2 * math.pi * 300  # rad/s, about that of a sprayed coat on its bond
RINGING_STEP = 2e-3  # s; steps this long cannot follow it


def ringing(dt: float, damping: float) -> Scheme:
    """The scheme that gives this damping ratio at RINGING, or as near as gamma allows.

    Newmark's gamma above a half acts as damping in proportion to stiffness and to the step. With a fixed
    gamma, the ringing that shakes a coat off would grow each time that the step was halved.
    """
    least = (MOTION.gamma - 0.5) * min(dt / RINGING_STEP, 1.0)
    gamma = 0.5 + min(max(2 * damping / (RINGING * dt), least), 0.5)
    return Scheme(gamma, (gamma + 0.5) ** 2 / 4, follows_motion=True)


@dataclass(frozen=True)
class Settings:
    """How the solver models the mesh. `heated` marks lines that will get temperatures."""

    plain: bool
    force_tolerance: float
    heated: Flags
    fineness: int = 1
    hardening: float = 0.001
    steel_branches: int = 4
    concrete_branches: int = 1
    tension_stiffening: float = 0.1
    stiffening: Floats | float = 1.0  # on each linear line's rigidity about y
    cutout_margin: float = math.inf
    force_scale: float = 0.0  # the weight, or in a large building that of 500 of its heaviest elements


@dataclass(frozen=True)
class Response:
    """The state after a step.

    A line's deformations are its stretch, its end rotations from the chord about the section's y (both
    ends) and about z (both ends), and its twist; its forces do work on those. Both are given for fibre lines
    only, in the order of their indices.
    """

    displacement: Floats  # (points, 6)
    fibre_deformation: Floats
    fibre_force: Floats
    joint_force: Floats  # (joints, 6)
    tendon_force: Floats


class Solver(Protocol):
    """One structure, changed step by step. Lines are linear until they are promoted to fibres."""

    @property
    def seconds(self) -> float:
        """Clock time spent inside the solver."""

    @property
    def unknowns(self) -> int: ...

    @property
    def rim_unbalances(self) -> Sequence[float]:
        """For each step that was solved in two parts, the force left out of balance between them."""

    def promote(self, lines: Ints, *, large_rotations: bool = True) -> None:
        """Give these lines new fibres, in their present shape. Any that they had lose their history."""

    def remove(self, lines: Ints, joints: Ints, points: Ints) -> None: ...

    def set_masses(self, translation: Floats, rotation: Floats) -> None: ...

    def set_damping(self, per_second: float) -> None:
        """Damping force over momentum."""

    def set_load(self, name: str, load: Floats) -> None:
        """Replace the load of this name: (points, 3) or (points, 6)."""

    def anchor_tendons(self) -> None:
        """Add the mesh's tendons, each at its stated force in the present shape."""

    def narrow(self) -> None:
        """The structure is at rest. From now on, what is far from anything nonlinear may be solved apart.

        A step then raises `TooNarrow` if the two parts have come to disagree.
        """

    def set_strength_factors(self, factors: dict[Steel | Concrete, float]) -> None: ...

    def set_temperatures(self, line_group: Ints, now: Sequence[Floats], peak: Sequence[Floats]) -> None:
        """Temperatures of each group's parts, present and highest so far."""

    def step(self, dt: float, scheme: Scheme) -> bool:
        """Advance and commit; or leave the state as it was and return False."""

    def halt(self) -> None:
        """Set every velocity and acceleration to zero."""

    def response(self) -> Response: ...

    def vertical_reaction(self) -> float: ...

    def periods(self, count: int) -> list[float]: ...


MakeSolver = Callable[[Mesh, Settings], Solver]
