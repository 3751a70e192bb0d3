"""Small-displacement mechanics of the mesh's lines and joints, for all of them at once."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from femgen.analysis.solver import Settings
from femgen.arrays import Flags, Floats, Ints
from femgen.materials.fibres import Rigidity, in_plane_rigidity, rigidity
from femgen.materials.resistance import axial_rigidity
from femgen.mesh.model import Mesh

# Where along a line its fibres are, and the curvature there for unit end rotations (times its length).
GAUSS = 0.5 + np.array([-1, 1]) / np.sqrt(12)
CURVATURE = np.stack([6 * GAUSS - 4, 6 * GAUSS - 2], axis=1)


def gather(blocks: Floats, pairs: Ints, points: int) -> sparse.csr_array:
    """The sparse matrix that applies (k, 6, 12) blocks to the displacements of pairs of points."""
    columns = (6 * pairs[:, :, None] + np.arange(6)).reshape(-1, 1, 12)
    rows = np.arange(6 * len(pairs)).reshape(-1, 6, 1)
    rows, columns = np.broadcast_arrays(rows, columns)
    keep = np.abs(blocks) > 1e-14
    return sparse.csr_array((blocks[keep], (rows[keep], columns[keep])), shape=(6 * len(pairs), 6 * points))


def apart(displacement: Floats, pairs: Ints) -> Floats:
    """(k, 3): how the second point of each pair has moved from the first."""
    return (displacement.take(pairs[:, 1], axis=0) - displacement.take(pairs[:, 0], axis=0))[:, :3]


def deformation_blocks(mesh: Mesh) -> Floats:
    """(lines, 6, 12): from the displacements of a line's ends to its six deformations (see `Response`)."""
    x, y, z = mesh.line_axes.transpose(1, 0, 2)
    per_length = 1 / mesh.line_length[:, None]
    blocks = np.zeros((len(mesh.lines), 6, 12))
    blocks[:, 0, 0:3], blocks[:, 0, 6:9] = -x, x
    blocks[:, 5, 3:6], blocks[:, 5, 9:12] = -x, x
    for end, turn in enumerate((slice(3, 6), slice(9, 12))):
        about_y, about_z = blocks[:, 1 + end], blocks[:, 3 + end]
        about_y[:, turn], about_y[:, 0:3], about_y[:, 6:9] = y, -z * per_length, z * per_length
        about_z[:, turn], about_z[:, 0:3], about_z[:, 6:9] = z, y * per_length, -y * per_length
    return blocks


def joint_axes(mesh: Mesh) -> Floats:
    """(joints, 3, 3): each joint's axes as rows, x pointing from the support into the member."""
    lines = np.array([joint.line for joint in mesh.joints], dtype=np.int64)
    own = np.array([joint.points[1] for joint in mesh.joints], dtype=np.int64)
    axes = mesh.line_axes[lines]
    axes[mesh.lines[lines, 1] == own, :2] *= -1
    return axes


def joint_points(mesh: Mesh) -> Ints:
    return np.array([joint.points for joint in mesh.joints], dtype=np.int64).reshape(-1, 2)


def joint_matrix(mesh: Mesh) -> sparse.csr_array:
    """From all displacements, flattened, to the six spring deformations of each joint."""
    axes = joint_axes(mesh)
    blocks = np.zeros((len(axes), 6, 12))
    for start in (0, 3):
        blocks[:, start : start + 3, start : start + 3] = -axes
        blocks[:, start : start + 3, start + 6 : start + 9] = axes
    return gather(blocks, joint_points(mesh), len(mesh.points))


def upright(mesh: Mesh) -> Flags:
    """Lines of columns and walls, whose concrete is kept closed by the weight on it."""
    return mesh.members_of_kind("column", "wall")[mesh.line_member]


def line_rigidities(mesh: Mesh, settings: Settings) -> list[Rigidity]:
    keys = list(zip(mesh.line_section.tolist(), upright(mesh).tolist(), strict=True))
    known = {
        key: rigidity(mesh.sections[key[0]], settings.fineness, settings.tension_stiffening, key[1])
        for key in set(keys)
    }
    lengths, is_strip = mesh.line_length, [section.shape == "strip" for section in mesh.sections]
    sideways = [in_plane_rigidity(known[key], length) for key, length in zip(keys, lengths, strict=True)]
    if mesh.line_offset.any():
        # The slab of a composite floor is a compression flange: cracked by its own bending alone.
        for key in known:
            if is_strip[key[0]]:
                known[key] = replace(known[key], axial=axial_rigidity(mesh.sections[key[0]]))
    kinds = list(zip(keys, sideways, strict=True))
    made = {
        (key, about_z): replace(known[key], about_z=about_z) if is_strip[key[0]] else known[key]
        for key, about_z in set(kinds)
    }
    return [made[kind] for kind in kinds]


def line_stiffness(mesh: Mesh, settings: Settings) -> Floats:
    """(lines, 6, 6): from each line's deformations to its forces, while it is linear."""
    table = np.array([(r.axial, r.about_y, r.about_z, r.twist) for r in line_rigidities(mesh, settings)])
    axial, about_y, about_z, twist = (table / mesh.line_length[:, None]).T
    offset = mesh.line_offset
    bending = np.array([[4.0, 2.0], [2.0, 4.0]])
    stiffness = np.zeros((len(mesh.lines), 6, 6))
    stiffness[:, 0, 0], stiffness[:, 5, 5] = axial, twist
    stiffness[:, 1:3, 1:3] = (settings.stiffening * about_y + axial * offset**2)[:, None, None] * bending
    stiffness[:, 3:5, 3:5] = about_z[:, None, None] * bending
    stiffness[:, 0, 1:3] = stiffness[:, 1:3, 0] = (axial * offset)[:, None] * [-1.0, 1.0]
    return stiffness


def section_strains(deformation: Floats, length: Floats, offset: Floats) -> tuple[Floats, Floats, Floats]:
    """Strain at the section's origin and its gradients along y and z, each (2 Gauss points, lines)."""
    along_z = CURVATURE @ deformation[:, 1:3].T / length
    along_y = -CURVATURE @ deformation[:, 3:5].T / length
    return deformation[:, 0] / length + offset * along_z, along_y, along_z


def struts(mesh: Mesh) -> Flags:
    """Lines of members that mainly carry axial force."""
    return mesh.members_of_kind("column", "brace", "post", "wall", "chord", "diagonal")[mesh.line_member]


def braces(mesh: Mesh) -> Flags:
    """Lines of the slender struts, which bow long before they yield."""
    return mesh.members_of_kind("brace", "diagonal")[mesh.line_member]


def second_order(mesh: Mesh) -> Flags:
    """Lines whose axial force changes their linear bending stiffness: all that could buckle."""
    held = np.array([member.under_slab or member.kind == "slab" for member in mesh.members])
    return ~held[mesh.line_member]
