"""The cut-out: the part of a large structure that OpenSees solves, while a linear model follows the rest.

This is non-intrusive global-local coupling (Gendre, Allix, Gosselet and Comte, Comput. Mech. 44, 2009), with one
exchange in each step. The linear model of the whole structure moves first, and the cut-out's rim is made to follow it.
Inside the rim the linear model is only a stand-in. The difference between the stand-in's force on the rim and
the cut-out's own is put on the linear model as a load, a step late; two checks keep that delay harmless.
"""

from typing import NamedTuple

import numpy as np

from femgen.analysis.solver import Scheme, Settings
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh
from femgen.opensees.condensation import Condensation
from femgen.opensees.linear_model import Kinematics, LinearModel, factorise
from femgen.opensees.reach import Reach

LEAST_LEFT_OUT, LEAST_SHARE_LEFT_OUT = 500, 0.4  # points; with fewer, OpenSees takes the whole structure
WIDENING = 1.5
MOST_UNBALANCE = 100.0  # on the rim, in force tolerances
MOST_FEEDBACK = 0.7  # the share of an error on the rim that may come back in the next step
SLOW_STEP = 0.5  # s; in shorter ones, inertia keeps the feedback down
LOST = 1e-3  # the stiffness left to a line in the worst case
DEBUG = False


class _Trial(NamedTuple):
    displacement: Floats
    load: Floats
    damping: float
    dt: float
    scheme: Scheme


class Cutout:
    """A region of the plan, from ground to roof, that grows to keep a margin round all that is not linear."""

    def __init__(
        self, mesh: Mesh, condensation: Condensation, settings: Settings, masses: Floats, displacement: Floats
    ) -> None:
        self._mesh, self._condensation, self._tolerance = mesh, condensation, settings.force_tolerance
        self._margin = settings.cutout_margin
        self._model = LinearModel(mesh, condensation, masses, settings.force_tolerance)
        self._masses, self._reach = masses, Reach(mesh)
        self._now = Kinematics(displacement.flatten(), *np.zeros((2, displacement.size)))
        self._trial: _Trial | None = None
        self._correction: Floats | None = None
        self._change, self._last_step = np.zeros(displacement.size), 0.0
        self._nonlinear = np.zeros(len(mesh.lines), dtype=bool)
        self._seeds = np.zeros(len(mesh.points), dtype=bool)
        self.inside, self.rim = self._seeds.copy(), self._seeds.copy()
        self._is_checked = self._is_jolted = False
        self.unbalance = 0.0

    @property
    def is_worthwhile(self) -> bool:
        return bool((~self.inside).sum() >= max(LEAST_LEFT_OUT, LEAST_SHARE_LEFT_OUT * len(self.inside)))

    @property
    def motion(self) -> Kinematics:
        """That of the linear model, which is the true one outside the cut-out."""
        return self._now

    def surround(self, nonlinear: Flags, masses: Floats) -> None:
        """Keep the margin round these lines, the tendons, and the points whose mass has changed."""
        if not np.array_equal(nonlinear, self._nonlinear):
            self._is_checked, self._is_jolted = False, True
        self._nonlinear = nonlinear
        self._model.hold_axial_forces(nonlinear, self._now.displacement)
        self._seeds |= ~np.isclose(masses[:, 0], self._masses[:, 0], rtol=0.01)
        self._seeds |= self._reach.points_of(nonlinear)
        self._seeds[[point for tendon in self._mesh.tendons for point in tendon.points]] = True
        self._grow()

    def widen(self) -> None:
        self._margin *= WIDENING
        self._grow()

    def _grow(self) -> None:
        ends = self._condensation.ends
        inside = self.inside | self._reach.within(self._margin, self._seeds)
        self._is_checked &= np.array_equal(inside, self.inside)
        self.inside, self.rim = inside, np.zeros_like(inside)
        self.rim[ends[~inside[ends].all(axis=1)]] = True
        self.rim &= inside

    def predict(self, load: Floats, damping: float, dt: float, scheme: Scheme) -> Floats | None:
        """(points, 6): where a step takes the linear model; None if the cut-out must be wider for this step."""
        condensation, model = self._condensation, self._model
        flat = condensation.passed_on(load, condensation.foldable).ravel()
        if self._correction is None:
            self._correction = -model.unbalanced(self._now, flat, damping) * self._interior
        carries_on = (scheme.carries_on or scheme.follows_motion) and dt < 2.1 * self._last_step
        expected = self._correction + self._change * (dt / self._last_step if carries_on else 0.0)
        trial = model.step(self._now, flat + expected, damping, dt, scheme)
        if trial is None or (dt > SLOW_STEP and not self._is_checked and self._feedback() > MOST_FEEDBACK):
            return None
        self._is_checked |= dt > SLOW_STEP
        self._trial = _Trial(trial.displacement.reshape(-1, 6), flat, damping, dt, scheme)
        return self._trial.displacement

    def commit(self, displacement: Floats) -> bool:
        """Take in the cut-out's own displacements and fill in the rest. Is the rim near enough to balance?"""
        assert self._trial is not None and self._correction is not None
        trial, model = self._trial, self._model
        outer = ~self.inside | self.rim
        displacement[outer] = trial.displacement[outer]
        self._now = self._now.after(displacement.flatten(), trial.dt, trial.scheme)
        unbalanced = model.unbalanced(self._now, trial.load, trial.damping)
        correction = -unbalanced * self._interior
        # What a promotion changes in one slow step does not go on changing.
        if trial.scheme.follows_motion or not self._is_jolted:
            self._change, self._last_step = correction - self._correction, trial.dt
        self._correction, self._is_jolted = correction, False
        unbalance = float(np.linalg.norm(unbalanced.reshape(-1, 6)[self.rim]))
        self.unbalance = max(self.unbalance, unbalance)
        if DEBUG: print(f"cut {self.inside.mean():.2f} m {self._margin:.1f} dt {trial.dt:.3g} unb {unbalance/self._tolerance:.3g} max {abs(unbalanced.reshape(-1, 6)[self.rim]).max()/self._tolerance:.3g}",flush=True)
        return unbalance < MOST_UNBALANCE * self._tolerance

    def joint_forces(self) -> Floats:
        return self._model.joint_forces(self._now.displacement)

    def halt(self) -> None:
        still = np.zeros_like(self._change)
        self._now, self._change = Kinematics(self._now.displacement, still, still), still

    @property
    def _interior(self) -> Flags:
        return np.repeat(self.inside & ~self.rim, 6)

    def _feedback(self) -> float:
        """The largest share of an error on the rim that would come back, if the nonlinear lines were all lost.

        It is 1 where the rest of the structure could not stand without them, and the stand-in would hide that.
        """
        model, interior = self._model, self._interior
        on_rim = np.repeat(self.rim, 6) & model.free
        weak = model.weakened(np.where(self._nonlinear, LOST, 1.0))
        respond = factorise(weak, interior & model.free)
        load, share = np.random.default_rng(0).standard_normal(len(on_rim)) * on_rim, 0.0
        for _ in range(8):
            linear = model.solve(load)
            actual = linear * on_rim
            actual -= respond(weak @ actual)
            returned = model.stiffness @ ((linear - actual) * interior) * on_rim
            share, load = float(returned @ linear / (load @ linear)), returned
            if DEBUG: print('fb',share)
            if abs(share) < 1e-9:
                break
        return share
