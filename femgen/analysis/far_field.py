"""The check that lines treated as linear are still within their linear range."""

import numpy as np

from femgen.analysis import linear
from femgen.analysis.solver import Settings
from femgen.analysis.state import State
from femgen.arrays import Floats
from femgen.materials.fibres import strip_capacities
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh

# A demand of 1 is the end of the linear range: first yield, or one of these.
SLOPE = 0.02  # chord rotation, past which membrane action counts
CONCRETE_STRETCH, CONCRETE_SQUASH = 6e-4, 6e-4  # mean strains, past which cracked stiffness is a poor guide
CRACKING = 2e-4  # the same for a composite floor, whose linear slab is uncracked
FIRST_CRACK = 1e-4  # at the face of a column or wall, which is uncracked while it is linear
TWIST_ERROR = 0.5  # of a strip's capacity in twist, so an eighth of that in bending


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
        levers = np.array([r.tension_levers for r in linear.line_rigidities(mesh, settings)])
        # Concrete that is stiffened by its neighbours still yields at its own moment.
        self._sagging, self._hogging = levers.T * settings.stiffening
        self._uncracked = linear.upright(mesh) & ~self._steel
        self._joint_line = np.array([joint.line for joint in mesh.joints], dtype=np.int64)
        self._joint_strength = np.array([joint.strength for joint in mesh.joints]).reshape(-1, 6).T.copy()

    def readings(self, state: State, twist_error: Floats) -> tuple[Floats, Floats]:
        """Steel strain over its yield strain, and the demand on the linear range of concrete and joints."""
        stretch, along_y, along_z = linear.section_strains(state.deformation, self._length, self._offset)
        bending = np.abs(along_y) * self._reach_y + np.maximum(
            -along_z * self._sagging, along_z * self._hogging
        )
        direct = np.where(self._steel, np.abs(stretch), stretch)
        utilisation = (direct + bending).max(axis=0, initial=0.0) / self._yield
        mean = stretch.mean(axis=0)
        sideways = np.abs([[0.79, -0.21], [0.21, -0.79]] @ state.force[:, 3:5].T).max(axis=0)
        twist = twist_error / TWIST_ERROR
        opened = utilisation * self._yield / FIRST_CRACK * self._uncracked
        demand = np.maximum.reduce(
            [
                np.maximum(mean / self._stretch, -mean / CONCRETE_SQUASH) * ~self._steel,
                sideways / self._in_plane,
                # Its bars are still far from yield at three times that strain.
                np.minimum(opened, 1 + (opened - 1) / 4),
                # Twist carries little of a slab's load, so only a gross error is worth a replay.
                np.minimum(twist, 1 + (twist - 1) / 6),
            ]
        )
        joints = np.abs(state.joint_force.T, order="C") / self._joint_strength
        np.maximum.at(demand, self._joint_line, joints.max(axis=0))
        return utilisation, demand
