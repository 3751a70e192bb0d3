"""What a blast strikes hard enough to need fibres from the start."""

import numpy as np

from femgen.analysis import linear
from femgen.analysis.promotion import whole_members
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh

# What a blast would throw at over half the greatest speed starts with fibres; these bound that speed, in m/s.
KICKS = (0.7, 2.5)
END_KICK = 4.0  # m/s; the same for the end of a coated member, which rattles on its joint
FLOOR_REACH = 3.0  # m; so does the floor this near to a thrown column, as it sets how the column rings


def near_field(mesh: Mesh, kicks: Floats) -> tuple[Flags, Flags]:
    """The lines that need fibres from the start, with large rotations and without.

    `kicks` is the speed at which a blast would throw each point.
    """
    kick = kicks[mesh.lines].min(axis=1)
    thrown = kick > np.clip(kick.max() / 2, *KICKS)
    is_column = mesh.members_of_kind("column")[mesh.line_member]
    columns = whole_members(mesh, thrown & is_column)
    # A joint folded into a linear line is exact in statics only, and would change how its members ring.
    support, own = linear.joint_points(mesh).T
    points = np.union1d(mesh.lines[columns], own[np.isin(support, mesh.lines[columns])])
    coated = np.array([mesh.members[j.member].protection is not None for j in mesh.joints], dtype=bool)
    ringing = np.zeros_like(thrown)
    ringing |= np.isin(mesh.lines, own[coated & (kicks[own] > END_KICK)]).any(axis=1)
    middles = mesh.points[mesh.lines].mean(axis=1)
    for end in {end for member in mesh.line_member[columns] for end in mesh.members[member].ends}:
        ringing |= (np.linalg.norm(middles - mesh.points[end], axis=1) < FLOOR_REACH) & ~is_column
    return thrown | np.isin(mesh.lines, points).any(axis=1), ringing
