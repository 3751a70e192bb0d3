"""The check that a floor's thrust and sag are small enough to leave out their product.

A cracked slab between stiff supports carries load as a flat arch, which sinks as it sags and can snap
through at slopes that are otherwise harmless. Elements with small rotations would hold it up.
"""

import numpy as np
from scipy import sparse

from femgen.analysis import linear
from femgen.analysis.state import State
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh

MOST_MISSED = 0.03  # of the work done in a bay; the sag of its middle can be out by three times as much


class Arching:
    """Takes the reading for each bay, with the beams in and round it."""

    def __init__(self, mesh: Mesh) -> None:
        self._length = mesh.line_length * ~linear.second_order(mesh)
        support, own = linear.joint_points(mesh).T
        place = np.arange(len(mesh.points))
        place[own] = support
        corners = np.unique(np.column_stack([mesh.quads.ravel(), np.repeat(mesh.quad_member, 4)]), axis=0)
        corners = corners[mesh.members_of_kind("slab")[corners[:, 1]]]
        bays = sparse.csr_array((np.ones(len(corners)), corners.T), (len(mesh.points), len(mesh.members)))
        first, second = place[mesh.lines].T
        self._line, self._bay = bays[first].multiply(bays[second]).nonzero()
        self._share = 1 / np.bincount(self._line)[self._line]

    def demand(self, state: State, present: Flags, rotating: Flags) -> Floats:
        """For each line, the share of its bay's work that is being missed, over what may be."""
        work = np.abs(np.einsum("ij,ij->i", state.force, state.deformation)) * present
        lost = -state.force[:, 0] * self._length * state.slope**2 * (present & ~rotating)
        bay_work, bay_lost = (np.bincount(self._bay, each[self._line] * self._share) for each in (work, lost))
        # What is lost grows as the cube of the load, and the work as its square.
        missed = 1.5 * bay_lost / np.maximum(bay_work, 1e-30)
        demand = np.zeros(len(present))
        np.maximum.at(demand, self._line, missed[self._bay] / MOST_MISSED)
        # A little more is still far from a snap, and not worth a replay.
        return np.minimum(demand, 1 + (demand - 1) / 3)
