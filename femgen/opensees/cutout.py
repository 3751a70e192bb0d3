"""The cut-out: the part of a large structure that OpenSees solves, while a linear model follows the rest.

In each step the linear model of the whole structure moves first, and the cut-out's rim is made to follow it.
Inside the rim the linear model is only a stand-in, loaded with whatever forces make it move as the cut-out
did. Those are known a step late, which leaves the rim a little out of balance. `predict` and `commit` each
check that the delay is harmless.
"""

from typing import NamedTuple

import numpy as np

from femgen.analysis.algebra import factorise
from femgen.analysis.endings import TooNarrow
from femgen.analysis.solver import Scheme, Settings
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh
from femgen.opensees.condensation import Condensation
from femgen.opensees.linear_model import Kinematics, LinearModel
from femgen.opensees.reach import Reach

LEAST_LEFT_OUT, LEAST_SHARE_LEFT_OUT = 500, 0.4  # points; with fewer, OpenSees takes the whole structure
WIDENING = 1.5
# Out-of-balance forces on the rim, over the force scale: the margin is widened, or the analysis starts again.
WIDEN_AT, REPLAY_AT = 0.004, 0.04
MOST_FEEDBACK = 0.7  # the share of an error on the rim that may come back in the next step
# Inertia keeps that feedback down in a step shorter than the first of these, and not at all in the second.
SLOW_STEP, STATIC_STEP = 0.5, 20.0  # s
LOST = 1e-3  # the stiffness left to a line in the worst case


def is_large(mesh: Mesh) -> bool:
    return len(mesh.points) > LEAST_LEFT_OUT


class _Trial(NamedTuple):
    displacement: Floats
    load: Floats
    damping: float
    dt: float
    scheme: Scheme


