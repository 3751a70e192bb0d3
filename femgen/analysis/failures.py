"""What has failed, when and why; and whether that amounts to collapse."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femgen.analysis.criteria import FALL, JOINT_CRITERIA, Usage
from femgen.analysis.endings import Collapsed
from femgen.analysis.floors import Floors
from femgen.analysis.gauges import largest
from femgen.analysis.simulation import Simulation
from femgen.analysis.standing import Removal
from femgen.arrays import Flags, Ints
from femgen.scenario.analysis import Criteria

NONE = np.zeros(0, dtype=np.int64)
TAKEN_OUT = "taken out by the scenario"


@dataclass(frozen=True)
class Failure:
    stage: str
    time: float
    temperature: float
    reason: str


class Failures:
    """Takes failed parts out of the simulation, and keeps the record of them."""

    def __init__(self, simulation: Simulation, criteria: Criteria, stages: list[str]) -> None:
        self._simulation, self._criteria, self._stages = simulation, criteria, stages
        mesh = self._mesh = simulation.mesh
        self.floors = Floors(mesh, criteria)
        self.stage = stages[0]
        self.members: dict[int, Failure] = {}
        self.events: list[dict[str, Any]] = []
        self.line_time, self.quad_time = np.full(len(mesh.lines), np.nan), np.full(len(mesh.quads), np.nan)
        self.line_stage, self.quad_stage = np.full(len(mesh.lines), -1), np.full(len(mesh.quads), -1)
        self._torn: set[int] = set()
        self._in_panel = simulation.gauges.panel[mesh.line_member]

    def note(self, kind: str, member: int | None, text: str, time: float | None = None) -> None:
        """Add an event, by default at the present time."""
        name = None if member is None else self._mesh.members[member].name
        when = self._simulation.time if time is None else time
        text = text if name is None else f"{name}: {text}"
        self.events.append({"stage": self.stage, "time_s": when, "kind": kind, "member": name, "text": text})

    def is_due(self) -> bool:
        usage = self._simulation.usage
        return bool(usage.worst.max() >= 1 or usage.strips.max() >= 1)

    def take(self, before: Usage, dt: float) -> None:
        """Remove whatever has passed a criterion in the last step."""
        simulation, usage = self._simulation, self._simulation.usage
        failed = np.flatnonzero(usage.worst >= 1)
        was, now = before.members[:, failed], usage.members[:, failed]
        share = np.where(now >= 1, np.clip((1 - was) / np.maximum(now - was, 1e-12), 0, 1), np.inf)
        for member, criterion, part in zip(failed, share.argmin(axis=0), share.min(axis=0), strict=True):
            kind = "joint_failed" if criterion in JOINT_CRITERIA else "member_failed"
            if criterion == FALL and self._mesh.members[member].kind == "slab":
                kind = "floor_fell"
            self._fail(
                int(member), simulation.checks.reasons[criterion], kind, simulation.time - dt * (1 - part)
            )
        strips = np.flatnonzero(usage.strips >= 1)
        self.floors.note_torn(strips)
        for member in sorted(set(self._mesh.line_member[strips].tolist()) - self._torn):
            self._torn.add(member)
            self.note("panel_torn", member, "its bars ruptured or its concrete crushed in places")
        lines, quads = self._parts_of(failed)
        self._remove(np.union1d(lines, strips), quads, "lost its support")

    def take_out(self, members: Ints) -> None:
        """Remove members at the user's word. They weigh on nothing afterwards."""
        for member in members[self._simulation.standing.members[members]].tolist():
            self._fail(member, TAKEN_OUT, "removed", 0.0)
        self._remove(*self._parts_of(members), "lost its support", falls=False)

    def breach(self, quads: Ints) -> None:
        for member in np.unique(self._mesh.quad_member[quads]).tolist():
            if not any(
                e["kind"] == "breach" and e["member"] == self._mesh.members[member].name for e in self.events
            ):
                self.note("breach", member, "breached by the blast")
        self._remove(NONE, quads, "breached by the blast, or lost its support")

    def _fail(self, member: int, reason: str, kind: str, time: float) -> None:
        heat, mesh = self._simulation.heat, self._mesh
        hottest = largest(heat.steel[heat.line_group], mesh.line_member, len(mesh.members))[member]
        self.members[member] = Failure(self.stage, float(time), max(float(hottest), 20.0), reason)
        self.note(kind, member, reason, float(time))

    def _parts_of(self, members: Ints) -> tuple[Ints, Ints]:
        """Their lines and quads. A bay of floor takes its joists with it."""
        mesh = self._mesh
        lines: Flags = np.isin(mesh.line_member, members) & ~self._in_panel
        quads = np.flatnonzero(np.isin(mesh.quad_member, members))
        covered = np.zeros(len(mesh.points), dtype=bool)
        covered[mesh.quads[quads]] = True
        for joint in mesh.joints:
            covered[joint.points[1]] |= covered[joint.points[0]]
        outside = np.bincount(mesh.line_member, ~covered[mesh.lines].all(axis=1), len(mesh.members)) > 0
        return np.flatnonzero(lines | (mesh.members_of_kind("joist") & ~outside)[mesh.line_member]), quads

    def _remove(self, lines: Ints, quads: Ints, consequence: str, *, falls: bool = True) -> None:
        simulation = self._simulation
        removal = simulation.remove(lines, quads, falls=falls)
        self._stamp(removal)
        for member in removal.members.tolist():
            if member not in self.members:
                kind = "floor_fell" if self._mesh.members[member].kind == "slab" else "member_failed"
                self._fail(member, consequence, kind, simulation.time)
        if reason := self._collapse():
            raise Collapsed(reason)

    def _stamp(self, removal: Removal) -> None:
        self.line_time[removal.lines] = self.quad_time[removal.quads] = self._simulation.time
        self.line_stage[removal.lines] = self.quad_stage[removal.quads] = self._stages.index(self.stage)

    def _collapse(self) -> str | None:
        mesh, standing = self._mesh, self._simulation.standing
        if not mesh.grid_x:
            return f"the member failed: {next(iter(self.members.values())).reason}" if self.members else None
        fallen = self.floors.fallen_share(standing.quads)
        if fallen >= self._criteria.collapse_share:
            return (
                f"{fallen:.0%} of the floor area fell; {self._criteria.collapse_share:.0%} counts as collapse"
            )
        level = np.array([member.level for member in mesh.members])
        bearing = mesh.members_of_kind("column", "wall")
        for storey in np.unique(level[bearing]).tolist():
            if standing.members[bearing & (level == storey)].mean() < 0.5:
                return f"more than half of the columns and walls of storey {storey} are gone"
        return None if standing.lines.any() else "nothing is left standing"
