"""The check that lines treated as linear are still within their linear range."""

import numpy as np

from femgen.analysis import linear
from femgen.analysis.solver import Settings
from femgen.analysis.state import State
from femgen.arrays import Flags, Floats
from femgen.materials.fibres import strip_capacities
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh

# A demand of 1 is the end of the linear range: first yield, or one of these.
SLOPE = 0.02  # chord rotation, past which membrane action counts
CONCRETE_STRETCH, CONCRETE_SQUASH = 6e-4, 6e-4  # mean strains, past which cracked stiffness is a poor guide
CRACKING = 2e-4  # the same for a composite floor, whose linear slab is uncracked
TWIST_ERROR = 0.5  # of a strip's capacity in twist, so an eighth of that in bending
# Once a line is past TRIGGER, or on its way past FORESEEN in the next step, all on their way past GATHER are
# promoted with it, as each promotion costs a factorisation.
TRIGGER, FORESEEN, GATHER = 1.0, 1.2, 0.9
# A line found past this has carried forces it could not have, and the analysis is run again.
OVERSHOOT = 1.5
# What a blast would throw at over half the greatest speed starts with fibres; these bound that speed, in m/s.
KICKS = (0.7, 2.5)
END_KICK = 4.0  # m/s; the same for the end of a coated member, which rattles on its joint
FLOOR_REACH = 3.0  # m; so does the floor this near to a thrown column, as it sets how the column rings


def whole_members(mesh: Mesh, lines: Flags) -> Flags:
    return np.isin(mesh.line_member, mesh.line_member[lines])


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


class Outgrown(Exception):
    """Linear lines passed their range within one step."""

    def __init__(self, lines: Flags) -> None:
        self.lines = lines


class FarField:
    """How near each line is to the end of its linear range."""

    def __init__(self, mesh: Mesh, settings: Settings) -> None:
        self._length, self._offset = mesh.line_length, mesh.line_offset
        rows = []
        for section in mesh.sections:
            steels = [part.material for part in section.parts if isinstance(part.material, Steel)]
            yield_strain = min((steel.yield_strength / steel.modulus for steel in steels), default=2e-4)
            strip = section.shape == "strip"
            shear = strip_capacities(section)[0] if strip else np.inf
            reach = 0.0 if strip else section.width * (0.5 if section.is_steel else 0.7)
            rows.append((yield_strain, reach, section.is_steel, shear))
        self._yield, self._reach_y, steel, shears = np.array(rows)[mesh.line_section].T
        self._steel, self._in_plane = steel > 0, shears * self._length / 2
        self._stretch = CRACKING if mesh.line_offset.any() else CONCRETE_STRETCH
        self._reach_z = np.array([r.tension_lever for r in linear.line_rigidities(mesh, settings)])
        self._joint_line = np.array([joint.line for joint in mesh.joints], dtype=np.int64)
        self._joint_strength = np.array([joint.strength for joint in mesh.joints]).reshape(-1, 6).T.copy()

    def readings(self, state: State, twist_error: Floats) -> tuple[Floats, Floats]:
        """Steel strain over its yield strain, and the demand on the linear range of concrete and joints."""
        stretch, along_y, along_z = linear.section_strains(state.deformation, self._length, self._offset)
        bending = np.abs(along_y) * self._reach_y + np.abs(along_z) * self._reach_z
        direct = np.where(self._steel, np.abs(stretch), stretch)
        utilisation = (direct + bending).max(axis=0, initial=0.0) / self._yield
        mean = stretch.mean(axis=0)
        sideways = np.abs([[0.79, -0.21], [0.21, -0.79]] @ state.force[:, 3:5].T).max(axis=0)
        twist = twist_error / TWIST_ERROR
        demand = np.maximum.reduce(
            [
                np.maximum(mean / self._stretch, -mean / CONCRETE_SQUASH) * ~self._steel,
                sideways / self._in_plane,
                # Twist carries little of a slab's load, so only a gross error is worth a replay.
                np.minimum(twist, 1 + (twist - 1) / 6),
            ]
        )
        joints = np.abs(state.joint_force.T, order="C") / self._joint_strength
        np.maximum.at(demand, self._joint_line, joints.max(axis=0))
        return utilisation, demand
