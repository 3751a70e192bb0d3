"""Which lines are linear, which have fibres, and which may also turn far; and when each moves up."""

import numpy as np

from femgen.analysis import linear
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh

# Once a line is past TRIGGER, or on its way past FORESEEN in the next step, all on their way past GATHER are
# promoted with it, as each promotion costs a factorisation.
TRIGGER, FORESEEN, GATHER = 1.0, 1.2, 0.9
# A line found past this has carried forces it could not have, and the analysis is run again.
OVERSHOOT = 1.5


def whole_members(mesh: Mesh, lines: Flags) -> Flags:
    return np.isin(mesh.line_member, mesh.line_member[lines])


class Outgrown(Exception):
    """Linear lines passed their range within one step."""

    def __init__(self, lines: Flags) -> None:
        self.lines = lines


class Promotion:
    """A line that only cracks gets fibres with small rotations, which cost a quarter as much.

    It is made anew once it yields or slopes, before it has a history to lose.
    """

    def __init__(self, mesh: Mesh, *, plain: bool) -> None:
        self._mesh, self._braces, self._second_order = mesh, linear.braces(mesh), linear.second_order(mesh)
        self.fibre = self.rotating = np.full(len(mesh.lines), plain)
        self._demand: Floats = np.zeros((3, len(mesh.lines)))

    def grant(self, rotating: Flags, cracking: Flags | bool, present: Flags) -> tuple[Flags, Flags]:
        """Move lines up. Returns those that are new with large rotations, and those that are new without."""
        rotating = rotating | (cracking & self._second_order)
        # A brace that is partly linear would snap where it should not.
        rotating = rotating | whole_members(self._mesh, rotating & self._braces)
        new = rotating & ~self.rotating & present, cracking & ~rotating & ~self.fibre & present
        self.fibre, self.rotating = self.fibre | new[0] | new[1], self.rotating | new[0]
        return new

    def wanted(self, demand: Floats, *, replay_overshoot: bool) -> tuple[Flags, Flags] | None:
        """What to grant, if anything, given each line's demand by yield, by slope and by cracking.

        Raises
        ------
        Outgrown
            If a line has gone well past its range.
        """
        expected = demand + np.maximum(demand - self._demand, 0) * replay_overshoot
        self._demand, near = demand, expected > GATHER
        fibre, rotating = self.fibre, self.rotating
        if replay_overshoot and ((demand > OVERSHOOT) & ~np.array([fibre, rotating, fibre])).any():
            raise Outgrown(fibre | near.any(axis=0))
        is_due = ((demand > TRIGGER) | (expected > FORESEEN)) & ~np.array([rotating, rotating, fibre])
        return (near[0] | near[1], near[2] & ~fibre) if is_due.any() else None
