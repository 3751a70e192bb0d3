"""How a step is solved: the equation solver, the iteration, and what is tried when it fails."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from femgen.analysis.solver import Scheme, Settings

SMALL = 500  # unknowns below which a fresh tangent at every iteration is cheapest
LONGEST_REST = 24  # steps
LONG_STEP = 1.0  # s; cutting one this long is a better remedy than a deeper search


@dataclass(frozen=True)
class Method:
    """An OpenSees algorithm, the iterations that it is allowed, and how many may go the wrong way."""

    limit: int
    setbacks: int
    algorithm: tuple[Any, ...]
    slack: float = 1.0  # on the tolerance


# From the cheapest iteration to the surest.
HELD = Method(7, 1, ("ModifiedNewton", "-factoronce"))  # keeps one factorisation over many steps
KRYLOV = Method(16, 4, ("KrylovNewton", "-maxDim", 3))
NEWTON = Method(8, 3, ("Newton",))
_SEARCH = ("NewtonLineSearch", "-maxEta", 1.0, "-type")
# Cuts an iteration short only when it overshoots badly, and never so far that it stalls. The secant
# breaks the cycles that a crack or a joint sets up by opening and closing in turn.
SHORT_SEARCH = Method(10, 3, (*_SEARCH, "Secant", "-tol", 0.6, "-minEta", 0.1, "-maxIter", 3))
LINE_SEARCH = Method(14, 3, (*_SEARCH, "RegulaFalsi", "-tol", 0.5, "-minEta", 0.02))
# For a long step that has cycled just short of the tolerance. What is left over passes to the next step.
NEAR_ENOUGH = replace(SHORT_SEARCH, slack=3.0)


class Iteration:
    """Solves steps to a tolerance on the out-of-balance force."""

    def __init__(self, ops: Any, settings: Settings) -> None:
        self._ops, self._settings = ops, settings
        self._scheme: Scheme | None = None
        self._small = True
        self._factored_for: float | None = None  # the step whose factorisation is held
        self._nearest = math.inf  # the least out-of-balance force of the last attempt that failed
        # A cheap method that fails is rested, for longer each time that it fails again.
        self._rest = {HELD: 0, KRYLOV: 0}
        self._penalty = {HELD: 3, KRYLOV: 2}

    @property
    def _is_thorough(self) -> bool:
        return self._settings.plain or self._small

    def drop(self) -> None:
        """Forget the analysis, as the model is about to change."""
        self._ops.wipeAnalysis()
        self._scheme = self._factored_for = None

    def prepare(self, scheme: Scheme, unknowns: int) -> None:
        ops = self._ops
        if scheme == self._scheme:
            return
        fresh = self._scheme is None
        if fresh:
            self._small = unknowns < SMALL
            ops.constraints("Plain")
            if self._settings.plain:
                ops.numberer("RCM")
                ops.system("UmfPack")
            elif self._small:
                ops.numberer("RCM")
                ops.system("BandGeneral")
            else:
                ops.numberer("Plain")
                # Minimum fill and no pivoting: a poor solution would still have to pass the residual check.
                # OpenSees reads an option only if something follows its value, hence the last word.
                ops.system("Mumps", "-ICNTL14", 100, "-ICNTL7", 2, "-matrixType", 1, "-")
            self._use(NEWTON)
        predicts = scheme.carries_on and not (self._is_thorough and scheme.follows_motion)
        ops.integrator("Newmark", scheme.gamma, scheme.beta, "-form", "V" if predicts else "D")
        if fresh:
            ops.analysis("Transient")
        self._scheme, self._factored_for = scheme, None

    def spoil(self) -> None:
        """The held factorisation no longer fits."""
        self._factored_for = None

    def methods(self, dt: float) -> Iterator[Method]:
        """What to try in turn for the next step."""
        if self._small:
            yield from (NEWTON, SHORT_SEARCH, LINE_SEARCH, KRYLOV)
            return
        if self._settings.plain:
            yield NEWTON
        elif self._scheme is not None and self._scheme.follows_motion:
            ready = [method for method, rest in self._rest.items() if rest <= 0]
            self._rest = {method: rest - 1 for method, rest in self._rest.items()}
            yield from ready
        yield SHORT_SEARCH
        if dt < LONG_STEP:
            yield LINE_SEARCH
        elif self._nearest < NEAR_ENOUGH.slack * self._settings.force_tolerance:
            yield NEAR_ENOUGH

    def attempt(self, dt: float, method: Method) -> bool:
        if not (method == HELD and self._factored_for == dt):
            self._use(method)
        converged = self._ops.analyze(1, dt) == 0
        if not converged:
            self._nearest = min((norm for norm in self._ops.testNorm() if norm > 0), default=math.inf)
        self._factored_for = (
            dt if method == HELD and converged and self._ops.testIter() < HELD.limit else None
        )
        if method in self._rest:
            self._rest[method] = 0 if converged else self._penalty[method]
            self._penalty[method] = 2 if converged else min(2 * self._penalty[method], LONGEST_REST)
        if method == KRYLOV and converged and self._ops.testIter() <= 2:
            self._rest[HELD] = min(self._rest[HELD], 1)
        elif method == KRYLOV and self._ops.testIter() > 4:
            self._rest[HELD] = max(self._rest[HELD], 1)
        return bool(converged)

    def _use(self, method: Method) -> None:
        setbacks = method.limit if self._is_thorough else method.setbacks
        tolerance = method.slack * self._settings.force_tolerance
        self._ops.test("NormUnbalance", tolerance, method.limit, 0, 2, setbacks)
        self._ops.algorithm(*method.algorithm)
