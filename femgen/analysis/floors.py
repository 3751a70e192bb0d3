"""Damaged and collapsed floor area."""

from typing import Any

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.mesh.model import Mesh
from femgen.scenario.analysis import Criteria

SOUND, DAMAGED, COLLAPSED = 0, 1, 2
# EN 1991-1-7 A.4: local failure may take the smaller of these on each of two adjacent storeys.
CODE_SHARE, CODE_AREA = 0.15, 100.0


class Floors:
    """Judges each quad of floor by the sag that it has kept at the end of any stage."""

    def __init__(self, mesh: Mesh, criteria: Criteria) -> None:
        self._mesh, self._criteria = mesh, criteria
        self._area = mesh.quad_area * mesh.members_of_kind("slab")[mesh.quad_member] * bool(mesh.grid_x)
        self._level = np.array([member.level for member in mesh.members], dtype=np.int64)[mesh.quad_member]
        self._limit = criteria.damaged_sag * np.array([m.span for m in mesh.members])[mesh.quad_member]
        self._torn = np.zeros(len(mesh.quads), dtype=bool)
        self.sag = np.zeros(len(mesh.quads))

    def note_sag(self, sag: Floats) -> None:
        self.sag = np.maximum(self.sag, sag)

    def note_torn(self, strips: Ints) -> None:
        self._torn |= np.isin(self._mesh.quad_strips, strips).any(axis=1)

    def fallen_share(self, present: Flags) -> float:
        return float(self._area @ ~present / max(self._area.sum(), 1e-30))

    def states(self, present: Flags) -> Ints:
        damaged = self._torn | ((self.sag > self._limit) & (self._area > 0))
        return np.where(present, np.where(damaged, DAMAGED, SOUND), COLLAPSED)

    def rows(self, present: Flags) -> list[dict[str, Any]]:
        states, rows = self.states(present), []
        for floor in range(1, len(self._mesh.levels)):
            area = self._area * (self._level == floor)
            rows.append(
                {
                    "floor": floor,
                    "area_m2": round(float(area.sum()), 6),
                    "damaged_area_m2": round(float(area @ (states != SOUND)), 6),
                    "collapsed_area_m2": round(float(area @ (states == COLLAPSED)), 6),
                    "limit_area_m2": round(min(CODE_SHARE * float(area.sum()), CODE_AREA), 6),
                }
            )
        return rows

    def judgement(self, present: Flags, is_collapse: bool) -> dict[str, Any]:
        """The collapsed area against the limit of EN 1991-1-7 and the user's own."""
        hit = [row for row in self.rows(present) if row["collapsed_area_m2"] > 0]
        largest = max((row["collapsed_area_m2"] for row in hit), default=0.0)
        confined = not hit or hit[-1]["floor"] - hit[0]["floor"] <= 1
        code = confined and all(row["collapsed_area_m2"] <= row["limit_area_m2"] for row in hit)
        own = self._criteria.lost_area_limit
        verdicts = {
            "passes_code": code and not is_collapse,
            "passes_own": None if own is None else largest <= own and not is_collapse,
        }
        return {
            "largest_area_m2": largest,
            "floors": len(hit),
            "own_limit_m2": own,
            **verdicts,
            "passes": False not in verdicts.values(),
        }