class Cutout:
    """Starts at rest, and grows to keep a margin round all that is not linear."""

    def __init__(
        self, mesh: Mesh, condensation: Condensation, settings: Settings, masses: Floats, displacement: Floats
    ) -> None:
        self._mesh, self._condensation, self._masses = mesh, condensation, masses[:, 0]
        self._scale, self._margin = settings.force_scale, settings.cutout_margin
        self._model = LinearModel(mesh, condensation, masses, settings.force_tolerance)
        self._reach = Reach(mesh)
        self._nonlinear, self._removed = np.zeros((2, len(mesh.lines)), dtype=bool)
        self._seeds, self.inside, self.rim = np.zeros((3, len(mesh.points)), dtype=bool)
        self.motion = Kinematics(displacement.flatten(), *np.zeros((2, displacement.size)))
        self._trial: _Trial | None = None
        self._correction: Floats | None = None  # the load on the stand-in
        self._change, self._last_step = np.zeros(displacement.size), 0.0
        self._checked_step = 0.0
        self._is_jolted = False

    @property
    def is_worthwhile(self) -> bool:
        # No margin reaches a wing that stands apart.
        is_endless = self._margin > 10 * np.ptp(self._mesh.points, axis=0).sum()
        least = max(LEAST_LEFT_OUT, LEAST_SHARE_LEFT_OUT * len(self.inside))
        return bool((~self.inside).sum() >= least and not is_endless)

    def surround(self, fibre: Flags, rotating: Flags, removed: Flags, masses: Floats) -> None:
        """Keep the margin round these lines, the tendons, and the points whose mass has changed.

        Half of it serves for fibre lines that are not `rotating`, as those only crack.
        """
        nonlinear = fibre | removed
        if not np.array_equal(nonlinear, self._nonlinear):
            self._nonlinear, self._checked_step, self._is_jolted = nonlinear, 0.0, True
            self._model.hold_axial_forces(nonlinear, self.motion.displacement)
        if not np.array_equal(removed, self._removed):
            self._take_out(removed)
        self._seeds |= self._reach.points_of(rotating | removed)
        self._seeds |= np.abs(masses[:, 0] - self._masses) > 0.01 * np.median(self._masses)
        self._seeds[[point for tendon in self._mesh.tendons for point in tendon.points]] = True
        inside, ends = self.inside | self._reach.within(self._margin, self._seeds), self._condensation.ends
        inside |= self._reach.within(self._margin / 2, self._seeds | self._reach.points_of(fibre))
        if not np.array_equal(inside, self.inside):
            self.inside, self.rim, self._checked_step = inside, np.zeros_like(inside), 0.0
            self.rim[ends[~inside[ends].all(axis=1)]] = True
            self.rim &= inside

    def predict(self, load: Floats, damping: float, dt: float, scheme: Scheme) -> Floats | None:
        """(points, 6): where a step takes the linear model. If None, the margin has been widened."""
        model = self._model
        flat = model.folding.passed_on(load).ravel()
        if self._correction is None:
            self._correction = -model.unbalanced(self.motion, flat, damping) * self._interior
        carries_on = (scheme.carries_on or scheme.follows_motion) and dt < 4.1 * self._last_step
        expected = self._correction + self._change * (dt / self._last_step if carries_on else 0.0)
        trial = model.step(self.motion, flat + expected, damping, dt, scheme)
        needs_check = self._nonlinear.any() and min(dt, STATIC_STEP) > max(SLOW_STEP, 3 * self._checked_step)
        if trial is None or (needs_check and self._feedback() > MOST_FEEDBACK):
            self._margin *= WIDENING
            return None
        if needs_check:
            self._checked_step = dt
        self._trial = _Trial(trial.displacement.reshape(-1, 6), flat, damping, dt, scheme)
        return self._trial.displacement

    def commit(self, displacement: Floats) -> tuple[float, bool]:
        """Take in the cut-out's own displacements, and fill in the rest.

        Returns the out-of-balance force on the rim, and whether the margin has been widened for it.
        """
        assert self._trial is not None and self._correction is not None
        trial, outer = self._trial, ~self.inside | self.rim
        np.copyto(displacement, trial.displacement, where=outer[:, None])
        self.motion = self.motion.after(displacement.flatten(), trial.dt, trial.scheme)
        unbalanced = self._model.unbalanced(self.motion, trial.load, trial.damping)
        correction = -unbalanced * self._interior
        # What a promotion changes in one slow step does not go on changing.
        if trial.scheme.follows_motion or not self._is_jolted:
            self._change, self._last_step = correction - self._correction, trial.dt
        self._correction, self._is_jolted = correction, False
        unbalance = float(np.linalg.norm(unbalanced.reshape(-1, 6)[self.rim]))
        if unbalance > REPLAY_AT * self._scale:
            raise TooNarrow(self._margin)
        if is_widened := unbalance > WIDEN_AT * self._scale:
            self._margin *= WIDENING
        return unbalance, is_widened

    def joint_forces(self) -> Floats:
        """(joints, 6), true for the joints outside or on the rim that are not folded."""
        return self._model.joint_forces(self.motion.displacement)

    def halt(self) -> None:
        still = np.zeros_like(self._change)
        self.motion, self._change = Kinematics(self.motion.displacement, still, still), still

    def _take_out(self, removed: Flags) -> None:
        """A stand-in that kept a lost column would resist the fall, and pull on the rim."""
        released = self._model.take_out(removed, self.motion.displacement)
        if self._correction is not None:
            self._correction = self._correction - released
        self._removed, self._change, self._checked_step = removed, 0 * self._change, 0.0

    @property
    def _interior(self) -> Flags:
        return np.repeat(self.inside & ~self.rim, 6)

    def _feedback(self) -> float:
        """The largest share of an error on the rim that would come back, were the nonlinear lines all lost.

        It reaches 1 where the rest could not stand without them, which the stand-in would hide.
        """
        model, interior = self._model, self._interior
        on_rim = np.repeat(self.rim, 6) & model.free
        weak = model.weakened(np.where(self._nonlinear, LOST, 1.0))
        if (respond := factorise(weak, interior & model.free)) is None:
            return 1.0
        # Power iteration: a force on the rim, passed back and forth, turns into the one that returns most.
        load, share = np.random.default_rng(0).standard_normal(len(on_rim)) * on_rim, 0.0
        for _ in range(8):
            linear = model.solve(load)
            actual = linear * on_rim
            actual -= respond(weak @ actual)
            returned = model.stiffness @ ((linear - actual) * interior) * on_rim
            if not returned.any():
                break
            share, load = float(returned @ linear / (load @ linear)), returned / np.abs(returned).max()
        return share
