"""The blast stage, and the impact that can stand in its place."""

import math
from collections.abc import Callable

import numpy as np

from femgen.analysis.march import March
from femgen.analysis.pace import halved_to
from femgen.analysis.pulse import Feeder, Pulse, blast_pulse
from femgen.analysis.solver import Scheme
from femgen.arrays import Floats
from femgen.blast.applied import BlastLoad
from femgen.blast.strength import dynamic_increase
from femgen.coating.motion import Motion
from femgen.scenario.analysis import Impact
from femgen.scenario.blast import Blast

CONTACT_SHARE = 0.005  # of the period with a striking mass on, over which its momentum is put in
STEPS_IN_SWAY = 30


class BlastStage:
    """Follows the motion until its peaks have passed, then brings the structure to rest."""

    def __init__(self, march: March, table: Blast | None, *, keep_motion: bool) -> None:
        self._march, self._simulation = march, march.simulation
        self._keep_motion = keep_motion
        mesh = self._simulation.mesh
        materials = {part.material for section in mesh.sections for part in section.parts}
        self._factors = {material: dynamic_increase(material, table) for material in materials}
        self._is_building = bool(mesh.grid_x)
        # A single member is cheap, and is judged by its own deflection alone.
        self._fineness = march.factor * (1.0 if self._is_building else 0.5)
        self._times: list[float] = []
        self._states: list[Floats] = []

    @property
    def motion(self) -> Motion | None:
        if len(self._times) < 2:
            return None
        return Motion(np.array(self._times), *np.stack(self._states, axis=1))

    def blast(self, load: BlastLoad) -> None:
        simulation, failures = self._simulation, self._march.failures
        holes = dict(load.breached)

        def breach() -> None:
            if due := [quad for quad, time in holes.items() if time <= simulation.time]:
                for quad in due:
                    del holes[quad]
                failures.breach(np.array(due))

        self._follow(blast_pulse(simulation.mesh, simulation.settings, load, simulation.mass), breach)

    def impact(self, impact: Impact) -> None:
        """The mass sticks to the middle of the member until the member throws it off again."""
        simulation, mesh = self._simulation, self._simulation.mesh
        direction = np.array(mesh.load_direction)
        free = np.flatnonzero(~(mesh.fixed[:, :3] @ (direction != 0)))
        middle = mesh.points[list(mesh.members[0].ends)].mean(axis=0)
        point = free[np.linalg.norm(mesh.points[free] - middle, axis=1).argmin()]
        momentum = np.zeros_like(mesh.points)
        momentum[point] = impact.mass * impact.velocity * direction
        slowing = math.sqrt(1 + 2 * impact.mass / simulation.mass.sum())
        slowed, damping = self._march.period * slowing, simulation.damping
        contact = CONTACT_SHARE * slowed
        simulation.set_damping(damping / slowing)
        simulation.standing.added_mass[point] = impact.mass
        simulation.weigh()

        def release() -> None:
            state, carried = simulation.state, simulation.standing.added_mass
            if (
                carried[point]
                and state.velocity[point, :3] @ direction < 0 < state.acceleration[point, :3] @ direction
            ):
                carried[point] = 0.0
                simulation.set_damping(damping)
                simulation.weigh()

        def impulse(time: float) -> Floats:
            return momentum * min(max(time / contact, 0.0), 1.0)

        self._factors = dict.fromkeys(self._factors, impact.strength_increase)
        self._follow(Pulse(0.0, slowed, impulse, np.zeros(1), np.full(1, contact)), release)

    def _follow(self, pulse: Pulse, after_step: Callable[[], None]) -> None:
        march, simulation, stage = self._march, self._simulation, self._march.recorder.stage
        feeder = Feeder(pulse.impulse, len(simulation.mesh.points))

        def longest(time: float) -> float:
            return halved_to(self._fineness * min(pulse.longest_step(time), march.period / STEPS_IN_SWAY))

        def load(dt: float, scheme: Scheme) -> None:
            following = min(longest(simulation.time + dt), 2 * dt)
            simulation.set_extra_load(feeder.force(simulation.time, dt, following, scheme))

        simulation.set_strength_factors(self._factors)
        simulation.time = max(pulse.start - longest(pulse.start) / 2, 0.0)
        march.pace.restart(longest(pulse.start))
        self._keep(at_rest=True)
        march.follows_ringing = self._keep_motion
        # By then the sway of a building has peaked, and a member has swung both ways.
        least = pulse.end + march.period * (0.35 if self._is_building else 1.25)
        last_peak, peaks = simulation.time, np.zeros(2)
        while (
            simulation.time < max(least, pulse.start + 1.3 * (last_peak - pulse.start)) or march.pace.moving
        ):
            march.step(longest(simulation.time), load, sudden=True)
            feeder.commit()
            self._keep()
            after_step()
            now = np.array([stage.peak_deflection.max(), stage.peak_displacement])
            if (now > 1.01 * peaks).any():
                last_peak, peaks = simulation.time, now
            progress = math.log1p(simulation.time / 1e-3) / math.log1p(least / 1e-3)
            march.report(0.85 * min(progress, 1.0), f"{simulation.time * 1e3:.1f} ms")
        simulation.set_extra_load(np.zeros_like(simulation.mesh.points))
        march.follows_ringing = False
        march.report(0.9, "coming to rest")
        march.settle()
        simulation.set_strength_factors({})
        march.settle()

    def _keep(self, *, at_rest: bool = False) -> None:
        simulation = self._simulation
        if self._keep_motion:
            velocity = simulation.state.velocity * simulation.standing.points[:, None] * (not at_rest)
            self._times.append(simulation.time)
            self._states.append(np.array([simulation.state.displacement, velocity], dtype=np.float32))
