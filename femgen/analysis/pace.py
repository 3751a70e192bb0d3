"""Step control: how long the next step is, and whether the structure is moving or creeping."""

import math

import numpy as np

from femgen.analysis.criteria import Usage
from femgen.analysis.gauges import Gauges
from femgen.arrays import Floats

FIRST_FALL_STEP, LONGEST_FALL_STEP = 2.5e-3, 0.04  # s
NEAR_FAILURE, LAST_INCREMENT = 0.5, 0.1  # of a criterion's limit
BOWED, SNAP = 0.0025, 0.02  # of a column's length
SNAP_STEP = 0.1  # s
MOVING_SPEED, RESTING_SPEED = 0.1, 0.02  # m/s


def halved_to(dt: float, rung: float = 1.0) -> float:
    """The next step down in a ladder of halvings, so that steps repeat and a factorisation serves again."""
    return rung * 2.0 ** math.floor(math.log2(dt / rung) + 1e-9)


class Pace:
    """Chooses each step from the last ones, as a converged step cannot be taken back.

    The error of a step is how far the structure strayed from carrying straight on. While it is `moving`,
    after a failure or a loss of stability, steps are short and nearly undamped until its first low point.
    """

    def __init__(self, gauges: Gauges, factor: float) -> None:
        self._gauges, self._factor = gauges, factor
        self._stray_limit = 1e-3 * factor**2 * float(np.median(gauges.span))
        self.moving = False
        self.next = self.next_by_criteria = math.inf
        self.last_move = math.inf
        self.speed: Floats = np.zeros(1)
        self._rate: Floats | None = None
        self._travel: Floats | None = None
        self._energies = [0.0] * 4
        self._peak_energy = 0.0
        self._moving_steps = self._held = 0
        self._is_easy = False
        self._resumed = 0.0  # the step that was refused, toward which steps grow faster
        self._bowing: tuple[float, Floats] | None = None  # the last slow step, and the columns' rates in it
        self._rebounding = 0  # steps for which the structure still swings back from a halt

    @property
    def is_steady(self) -> bool:
        """Whether the last step's motion is a fair guess at the next one's."""
        return not self.moving and self._rebounding <= 0

    def motion_step(self, longest: float, *, sudden: bool) -> float:
        """The next step of a blast or of a fall."""
        top = LONGEST_FALL_STEP * self._factor
        return halved_to(min(self.next, self.next_by_criteria, longest, top), 1.0 if sudden else top)

    def slow_step(self, longest: float) -> float:
        dt = min(self.next, self.next_by_criteria, longest)
        return longest / 2 if dt < longest < 1.3 * dt else dt  # rather than leave a sliver

    def halted(self, dt: float) -> None:
        """The motion has been stopped; begin again with this step."""
        self.restart(dt)
        self._rebounding = 3

    def restart(self, dt: float) -> None:
        """Begin with this step under new loads, which owe nothing to the last motion."""
        self.next, self.next_by_criteria, self._rate, self.last_move = dt, math.inf, None, math.inf
        self._bowing = None

    def jolt(self) -> None:
        """Something has failed."""
        first = min(FIRST_FALL_STEP * self._factor, self.next)
        if self.moving:
            # The forces of what has gone still act for part of the next step, so that one is short.
            self.next, self.next_by_criteria = max(first, self.next / 8), math.inf
            self._peak_energy, self._moving_steps = 0.0, 0
        else:
            self.restart(first)
            self._start_moving()

    def hurry(self) -> None:
        """Only the state at rest is wanted, so steps may grow faster while they are accurate."""
        if self._is_easy:
            self.next *= 2

    def lengthen(self, dt: float) -> bool:
        """Nothing moves any more: try a step of this length, unless one was just refused."""
        if self._held <= 0:
            self.next, self.next_by_criteria = max(self.next, dt), math.inf
        return self._held <= 0

    def refused(self, dt: float) -> None:
        """A step of this length did not converge."""
        # A second refusal points to a snap, which only a step short enough for inertia gets through.
        self.next = halved_to(dt / (12 if self._held > 1 and dt > 0.1 else 3))
        self._resumed, self._held = max(self._resumed * (self._held > 1), dt), 2

    def _start_moving(self) -> None:
        self.moving, self._travel, self._peak_energy, self._moving_steps = True, None, 0.0, 0

    def note_motion(self, dt: float, moved: Floats, mass: Floats, work: float, *, may_rest: bool) -> None:
        """Take in a step's translations and the work that gravity did over it."""
        rate = moved / dt
        self.speed = np.abs(rate.T, order="C").max(axis=0)
        self.last_move = float(self.speed.max()) * dt
        energy = 0.5 * float((mass @ rate**2).sum())
        self._energies = [*self._energies[1:], energy]
        growth = (
            2.0 - self.moving if self._rate is None else self._growth((rate - self._rate) * dt, moved, mass)
        )
        self.next = dt * min(growth, 1.0 if self._held > 0 else 2.0)
        self._is_easy = growth >= 2 and self._held <= 0 and not self.moving
        if self._is_easy and 8 * dt <= self._resumed:
            self.next *= 2
        self._rate, self._held, self._rebounding = rate, self._held - 1, self._rebounding - 1
        if self.moving:
            self._moving_steps += 1
            self._peak_energy = max(self._peak_energy, energy)
            slowing = energy <= self._energies[-2] and self._moving_steps > 4
            turned = work <= 0 and energy < 0.3 * self._peak_energy
            self.moving = not (may_rest and (turned or (slowing and self.speed.max() < RESTING_SPEED)))
        else:
            self._peak_energy *= dt < 1.0
            gathering = all(np.diff(self._energies) > 0) and energy > 0.3 * self._peak_energy
            if may_rest and gathering and work > 0 and self.speed.max() > MOVING_SPEED:
                self._start_moving()

    def _growth(self, stray: Floats, moved: Floats, mass: Floats) -> float:
        error = float(np.abs(stray).max()) / self._stray_limit
        if self.moving:
            # Weighted by mass, so that the ringing of light parts does not set the step of a fall.
            self._travel = moved if self._travel is None else self._travel + moved
            travelled = float(mass @ (self._travel**2).sum(axis=1))
            spread = float(mass @ (stray**2).sum(axis=1)) / max(travelled, 1e-30)
            error = max(error / 2, math.sqrt(spread) / (0.15 * self._factor**2))
            return 2.0 if error < 0.4 else 1.0 if error < 1.5 or self._moving_steps < 6 else 0.5
        if self._rebounding > 0:
            # A motion that dies away cannot be wrong by more than itself.
            error = min(error, self.last_move / self._stray_limit)
        return min(max(0.9 / math.sqrt(max(error, 1e-12)), 0.4), 2.0)

    def note_usage(self, dt: float, old: Usage, new: Usage, *, slow: bool) -> None:
        """Shorten steps as a criterion nears its limit, and as a column starts to buckle."""
        before, now = np.append(old.worst, old.strips), np.append(new.worst, new.strips)
        room = np.maximum(0.7 * (1 - now), 0.1) * min(self._factor, 1.0)
        times = room / np.maximum(now - before, 1e-12)
        if slow:
            # A long step would pass by the moment at which the strain gathers in one place.
            room = np.where(
                now > NEAR_FAILURE, np.minimum(room, LAST_INCREMENT * min(self._factor, 1.0)), room
            )
            # Toward a failure in fire, usage grows by a steady factor rather than a steady amount.
            near = before > 0.2
            growth = np.log(np.maximum(now[near] / before[near], 1 + 1e-12))
            times = np.append(times, 0.7 * np.log1p(room[near] / np.maximum(now[near], 0.2)) / growth)
            times = np.append(times, self._steps_to_buckling(dt, old, new))
        else:
            self._bowing = None
        self.next_by_criteria = dt * max(float(times.min()), 0.4)

    def _steps_to_buckling(self, dt: float, old: Usage, new: Usage) -> Floats:
        """How many times this step the next may be, for each column."""
        columns = self._gauges.upright
        bow, span = new.deflection[columns], self._gauges.span[columns]
        rate = np.maximum(bow - old.deflection[columns], 1e-12) / dt
        # A long step past the buckling load can land on the unstable, nearly straight solution.
        times = 0.5 * self._factor * (bow + span / 1000) / (rate * dt)
        if self._bowing is not None:
            # Or beyond a snap, without its inertia. Toward one, 1 / rate² falls steadily to zero.
            last_dt, last_rate = self._bowing
            left = (dt + last_dt) / 2 / np.maximum((rate / np.maximum(last_rate, rate / 10)) ** 2 - 1, 1e-12)
            is_bowing = (bow > BOWED * span) & (rate * dt > 0.01 * bow)
            times = np.where(is_bowing, np.minimum(times, left / dt), times)
        self._bowing = dt, rate
        return times

    def has_snapped(self, dt: float, old: Usage, new: Usage) -> bool:
        """Whether a column has jumped to a buckled shape, in a step too long to give the jump its inertia."""
        jump = new.deflection - old.deflection
        jumped = (jump > SNAP * self._gauges.span) & (jump > 1.5 * old.deflection)
        return dt > SNAP_STEP and bool(jumped[self._gauges.upright].any())
