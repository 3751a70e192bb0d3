"""The faces of coated lines, and how they move and stretch."""

from dataclasses import dataclass

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.coating.motion import Motion
from femgen.materials.section import MOST_FACES
from femgen.mesh.model import Mesh


@dataclass(frozen=True)
class Surface:
    """A row for each line and a column for each face of its section."""

    centre: Floats  # (lines, MOST_FACES, 2), y and z from the line itself
    normal: Floats  # (lines, MOST_FACES, 2)
    breadth: Floats  # of the section's outline, seen from the face's side
    coated_area: Floats  # zero on bare members, under slabs and where the section has no such face
    line_coated: Flags
    axes: Floats  # (lines, 3, 3)


def coated_surface(mesh: Mesh) -> Surface:
    rows = np.zeros((len(mesh.sections), MOST_FACES, 7))
    for row, section in zip(rows, mesh.sections, strict=True):
        for slot, face in enumerate(section.faces):
            breadth = abs(face.normal[0]) * section.depth + abs(face.normal[1]) * section.width
            row[slot] = (face.y, face.z, *face.normal, breadth, face.girth, face.name == "top")
    faces = rows[mesh.line_section]
    faces[..., 1] += mesh.line_offset[:, None]
    coated = np.array([member.protection is not None for member in mesh.members])[mesh.line_member]
    under_slab = np.array([member.under_slab for member in mesh.members])[mesh.line_member]
    exposed = coated[:, None] & ~(under_slab[:, None] & (faces[..., 6] > 0))
    area = exposed * faces[..., 5] * mesh.line_length[:, None]
    return Surface(faces[..., :2], faces[..., 2:4], faces[..., 4], area, coated, mesh.line_axes)


def line_stations(mesh: Mesh, member: int) -> tuple[Ints, Floats]:
    """A member's lines, and the distances of their ends from its first end."""
    lines = np.flatnonzero(mesh.line_member == member)
    ends = mesh.points[mesh.lines[lines]]
    stations = np.concatenate([[0.0], np.cumsum(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))])
    # A bow makes the lines a little longer than the span.
    return lines, stations * mesh.members[member].span / stations[-1]


def surface_velocity(
    mesh: Mesh, surface: Surface, motion: Motion, lines: Ints, real: type[np.floating]
) -> Floats:
    """(times, 3, lines, MOST_FACES): each face's mean velocity outwards, along and across the member."""
    first, second = (motion.velocity.take(ends, axis=1) for ends in mesh.lines[lines].T)
    mean = (0.5 * (first + second)).astype(real, copy=False)
    y, z = np.moveaxis(surface.centre[lines], 2, 0)
    ny, nz = np.moveaxis(surface.normal[lines], 2, 0)
    zero = np.zeros_like(y)
    directions = np.stack([[zero, ny, nz], [zero + 1, zero, zero], [zero, -nz, ny]]).transpose(2, 0, 3, 1)
    levers = np.cross(np.stack([zero, y, z], axis=-1)[:, None], directions)
    axes = surface.axes[lines, None]
    rows = np.concatenate([directions @ axes, levers @ axes], axis=-1).reshape(len(lines), -1, 6)
    velocity = mean.transpose(1, 0, 2) @ rows.transpose(0, 2, 1).astype(real)
    return np.ascontiguousarray(velocity.reshape(len(lines), -1, 3, MOST_FACES).transpose(1, 2, 0, 3))


def surface_strain(
    mesh: Mesh, surface: Surface, motion: Motion, lines: Ints, real: type[np.floating]
) -> Floats:
    """(times, lines, MOST_FACES): each face's mean strain along the member, beyond that under gravity."""
    first, second = mesh.lines[lines].T
    relative = (motion.displacement.take(second, axis=1) - motion.displacement.take(first, axis=1)).swapaxes(
        0, 1
    )
    chord = (mesh.points[second] - mesh.points[first])[:, None] + relative[..., :3]
    length = np.sqrt(np.einsum("ltj,ltj->lt", chord, chord))[..., None]
    change = np.concatenate(
        [length - length[:, :1], relative[..., 3:] - relative[:, :1, 3:]], axis=2, dtype=real
    )
    y, z = np.moveaxis(surface.centre[lines, None], 3, 0)
    levers = surface.axes[lines, 1, :, None] * z - surface.axes[lines, 2, :, None] * y
    weights = np.concatenate([np.ones_like(y), levers], axis=1) / length[:, :1]
    return (change @ weights.astype(real)).swapaxes(0, 1)
