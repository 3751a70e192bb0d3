"""OpenSees materials whose properties are parameters, and the values of those parameters."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from femgen.analysis.solver import Settings
from femgen.arrays import Floats
from femgen.materials import branches
from femgen.materials import concrete as concrete_laws
from femgen.materials import steel as steel_laws
from femgen.materials.concrete import Concrete
from femgen.materials.steel import Steel

Material = Steel | Concrete
Path = tuple[str, ...]
ROOM = np.array([20.0])
# Where a member yields in tension, an iteration on the true tangent puts all the stretch into one element and
# unloads the next. A tangent stiffer by this share of the modulus stops that, and leads to the same
# equilibrium. It would only slow the search for a buckled shape, so struts go without.
STEADYING = 0.01


@dataclass(frozen=True)
class Law:
    """A material defined in OpenSees, with the address within it of each property that can change."""

    tag: int
    material: Material
    hot: bool
    paths: tuple[Path, ...]


class Materials:
    """Defines each material once. A hot one is defined for each part, which has its own temperature."""

    def __init__(self, ops: Any, settings: Settings) -> None:
        self._ops, self._settings = ops, settings
        self._tags = itertools.count(1)
        self._laws: dict[tuple[Material, int | None, bool], Law] = {}
        self._plain: dict[tuple[Any, ...], int] = {}

    def define(self, kind: str, *arguments: Any) -> int:
        tag = next(self._tags)
        self._ops.uniaxialMaterial(kind, tag, *arguments)
        return tag

    def spring(self, stiffness: float, strength: float = float("inf")) -> int:
        """An elastic-plastic law; elastic if the strength is infinite."""
        key = (
            ("ElasticPP", stiffness, strength / stiffness)
            if np.isfinite(strength)
            else ("Elastic", stiffness)
        )
        if key not in self._plain:
            self._plain[key] = self.define(*key)
        return self._plain[key]

    def law(self, material: Material, part: int, hot: bool, steadied: bool) -> Law:
        key = (material, part if hot else None, steadied)
        if key not in self._laws:
            cold = self.values(material, hot, ROOM, ROOM, 1.0)[0].tolist()
            if isinstance(material, Concrete):
                tag, paths = self._concrete(cold, hot)
            else:
                tag, paths = self._hot_steel(cold) if hot else self._cold_steel(material, steadied)
            self._laws[key] = Law(tag, material, hot, tuple(("material", str(tag), *p) for p in paths))
        return self._laws[key]

    def values(self, material: Material, hot: bool, now: Floats, peak: Floats, factor: float) -> Floats:
        """(temperatures, paths): each property, with `factor` on the strength."""
        if isinstance(material, Concrete):
            return self._concrete_values(material, hot, now, peak, factor)
        if not hot:
            return np.full((len(now), 1), factor * material.yield_strength)
        moduli, strengths = branches.steel_branches(material, now, self._settings.steel_branches)
        weak = branches.hardening_modulus(material, now, self._settings.hardening)
        return np.column_stack([moduli, factor * strengths, weak, steel_laws.thermal_strain(now)])

    def _cold_steel(self, steel: Steel, steadied: bool) -> tuple[int, list[Path]]:
        tag = self.define("Steel01", steel.yield_strength, steel.modulus, self._settings.hardening)
        if not steadied:
            return tag, [("fy",)]
        # A MinMax that has failed carries no stress, but keeps 1e-8 of its tangent.
        stiff = self.define("Elastic", 1e8 * STEADYING * steel.modulus)
        tangent_only = self.define("MinMax", stiff, "-max", -1e9)
        return self.define("Parallel", tag, tangent_only), [("material", str(tag), "fy")]

    def _hot_steel(self, cold: list[float]) -> tuple[int, list[Path]]:
        count = self._settings.steel_branches
        tags = [self.define("ElasticPP", cold[i], cold[count + i] / cold[i]) for i in range(count)]
        weak = self.define("Elastic", cold[2 * count])
        paths: list[Path] = [("material", str(tag), name) for name in ("E", "fy") for tag in tags]
        return self.define("Parallel", *tags, weak), [*paths, ("material", str(weak), "E"), ("ezero",)]

    def _concrete(self, cold: list[float], hot: bool) -> tuple[int, list[Path]]:
        signs = np.sign(branches.concrete_parabolas(self._settings.concrete_branches)[0]).tolist()
        tags = [self.define("Concrete01", *cold[4 * i : 4 * i + 4]) for i in range(len(signs))]
        modulus, strength = cold[4 * len(signs) : 4 * len(signs) + 2]
        tension = self.define("ElasticPP", modulus, strength / modulus)
        factors = ["-factors", *signs, 1.0] if len(signs) > 1 else []
        tag = self.define("Parallel", *tags, tension, *factors)
        paths: list[Path] = [
            ("material", str(t), name) for t in tags for name in ("fc", "epsco", "fcu", "epscu")
        ]
        if not hot:
            return tag, paths
        # The thermal strain comes last: updating it makes OpenSees evaluate and commit the material.
        paths += [("material", str(tension), "E"), ("material", str(tension), "fy"), ("epsInit",)]
        return self.define("InitStrainMaterial", tag, 0.0), paths

    def _concrete_values(
        self, concrete: Concrete, hot: bool, now: Floats, peak: Floats, factor: float
    ) -> Floats:
        """Strength follows the highest temperature so far, as concrete does not recover."""
        count = self._settings.concrete_branches
        left = np.maximum(concrete_laws.strength_factor(concrete, peak), branches.LEAST_FACTOR)
        strength = factor * concrete.strength * left
        strain = factor * branches.concrete_peak_strain(concrete, peak, count)
        ultimate = np.maximum(concrete_laws.ultimate_strain(peak), 1.3 * strain)
        columns = []
        for index, (share, reach) in enumerate(zip(*branches.concrete_parabolas(count), strict=True)):
            own = abs(share) * strength
            lost = (1 - branches.CRUSHED_SHARE) * strength if index == count - 1 else 0.0
            columns += [-own, -reach * strain, -np.maximum(own - lost, 0.0), -ultimate]
        modulus, pull = branches.tension_branch(concrete, self._settings.tension_stiffening)
        kept = np.maximum(concrete_laws.tension_factor(peak), branches.LEAST_FACTOR)
        columns += [modulus * kept, pull * kept]
        return np.column_stack([*columns, -concrete_laws.thermal_strain(concrete, now)] if hot else columns)
