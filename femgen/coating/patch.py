"""Patches of coat as masses on their bond, shaken, strained and pressed.

A patch's axes are the outward normal, along the member, and across it. Its displacement is relative to the
steel under it.
"""

from dataclasses import dataclass

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.coating.law import Law, separation_at, work_share

CAUSES = ("pulled off", "sheared off", "steel strain")
# A patch that cannot reach this share of the separation at which damage starts is not integrated.
QUIET = 0.25
_RADIANS_PER_SUBSTEP = 0.2
_SUBSTEPS_PER_BLOCK = 48
_ELASTIC_SHARE_OF_TRAVEL = 0.1


@dataclass(frozen=True)
class Options:
    """Rebound from the steel, the bond's damping ratio, and the damage at which a patch counts as lost."""

    restitution: float = 0.0
    damping: float = 0.02
    critical_damage: float = 1.0


@dataclass(frozen=True)
class Patches:
    """Mass in kg/m². Mesh or anchors yield at `retention` Pa and let go after `travel` m."""

    law: Law
    mass: Floats
    retention: Floats
    travel: Floats

    def __getitem__(self, index: Ints | Flags) -> "Patches":
        return Patches(self.law[index], self.mass[index], self.retention[index], self.travel[index])

    @property
    def retainer_stiffness(self) -> Floats:
        return self.retention / (_ELASTIC_SHARE_OF_TRAVEL * self.travel)

    @property
    def retainer_energy(self) -> Floats:
        return self.retention * self.travel * (1 - _ELASTIC_SHARE_OF_TRAVEL / 2)

    @property
    def frequency(self) -> Floats:
        """(3, patches): the undamaged circular frequencies."""
        stiffness = np.stack([self.law.normal_stiffness, self.law.shear_stiffness, self.law.shear_stiffness])
        return np.sqrt((stiffness + self.retainer_stiffness) / self.mass)


