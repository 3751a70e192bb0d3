"""The ways in which a pass through the stages ends early."""


class Unresolved(Exception):
    """The solver cannot go on. This says nothing about the structure."""


class Collapsed(Exception):
    """A stated criterion of collapse is met."""


class Leapt(Exception):
    """A step converged on a tangled shape, or beyond a snap, without passing through what lies between."""

    def __init__(self, trial: int) -> None:
        self.trial = trial


class TooNarrow(Exception):
    """The rim of a cut-out with this margin was left far out of balance."""

    def __init__(self, margin: float) -> None:
        self.margin = margin
