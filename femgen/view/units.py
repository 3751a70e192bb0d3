"""Stored values, whose keys end in their SI unit, as labelled text in SI and in US units."""

import math
from typing import Any, NamedTuple

from femgen.view.wording import capital, duration, length, number, rounded_together

_FOOT, _POUND, _PSI, _KIP = 0.3048, 0.45359237, 6894.757293, 4448.221615

# Longer endings first. Each has the name and size of its SI unit, then of its US unit.
_UNITS: dict[str, tuple[str, float, str, float]] = {
    "_m_kg13": ("m/kg^⅓", 1.0, "ft/lb^⅓", _FOOT / _POUND ** (1 / 3)),
    "_N_m2": ("kPa", 1e3, "psf", _PSI / 144),
    "_Pa_s": ("kPa·ms", 1.0, "psi·ms", _PSI / 1e3),
    "_N_s": ("kN·s", 1e3, "kip·s", _KIP),
    "_m_s": ("m/s", 1.0, "ft/s", _FOOT),
    "_N_m": ("kN·m", 1e3, "kip·ft", _KIP * _FOOT),
    "_rad": ("°", math.pi / 180, "°", math.pi / 180),
    "_Pa": ("kPa", 1e3, "psi", _PSI),
    "_kg": ("kg", 1.0, "lb", _POUND),
    "_m2": ("m²", 1.0, "ft²", _FOOT**2),
    "_m3": ("m³", 1.0, "yd³", (3 * _FOOT) ** 3),
    "_N": ("kN", 1e3, "kip", _KIP),
    "_J": ("kJ", 1e3, "kip·ft", _KIP * _FOOT),
    "_m": ("m", 1.0, "ft", _FOOT),
    "_s": ("s", 1.0, "s", 1.0),
    "_C": ("°C", 1.0, "°F", 5 / 9),
}
# Where the key alone would leave a reader guessing.
_LABELS = {
    "tnt_kg": "TNT equivalent",
    "design_mass_kg": "TNT equivalent with the safety factor",
    "position_m": "Position of the burst: x, y, z",
    "nearest_distance_m": "Distance to the structure",
    "end_time_s": "End of the loading",
    "total_impulse_N_s": "Net impulse on the model: x, y, z",
    "periods_s": "Longest natural periods",
    "largest_area_m2": "Most that collapsed on one floor",
    "floors": "Floors with a collapsed area",
    "own_limit_m2": "Your own limit for one floor",
    "passes_code": "Within EN 1991-1-7: the areas above, on at most two adjacent floors",
    "passes_own": "Within your own limit",
    "lines": "Beam and strip elements",
    "fibre_lines": "Of them, nonlinear",
    "refused_steps": "Steps tried again, shorter",
    "replays": "Restarts with more of it nonlinear, or in OpenSees",
    "cutout_steps": "Steps solved with a cut-out",
    "rim_unbalance_N": "Largest force left on its rim",
    "heating_time_s": "Computing time for heating",
    "steel_kg": "Steel in the frame",
    "rebar_kg": "Reinforcement",
    "coating_m2": "Coated surface",
    "screen_steel_kg": "Steel in screens",
    "screen_m2": "Area of screens",
}


class Quantity(NamedTuple):
    label: str
    si: str
    us: str

    @property
    def both(self) -> str:
        """Such as "307 kPa (44.5 psi)"."""
        return self.si if self.us in ("", self.si) or self.si.startswith("0 ") else f"{self.si} ({self.us})"


def quantity(key: str, value: Any) -> Quantity:
    """`peak_pressure_Pa` = 307000 becomes Peak pressure, 307 kPa, 44.5 psi."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    label = _LABELS.get(key) or capital(key.removesuffix(ending).replace("_", " "))
    if isinstance(value, list):
        parts = [quantity(key, item) for item in rounded_together(value)]
        return Quantity(
            label, "; ".join(part.si for part in parts), "; ".join(filter(None, (p.us for p in parts)))
        )
    if value is None or isinstance(value, bool):
        return Quantity(label, {None: "–", True: "yes", False: "no"}[value], "")
    if not isinstance(value, int | float):
        return Quantity(label, str(value), "")
    if not ending:
        return Quantity(label, number(value), "")
    if ending == "_s":
        return Quantity(label, duration(value), duration(value))
    if ending == "_m" and 0 < abs(value) < 1:
        return Quantity(label, length(value), f"{number(value / 0.0254)} in")
    si, si_size, us, us_size = _UNITS[ending]
    space = "" if si == "°" else " "
    converted = value / us_size + (32 if ending == "_C" else 0)
    return Quantity(label, f"{number(value / si_size)}{space}{si}", f"{number(converted)}{space}{us}")


def quantities(values: dict[str, Any], prefix: str = "") -> list[Quantity]:
    """Every value of a nested dictionary, but for lists of rows."""
    rows = []
    for key, value in values.items():
        if isinstance(value, dict):
            rows += quantities(value, f"{prefix}{key}:_")
        elif not isinstance(value, list) or (value and isinstance(value[0], int | float)):
            rows.append(quantity(prefix + key, value))
    return rows