@dataclass(frozen=True)
class Drive:
    """What acts on each patch."""

    times: Floats  # (steps + 1,)
    acceleration: Floats  # (steps, 3, patches), the steel's mean in each step
    pressure: Floats  # (steps, patches), the mean in each step
    edge_slip: Floats  # (steps + 1, patches), from the steel's strain
    jolt: Floats  # (3, patches), the velocity given to the steel at the first instant

    def __getitem__(self, index: Ints | Flags) -> "Drive":
        return Drive(self.times, *(values[..., index] for values in self.histories))

    @property
    def histories(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.acceleration, self.pressure, self.edge_slip, self.jolt

    @property
    def ramps(self) -> Floats:
        """(steps + 1,): how long the change from one step's mean to the next takes.

        Jumps would set the coat ringing at the solver's coarse steps. A ramp centred on the step's end and no
        longer than either step keeps every impulse and never overshoots.
        """
        step = np.diff(self.times)
        return np.minimum(np.append(step, step[-1]), np.insert(step, 0, step[0]))


@dataclass(frozen=True)
class Response:
    """`demand` is the square root of the work done over the work that frees the patch: 1 means lost."""

    demand: Floats
    cause: Ints  # into CAUSES, where the bond is gone


def bounds(patches: Patches, drive: Drive, options: Options) -> tuple[Floats, Floats]:
    """Upper bounds on opening and slip, (steps, patches), in each step, while the bond is undamaged.

    They are worked out in the precision of the drive.
    """
    real = drive.acceleration.dtype
    normal, shear, _ = patches.frequency.astype(real)
    step, ramps, e = np.diff(drive.times), drive.ramps, options.restitution

    # Each lift starts at the steel or from rest, so the work of the largest pull bounds it.
    pull = -drive.acceleration[:, 0] - drive.pressure / patches.mass.astype(real)
    reach = np.maximum(pull, 0)
    if e > 0:
        reach = (reach.max(axis=0) + e**2 * np.maximum(-pull, 0).max(axis=0)) / (1 - e**2) + 0 * reach
    opening = reach * (2 / normal**2) + np.abs(drive.jolt[0]) / normal

    # Slip is linear: its static part, plus the ringing that each ramp leaves behind.
    static = drive.acceleration[:, 1:] / shear**2
    change = static.copy()
    change[1:] -= static[:-1]
    rates, which = np.unique(patches.frequency[1], return_inverse=True)
    angle = ramps[:-1, None] * rates
    left_behind, during = (
        factor.astype(real).take(which, axis=1)[:, None]
        for factor in (np.sinc(angle / (2 * np.pi)), np.minimum(1, 2 / angle))
    )
    ringing = -left_behind * change + 0j
    ringing[0] -= 1j * drive.jolt[1:] / shear
    turn = np.exp((1j - options.damping) * step[:, None] * rates).astype(ringing.dtype).take(which, axis=1)
    for k in range(1, len(step)):
        ringing[k] += ringing[k - 1] * turn[k - 1]
    each = np.abs(static) + np.abs(ringing) + np.abs(change) * during
    edge = np.maximum(drive.edge_slip[:-1], drive.edge_slip[1:])
    return opening, np.sqrt(each[:, 0] ** 2 + each[:, 1] ** 2 + edge**2)


def elastic_demand(patches: Patches, opening: Floats, slip: Floats, options: Options) -> Floats:
    """The demand at a separation too small to do any damage."""
    law, spring = patches.law, patches.retainer_stiffness
    stored = 0.5 * ((law.normal_stiffness + spring) * opening**2 + (law.shear_stiffness + spring) * slip**2)
    needed = law.toughness(opening, slip) * _share_at_loss(law.final_separation(opening, slip), options)
    return np.sqrt(stored / np.maximum(needed + patches.retainer_energy, np.finfo(float).tiny))


def respond(
    patches: Patches, drive: Drive, options: Options, substep: float = _RADIANS_PER_SUBSTEP
) -> Response:
    """Integrate by central differences, `substep` radians at a time, until each patch is lost or safe."""
    count, times = len(patches.mass), drive.times
    to_come = patches.law.separation(*map(_largest_to_come, bounds(patches, drive, options)))
    h = substep / patches.frequency.max()
    force = -drive.acceleration
    force[:, 0] -= drive.pressure / patches.mass
    demand, cause = np.zeros(count), np.zeros(count, dtype=np.int64)
    state, active = _State.at_rest(drive.jolt), np.arange(count)
    ramps = drive.ramps
    start = times[0] - ramps[0] / 2
    while len(active) and start < times[-1]:
        edges = start + h * np.arange(_SUBSTEPS_PER_BLOCK + 1)
        first = max(int(np.searchsorted(times, edges[0])) - 2, 0)
        last = min(int(np.searchsorted(times, edges[-1])) + 1, len(times) - 1)
        near = slice(first, last + 1)
        ramped = _ramp_integral(np.minimum(edges, times[-1]), times[near], ramps[near])
        weights = np.diff(ramped[:, :-1] - ramped[:, 1:], axis=0)
        kicks = np.tensordot(weights, force[first:last][:, :, active], axes=1)
        hats = np.stack([np.interp(edges[1:], times[near], row) for row in np.eye(last - first + 1)], axis=1)
        here = patches[active]
        state.advance(here, kicks, hats @ drive.edge_slip[near][:, active], h, options)
        start = edges[-1]

        demand[active], cause[active] = state.demand(here), state.cause
        step = min(max(int(np.searchsorted(times, start)) - 2, 0), len(times) - 2)
        swing = np.hypot(state.displacement[0], state.velocity[0] / here.frequency[0])
        ahead = to_come[step, active] + swing * here.law.normal_stiffness / here.law.normal_strength
        safe = (state.damage == 0) & (ahead <= np.maximum(state.reach, QUIET))
        safe |= (state.damage > 0) & state.has_settled(here, to_come[step, active])
        going = ~safe & (demand[active] < 1)
        if not going.all():
            state, active = state[going], active[going]
    return Response(demand, cause)


@dataclass
class _State:
    displacement: Floats  # (3, patches)
    velocity: Floats  # (3, patches)
    hold: Floats  # (3, patches), the retainer's traction
    yielded: Floats  # the retainer's plastic travel
    held: Floats  # the most work done on the retainer so far
    damage: Floats
    reach: Floats  # the largest separation so far
    spent: Floats  # the share of `needed` done so far
    needed: Floats  # the work that breaks the bond, at the mix of modes that did most
    cause: Ints

    @classmethod
    def at_rest(cls, jolt: Floats) -> "_State":
        count = jolt.shape[1]
        yielded, held, damage, reach, spent = np.zeros((5, count))
        cause = np.zeros(count, dtype=np.int64)
        return cls(0 * jolt, -jolt, 0 * jolt, yielded, held, damage, reach, spent, np.ones(count), cause)

    def __getitem__(self, index: Flags) -> "_State":
        return _State(*(values[..., index] for values in vars(self).values()))

    def demand(self, patches: Patches) -> Floats:
        capacity = patches.retainer_energy
        return np.sqrt(
            (self.spent * self.needed + np.minimum(self.held, capacity)) / (self.needed + capacity)
        )

    def has_settled(self, patches: Patches, to_come: Floats) -> Flags:
        """Whether a softened bond stays well inside its largest separation so far.

        Softening shifts its frequency, so `to_come` is no longer a strict bound, and is doubled.
        """
        left = np.maximum(1 - self.damage, 1e-9)
        swing = np.sqrt(self.displacement**2 + (self.velocity / patches.frequency) ** 2 / left)
        return patches.law.separation(swing[0], np.hypot(*swing[1:])) + 2 * to_come / left < self.reach

    def advance(
        self, patches: Patches, kicks: Floats, edge_slips: Floats, h: float, options: Options
    ) -> None:
        law, d, v = patches.law, self.displacement, self.velocity
        stiffness = np.stack([law.normal_stiffness, law.shear_stiffness, law.shear_stiffness])
        spring = h * stiffness / patches.mass
        dashpot = 2 * h * options.damping * patches.frequency
        per_opening = (law.normal_stiffness / law.normal_strength) ** 2
        per_slip = (law.shear_stiffness / law.shear_strength) ** 2
        retained = bool(patches.retention.any())
        for kick, edge in zip(kicks, edge_slips**2, strict=True):
            approach = np.minimum(v[0], 0.0)
            v += kick - (1 - self.damage) * (spring * d + dashpot * v)
            if retained:
                v -= h * self.hold / patches.mass
            moved = h * v
            touching = d[0] + moved[0] < 0
            # The coat crushes rather than bounces, and is far stiffer in contact than its bond is in tension.
            push = touching * (-options.restitution * approach - v[0])
            v[0] += push
            np.maximum(moved[0], -d[0], out=moved[0])
            grip = law.friction * self.damage * push
            if grip.any():
                v[1:] *= np.maximum(1 - grip / np.maximum(np.hypot(v[1], v[2]), 1e-12), 0)
                moved[1:] = h * v[1:]
            d += moved
            if retained:
                self._stretch_retainer(patches, moved)
            # Edges slip both ways at once, so their slip adds to the patch's own as a mean square.
            sliding = d[1] ** 2 + d[2] ** 2
            separation = np.sqrt(per_opening * d[0] ** 2 + per_slip * (sliding + edge))
            growing = np.flatnonzero((separation > np.minimum(self.reach, 1.0)) & (self.damage < 1))
            if len(growing):
                self._load_bond(
                    law[growing], growing, separation[growing], sliding[growing], edge[growing], options
                )

    def _load_bond(
        self, law: Law, index: Ints, separation: Floats, sliding: Floats, edge: Floats, options: Options
    ) -> None:
        opening, slip = self.displacement[0, index], np.sqrt(sliding + edge)
        final = law.final_separation(opening, slip)
        damage = law.damage(opening, slip, self.damage[index])
        gone = damage >= options.critical_damage
        at_loss = _share_at_loss(final, options)
        spent = np.where(gone, 1.0, np.minimum(work_share(separation, final) / at_loss, 1 - 1e-9))
        more = spent > self.spent[index]
        self.needed[index[more]] = (law.toughness(opening, slip) * at_loss)[more]
        self.spent[index[more]] = spent[more]
        self.damage[index] = np.where(gone, 1.0, damage)
        self.reach[index] = np.maximum(self.reach[index], separation)
        if gone.any():
            shear = law.shear_stiffness
            self.cause[index] = np.argmax(
                [law.normal_stiffness * opening**2, shear * sliding, shear * edge], axis=0
            )

    def _stretch_retainer(self, patches: Patches, moved: Floats) -> None:
        stiffness = np.maximum(patches.retainer_stiffness, 1e-9)
        self.hold += patches.retainer_stiffness * moved
        trial = np.sqrt((self.hold**2).sum(axis=0))
        traction = np.minimum(trial, patches.retention)
        self.yielded += (trial - traction) / stiffness
        work = patches.retention * self.yielded + 0.5 * traction**2 / stiffness
        self.held = np.maximum(self.held, work)
        self.hold *= (self.held < patches.retainer_energy) * traction / np.maximum(trial, 1e-9)


def _share_at_loss(final: Floats, options: Options) -> Floats | float:
    if options.critical_damage == 1:
        return 1.0
    return work_share(separation_at(options.critical_damage, final), final)


def _largest_to_come(values: Floats) -> Floats:
    return np.maximum.accumulate(values[::-1], axis=0)[::-1]


def _ramp_integral(at: Floats, centres: Floats, widths: Floats) -> Floats:
    """(at, centres): the integral up to each time of a unit step smoothed over `widths`."""
    since = at[:, None] - centres
    return np.where(since > widths / 2, since, np.maximum(since + widths / 2, 0) ** 2 / (2 * widths))
