"""The step loop that every stage shares."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femgen.analysis.endings import Leapt, Unresolved
from femgen.analysis.failures import Failures
from femgen.analysis.pace import Pace
from femgen.analysis.recorder import Recorder
from femgen.analysis.simulation import Simulation
from femgen.analysis.solver import CREEPING, DAMPED, MOTION, STEADY, Scheme, ringing
from femgen.arrays import Floats
from femgen.results.record import Observer
from femgen.scenario.analysis import Solver

SHORTEST_STEP = 5e-7  # s
RESTING_STEP = 2.0  # s, or two periods if that is longer: a step this long has next to no inertia in it
LEAP = math.pi / 3  # rad; no point or line turns this far in a true step
MOST_LEAPS, MOST_SNAPS = 8, 3  # passes that are started again

Prepare = Callable[[float, Scheme], None]


class March:
    """Takes steps, cuts those that do not converge, and removes what fails."""

    def __init__(
        self, simulation: Simulation, failures: Failures, observer: Observer, options: Solver, started: float
    ) -> None:
        self.simulation, self.failures, self.observer = simulation, failures, observer
        self.recorder = Recorder(simulation, observer)
        self.factor = options.step_factor
        self.pace = Pace(simulation.gauges, self.factor)
        self.periods: list[float] = []
        self.refusals = 0
        self.follows_ringing = self.missed_snap = False
        self.shunned: set[int] = set()  # trials, counted from 0, that leapt in an earlier pass
        self._options, self._started = options, started
        self._steps = 0
        self._still = 1e-5 * float(np.median(simulation.gauges.span))

    @property
    def period(self) -> float:
        """The longest natural period, or a guess until it is known."""
        return self.periods[0] if self.periods else 1.0

    @property
    def _resting_step(self) -> float:
        return max(RESTING_STEP, 2 * self.period)

    def step(
        self, longest: float, prepare: Prepare | None = None, *, sudden: bool = False, eventful: bool = True
    ) -> None:
        """Take one step of at most `longest`. `prepare` sets the loads or temperatures at its end.

        Vibration is damped out unless the load is `sudden` or something is falling.
        """
        simulation, pace = self.simulation, self.pace
        self._check_limits()
        falling = pace.moving or simulation.standing.striking(simulation.time)
        before, old = simulation.usage, simulation.state
        dt = self._advance(longest, prepare, sudden=sudden, falling=falling)
        moved = (simulation.state.displacement - old.displacement) * simulation.standing.points[:, None]
        work = float(np.vdot(simulation.gravity[:, :3], moved[:, :3]))
        may_rest = not (sudden and not pace.moving) and not simulation.standing.striking(simulation.time)
        pace.note_motion(dt, moved[:, :3], simulation.mass, work, may_rest=may_rest)
        pace.note_usage(dt, before, simulation.usage, slow=not (falling or sudden))
        is_due = self.failures.is_due()
        self._check_path(
            is_tangled=is_due and self._largest_turn(old.displacement) > LEAP,
            has_snapped=bool(simulation.mesh.grid_x) and pace.has_snapped(dt, before, simulation.usage),
        )
        self.recorder.note_step(eventful=eventful or falling or is_due)
        if is_due:
            self.recorder.note_failure()
            self.failures.take(before, dt)
            pace.jolt()
        elif falling and may_rest and not (pace.moving or sudden):
            self._halt()

    def settle(self) -> None:
        """Go on under steady loads until the structure is at rest and in equilibrium."""
        simulation, pace = self.simulation, self.pace
        long_enough = self._resting_step
        if not pace.moving:
            self._halt()
        while True:
            start = simulation.time
            self.step(math.inf, eventful=False)
            if pace.moving:
                self.report(0.95, "falling")
            elif not simulation.disturbed and pace.last_move < self._still:
                if simulation.time - start >= long_enough:
                    return simulation.halt()
                if pace.lengthen(long_enough):
                    # Newmark's method would turn any acceleration that is left into a great speed.
                    simulation.halt()
            else:
                pace.hurry()

    def _halt(self) -> None:
        """The peaks have passed, and what is left is elastic vibration."""
        self.simulation.halt()
        self.pace.halted(max(min(self.pace.next, RESTING_STEP), self.period / 8))

    def report(self, fraction: float, text: str) -> None:
        self.observer.progress(self.recorder.stage.name, min(max(fraction, 0.0), 1.0), text)

    def _scheme(self, dt: float, *, follows_motion: bool, is_driven: bool) -> Scheme:
        if not follows_motion:
            if not (is_driven and self.pace.is_steady):
                return DAMPED
            return STEADY if dt >= 2 * self._resting_step else CREEPING
        scheme = ringing(dt, self._options.ringing_damping) if self.follows_ringing else MOTION
        return replace(scheme, carries_on=not self.pace.moving)

    def _advance(self, longest: float, prepare: Prepare | None, *, sudden: bool, falling: bool) -> float:
        simulation, pace, follows_motion = self.simulation, self.pace, sudden or falling
        while True:
            dt = pace.motion_step(longest, sudden=sudden) if follows_motion else pace.slow_step(longest)
            dt = max(dt, min(SHORTEST_STEP, longest))
            scheme = self._scheme(dt, follows_motion=follows_motion, is_driven=prepare is not None)
            if prepare:
                prepare(dt, scheme)
            is_allowed = self._steps + self.refusals not in self.shunned
            if is_allowed and simulation.step(
                dt, scheme, replay_overshoot=self.recorder.stage.name != "gravity"
            ):
                self._steps += 1
                return dt
            self.refusals += 1
            if dt <= SHORTEST_STEP:
                raise Unresolved(f"the solver did not converge, even in a step of {dt:.1g} s{self._where()}")
            pace.refused(dt)
            self._check_limits()

    def _largest_turn(self, before: Floats) -> float:
        """Of any point or line since these displacements."""
        mesh, standing = self.simulation.mesh, self.simulation.standing
        now, ends = self.simulation.state.displacement, mesh.lines[standing.lines]
        old, new = (np.diff((mesh.points + u[:, :3])[ends], axis=1) for u in (before, now))
        lines = np.arctan2(np.linalg.norm(np.cross(old, new), axis=2), (old * new).sum(axis=2))
        return max(lines.max(initial=0.0), np.abs(now - before)[standing.points, 3:].max(initial=0.0))

    def _check_path(self, *, is_tangled: bool, has_snapped: bool) -> None:
        """Start again if the last step ended where the structure would not have gone."""
        if is_tangled and len(self.shunned) >= MOST_LEAPS:
            raise Unresolved("the solver kept converging on shapes that the structure cannot reach")
        if is_tangled or (has_snapped and len(self.shunned) < MOST_SNAPS):
            raise Leapt(self._steps + self.refusals - 1)
        self.missed_snap |= has_snapped

    def _where(self) -> str:
        simulation = self.simulation
        member = simulation.mesh.members[int(simulation.usage.worst.argmax())]
        return f". Nearest to failing was {member.name}, at {simulation.usage.worst.max():.0%} of a limit"

    def _check_limits(self) -> None:
        limit = self._options.wall_time_limit
        if limit is not None and time.perf_counter() - self._started > limit:
            raise Unresolved(f"solver.wall_time_limit ({limit:g} s) ran out")
        if self._steps >= self._options.max_steps:
            raise Unresolved(f"solver.max_steps ({self._options.max_steps}) were used up{self._where()}")
