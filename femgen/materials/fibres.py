"""A section cut into fibres, and the linear stiffness of those same fibres."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from femgen.arrays import Floats, Ints
from femgen.materials.branches import tension_branch
from femgen.materials.concrete import Concrete
from femgen.materials.resistance import plastic_moment
from femgen.materials.section import Section
from femgen.materials.steel import Steel

STEEL_POISSON = 0.3
# With bending capacity m, a simply supported square grillage carries (16 + 32 s) m/L² if its twisting
# capacity is s m. Plate theory's 24 m/L² makes s a quarter.
TWISTING_SHARE = 0.25


@dataclass(frozen=True)
class Fibres:
    """Fibres in section axes, with the part that each belongs to."""

    y: Floats
    z: Floats
    area: Floats
    part: Ints


@dataclass(frozen=True)
class Rigidity:
    """Linear rigidities of a section. Concrete is taken as cracked, except in a column."""

    axial: float
    about_y: float
    about_z: float
    twist: float
    # The strain in the furthest steel when sagging and when hogging, per unit of moment over `about_y`.
    tension_levers: tuple[float, float]


def _stations(extent: float, overall: float, fineness: int) -> Floats:
    # Pairs of Gauss points give a rectangle its exact second moment and plastic modulus.
    if extent <= 0.3 * overall / fineness:
        return np.zeros(1)
    cells = math.ceil(fineness * extent / (0.55 * overall))
    centres = (np.arange(cells) + 0.5) / cells - 0.5
    return extent * (centres[:, None] + np.array([-1, 1]) / (cells * math.sqrt(12))).ravel()


@lru_cache(maxsize=4096)
def section_fibres(section: Section, fineness: int = 1) -> Fibres:
    """Fibres of a section: twelve for an I at fineness 1. A strip is cut through its thickness only."""
    rows = []
    for index, part in enumerate(section.parts):
        ys = np.zeros(1) if section.shape == "strip" else _stations(part.width, section.width, fineness)
        zs = _stations(part.depth, section.depth, fineness)
        rows += [(part.y + y, part.z + z, part.area / (len(ys) * len(zs)), index) for y in ys for z in zs]
    y, z, area, part_index = np.array(rows).T
    return Fibres(y, z, area, part_index.astype(np.int64))


def _cracked(offsets: Floats, closed: Floats, open_: Floats) -> tuple[float, float, float]:
    """Axial and bending rigidity and the neutral axis, when fibres above that axis are compressed."""
    axis = 0.0
    for _ in range(30):
        stiffness = np.where(offsets > axis, closed, open_)
        axis = float(stiffness @ offsets / stiffness.sum())
    return float(stiffness.sum()), float(stiffness @ (offsets - axis) ** 2), axis


@lru_cache(maxsize=4096)
def rigidity(section: Section, fineness: int, stiffening: float, compressed: bool = False) -> Rigidity:
    """Stiffness of the fibre section under small loads; `compressed` keeps its concrete uncracked."""
    fibres = section_fibres(section, fineness)
    materials = [section.parts[index].material for index in fibres.part]
    closed = fibres.area * [material.modulus for material in materials]
    if section.is_steel:
        shear_modulus = materials[0].modulus / (2 + 2 * STEEL_POISSON)
        return Rigidity(
            float(closed.sum()),
            float(closed @ fibres.z**2),
            float(closed @ fibres.y**2),
            shear_modulus * section.torsion_constant,
            (section.depth / 2, section.depth / 2),
        )
    weak = [tension_branch(m, stiffening)[0] if isinstance(m, Concrete) else m.modulus for m in materials]
    open_ = closed if compressed else fibres.area * weak
    sagging, hogging = _cracked(fibres.z, closed, open_), _cracked(-fibres.z, closed, open_)
    axial, about_y, _ = max(sagging, hogging, key=lambda state: state[1])
    furthest = max(abs(p.z) for p in section.parts if isinstance(p.material, Steel) or p.depth > 0)
    sags, hogs = ((abs(axis) + furthest) * about_y / own for _, own, axis in (sagging, hogging))
    if section.shape == "strip":
        # A plate without Poisson's effect twists as stiffly as it bends. For about_z see in_plane_rigidity.
        return Rigidity(axial, about_y, 0.0, about_y, (sags, hogs))
    gross = float(closed @ fibres.z**2)
    twist = materials[0].modulus / 2.4 * section.torsion_constant * about_y / gross
    return Rigidity(axial, about_y, _cracked(fibres.y, closed, open_)[1], twist, (sags, hogs))


@lru_cache(maxsize=4096)
def strip_capacities(section: Section) -> tuple[float, float]:
    """A strip's shear in its own plane and its twisting moment, at yield of the bars."""
    bars = [part for part in section.parts if isinstance(part.material, Steel)]
    pull = [part.area * part.material.yield_strength for part in bars if isinstance(part.material, Steel)]
    concrete = next(part.material for part in section.parts if isinstance(part.material, Concrete))
    # Orthogonal bars carry a shear equal to their own pull; plain concrete is given a little.
    shear = max(sum(pull), 0.02 * concrete.strength * section.area)
    bending = (plastic_moment(section) + plastic_moment(section, hogging=True)) / 2
    bending = max(bending, 0.005 * concrete.strength * section.area * section.depth)
    return shear, TWISTING_SHARE * bending


def in_plane_rigidity(strip: Rigidity, length: float) -> float:
    """The sideways rigidity at which crossing strips have a shear modulus of E/2, in any cell."""
    return strip.axial * length**2 / 12
