"""Local buckling by section class, which fibres cannot show."""

import numpy as np

from femgen.analysis import linear
from femgen.arrays import Floats, Ints
from femgen.materials import steel as steel_laws
from femgen.materials.resistance import elastic_modulus, section_class
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh

HOT = 100.0  # °C above which a section is classified as in fire
PROOF_STRAIN = 0.002
_TEMPERATURES = np.arange(20.0, 1200.0, 20.0)


class LocalBuckling:
    """A strut fails at the compressive strain that its class allows.

    A beam is strained by its restraints too, and a buckle only relieves that. So it fails when its bending
    has reached that strain and its moment is more than a buckled section carries: the elastic moment at the
    0.2 % proof strength, as in EN 1993-1-2 Annex E.
    """

    def __init__(self, mesh: Mesh, strains_past_yield: tuple[float, ...]) -> None:
        self._offset = mesh.line_offset
        self._strut = linear.struts(mesh)
        strains = np.full((len(mesh.sections), 2, 2), np.inf)
        per_moment = np.zeros((len(mesh.sections), 2))
        for index, section in enumerate(mesh.sections):
            steel = section.parts[0].material
            if section.is_steel and isinstance(steel, Steel):
                for strut, hot in np.ndindex(2, 2):
                    rank = section_class(section, bool(hot), float(strut))
                    strains[index, strut, hot] = (
                        strains_past_yield[rank - 1] + steel.yield_strength / steel.modulus
                    )
                moduli = elastic_modulus(section, "y"), elastic_modulus(section, "z")
                per_moment[index] = 1 / (steel.yield_strength * np.array(moduli))
        self._strain = strains[mesh.line_section, self._strut.astype(int)]
        self._per_moment = per_moment[mesh.line_section]
        # Sideways, a beam under a slab only follows the slab.
        self._per_moment[np.array([member.under_slab for member in mesh.members])[mesh.line_member], 1] = 0
        self._proof = _proof_factors()

    def usage(
        self, lines: Ints, squashed: Floats, bent: Floats, force: Floats, temperature: Floats
    ) -> Floats:
        """From the largest compressive strain of these lines, in all and from bending alone."""
        limit = self._strain[lines, (temperature > HOT).astype(int)]
        about_y = np.abs(force[:, 1:3] * [-1, 1] - (force[:, 0] * self._offset[lines])[:, None])
        moment = about_y * self._per_moment[lines, :1] + np.abs(force[:, 3:5]) * self._per_moment[lines, 1:]
        loaded = moment.max(axis=1) / np.interp(temperature, _TEMPERATURES, self._proof)
        return np.where(
            self._strut[lines], squashed / limit, np.minimum(np.minimum(squashed, bent) / limit, loaded)
        )


def slender_sections(mesh: Mesh) -> list[str]:
    """The sections that are class 4 when cold, in the way they are used."""
    used = set(zip(mesh.line_section.tolist(), linear.struts(mesh).tolist(), strict=True))
    return sorted(
        {mesh.sections[i].name for i, strut in used if section_class(mesh.sections[i], False, strut) == 4}
    )


def _proof_factors() -> Floats:
    """The 0.2 % proof strength of the hot curve over the cold yield strength. It varies little by grade."""
    steel = Steel(yield_strength=355e6)
    modulus = steel.modulus * steel_laws.reduction(steel, _TEMPERATURES)[2]
    stress = np.zeros_like(_TEMPERATURES)
    for _ in range(10):
        stress = np.asarray(steel_laws.stress(steel, PROOF_STRAIN + stress / modulus, _TEMPERATURES))
    return stress / steel.yield_strength
