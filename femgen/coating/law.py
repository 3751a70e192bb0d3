"""The bilinear mixed-mode cohesive law between a coat and the steel, for many patches at once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.materials.coating import Bond

# A bond whose energy is spent at its peak stress snaps; the law needs a softening branch of some length.
_SHORTEST_SOFTENING = 1 + 1e-9


@dataclass(frozen=True)
class Law:
    """The fields of `Bond`, with a value for each patch. Openings and slips are in m and not negative."""

    normal_strength: Floats
    shear_strength: Floats
    normal_energy: Floats
    shear_energy: Floats
    normal_stiffness: Floats
    shear_stiffness: Floats
    modulus: Floats
    mixed_mode_exponent: Floats
    friction: Floats
    cracking_strength: Floats
    crushing_strength: Floats

    @classmethod
    def of(cls, bonds: Sequence[Bond]) -> "Law":
        return cls(*(np.array([getattr(bond, field.name) for bond in bonds]) for field in fields(cls)))

    def __getitem__(self, index: Ints | Flags) -> "Law":
        return Law(*(values[index] for values in vars(self).values()))

    def astype(self, real: type[np.floating]) -> "Law":
        return Law(*(values.astype(real) for values in vars(self).values()))

    def separation(self, opening: Floats, slip: Floats) -> Floats:
        """The separation over that at which damage starts, by the quadratic stress criterion."""
        normal = opening * self.normal_stiffness / self.normal_strength
        shear = slip * self.shear_stiffness / self.shear_strength
        return np.sqrt(normal**2 + shear**2)

    def toughness(self, opening: Floats, slip: Floats) -> Floats:
        """The work of separation in J/m² at this mix of modes (Benzeggagh and Kenane, 1996)."""
        normal, shear = self.normal_stiffness * opening**2, self.shear_stiffness * slip**2
        mix = shear / np.maximum(normal + shear, np.finfo(float).tiny)
        return self.normal_energy + (self.shear_energy - self.normal_energy) * mix**self.mixed_mode_exponent

    def final_separation(self, opening: Floats, slip: Floats) -> Floats:
        """The `separation` at which nothing is left of the bond, chosen so that the work is `toughness`."""
        stored = 0.5 * (self.normal_stiffness * opening**2 + self.shear_stiffness * slip**2)
        final = self.toughness(opening, slip) * self.separation(opening, slip) ** 2
        return np.maximum(final / np.maximum(stored, np.finfo(float).tiny), _SHORTEST_SOFTENING)

    def damage(self, opening: Floats, slip: Floats, before: Floats) -> Floats:
        """The damage at this separation, from 0 to 1 and never less than it was `before`."""
        return np.maximum(
            before, damage_at(self.separation(opening, slip), self.final_separation(opening, slip))
        )

    def edge_slip(self, strain: Floats, thickness: Floats) -> Floats:
        """The slip at a free edge or crack of a long coat on steel with this surface strain.

        By shear lag, the work done on the bond at the edge equals the thickness times the coat's work of
        straining. Cracking or crushing caps the coat's stress. Past the shear energy the coat peels along
        its length, and the slip returned is the final one.
        """
        cap = np.where(strain > 0, self.cracking_strength, self.crushing_strength)
        stress = np.minimum(self.modulus * np.abs(strain), cap)
        work = thickness * stress * (np.abs(strain) - 0.5 * stress / self.modulus)
        onset = self.shear_strength / self.shear_stiffness
        at_onset = 0.5 * self.shear_strength * onset
        final = np.maximum(self.shear_energy / at_onset, _SHORTEST_SOFTENING)
        share = work / at_onset
        softened = final - np.sqrt(np.clip(final - share, 0, final) * (final - 1))
        return onset * np.where(share <= 1, np.sqrt(share), softened * _SHORTEST_SOFTENING)


def damage_at(separation: Floats, final: Floats) -> Floats:
    """Damage on the straight softening branch from a separation of 1 to `final`."""
    reach = np.maximum(separation, 1.0)
    return np.minimum(final * (reach - 1) / (reach * (final - 1)), 1.0)


def separation_at(damage: float, final: Floats) -> Floats:
    """The inverse of `damage_at`."""
    return final / (final - damage * (final - 1))


def work_share(separation: Floats, final: Floats) -> Floats:
    """The work done on the bond up to this separation, over the whole work of separation."""
    softened = 1 - np.maximum(final - separation, 0) ** 2 / (final * (final - 1))
    return np.where(separation <= 1, separation**2 / final, softened)
