"""How the concrete cracks under the standing loads.

Cracked concrete grows longer as it bends. What holds it back squeezes it and makes it stiffer, and is itself
stretched. Linear lines show none of that, so it is found here once, with the fibres' own laws.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from femgen.analysis import linear
from femgen.analysis.algebra import Solve, diagonal_blocks, factorise
from femgen.analysis.solver import Settings
from femgen.arrays import Floats, Ints
from femgen.materials.branches import tension_branch
from femgen.materials.concrete import Concrete
from femgen.materials.fibres import section_fibres
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh

MOST_ITERATIONS = 60
TOLERANCE = 0.02  # of the first out-of-balance force, in the energy norm


class Cracking(NamedTuple):
    """What brings the linear lines into that state, and keeps their stiffness as it is there."""

    stiffening: Floats  # (lines,), on the cracked rigidity about y
    relief: Floats  # (lines, 6), by how much the stiffened linear forces exceed the true ones


def crack(mesh: Mesh, settings: Settings, load: Floats) -> Cracking | None:
    """Under a (points, 6) load. None if there is no concrete, or if the load cannot be carried."""
    sections = CrackedSections(mesh, settings)
    if not sections.lines.any():
        return None
    to_lines = linear.gather(linear.deformation_blocks(mesh), mesh.lines, len(mesh.points))
    to_joints, lines = linear.joint_matrix(mesh), diagonal_blocks(linear.line_stiffness(mesh, settings))
    springs = sparse.diags_array(np.array([joint.stiffness for joint in mesh.joints], dtype=float).ravel())
    matrix = sparse.csr_array(to_lines.T @ lines @ to_lines + to_joints.T @ springs @ to_joints)
    if (solve := factorise(matrix, ~mesh.fixed.ravel())) is None:
        return None

    def state(displacement: Floats) -> tuple[Floats, Floats, Floats]:
        """The lines' deformations, their linear forces and their true ones."""
        deformation = (to_lines @ displacement).reshape(-1, 6)
        force = (lines @ deformation.ravel()).reshape(-1, 6)
        return deformation, force, sections.forces(deformation, force)

    def unbalanced(displacement: Floats) -> Floats:
        _, force, true = state(displacement)
        return load.ravel() + to_lines.T @ (force - true).ravel() - matrix @ displacement

    if (displacement := _balance(unbalanced, solve, solve(load.ravel()))) is None:
        return None
    deformation, force, true = state(displacement)
    stiffening = sections.stiffening(deformation, force, true)
    stiffened = linear.line_stiffness(mesh, replace(settings, stiffening=stiffening))
    return Cracking(
        stiffening, (np.einsum("lij,lj->li", stiffened, deformation) - true) * sections.lines[:, None]
    )


def _balance(unbalanced: Callable[[Floats], Floats], solve: Solve, displacement: Floats) -> Floats | None:
    """Nonlinear conjugate gradients (Polak and Ribière), which need only the one factorisation."""
    force = unbalanced(displacement)
    direction = solve(force)
    size = first = float(direction @ force)
    for _ in range(MOST_ITERATIONS):
        if size <= TOLERANCE**2 * first:
            return displacement
        resistance = 2 * float(direction @ (force - unbalanced(displacement + direction / 2)))
        if resistance <= 0:
            break
        displacement = displacement + direction * float(direction @ force) / resistance
        force, last_force = unbalanced(displacement), force
        correction = solve(force)
        direction = correction + direction * max(float(correction @ (force - last_force)) / size, 0.0)
        size = float(correction @ force)
    return None


class CrackedSections:
    """The concrete lines on first loading, with their steel elastic."""

    def __init__(self, mesh: Mesh, settings: Settings) -> None:
        self._mesh, self._settings, self._length = mesh, settings, mesh.line_length
        self.lines = ~np.array([section.is_steel for section in mesh.sections])[mesh.line_section]
        # A joint that is folded into its line could not be loaded.
        self.lines[[joint.line for joint in mesh.joints]] = False
        self._lines = {
            index: np.flatnonzero(self.lines & (mesh.line_section == index))
            for index in np.unique(mesh.line_section[self.lines]).tolist()
        }

    def stiffening(self, deformation: Floats, linear_force: Floats, true_force: Floats) -> Floats:
        """The work of the true moments over that of the linear ones, for each kind of floor member."""
        mesh, factors = self._mesh, np.ones(len(deformation))
        kinds = np.array([member.kind for member in mesh.members])[mesh.line_member]
        bent = self.lines & ~linear.upright(mesh)
        lever = mesh.line_offset[:, None] * [-1, 1]
        linear_work, true_work = (
            (force[:, 1:3] - force[:, :1] * lever) * deformation[:, 1:3]
            for force in (linear_force, true_force)
        )
        for kind in np.unique(kinds[bent]):
            lines = bent & (kinds == kind)
            if true_work[lines].sum() > linear_work[lines].sum() > 0:
                factors[lines] = true_work[lines].sum() / linear_work[lines].sum()
        return factors

    def forces(self, deformation: Floats, linear_force: Floats) -> Floats:
        """The linear forces, with those that come from fibres of concrete lines replaced."""
        force = linear_force.copy()
        for index, lines in self._lines.items():
            axial, about_y, about_z = self._resultants(index, lines, deformation[lines])
            force[lines, 0] = axial.mean(axis=0)
            force[lines, 1:3] = (about_y + axial * self._mesh.line_offset[lines]).T @ linear.CURVATURE / 2
            if self._mesh.sections[index].shape != "strip":
                force[lines, 3:5] = -about_z.T @ linear.CURVATURE / 2
        return force

    def _resultants(self, index: int, lines: Ints, deformation: Floats) -> Floats:
        """(3, 2 Gauss points, lines): the force, and its moments along z and along y."""
        section = self._mesh.sections[index]
        fibres = section_fibres(section, self._settings.fineness)
        stretch, along_y, along_z = linear.section_strains(
            deformation, self._length[lines], self._mesh.line_offset[lines]
        )
        arms = np.column_stack([np.ones_like(fibres.z), fibres.z, fibres.y])
        strain = arms @ np.array([stretch, along_z, along_y]).reshape(3, -1)
        stress = np.empty_like(strain)
        for material in {part.material for part in section.parts}:
            own = np.array([section.parts[part].material == material for part in fibres.part])
            stress[own] = self._stress(material, strain[own])
        return ((arms.T * fibres.area) @ stress).reshape(3, 2, -1)

    def _stress(self, material: Steel | Concrete, strain: Floats) -> Floats:
        if isinstance(material, Steel):
            return material.modulus * strain
        modulus, pull = tension_branch(material, self._settings.tension_stiffening)
        squashed = np.clip(strain * (-material.modulus / (2 * material.strength)), 0.0, 1.0)
        return np.clip(modulus * strain, -pull, pull) - material.strength * squashed * (2 - squashed)
