"""The summary, fields and histories of an analysis. docs/results.md lists their keys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femgen.analysis import plan
from femgen.analysis.blank import Row, blank_summary, waiting_stage
from femgen.analysis.energy import WARNING_ERROR
from femgen.analysis.failures import TAKEN_OUT
from femgen.analysis.floors import SOUND
from femgen.analysis.gauges import largest
from femgen.analysis.local_buckling import slender_sections
from femgen.analysis.march import March
from femgen.analysis.recorder import StageRecord
from femgen.arrays import Floats
from femgen.blast.applied import BlastLoad
from femgen.blast.limits import damage_level
from femgen.coating.loss import CoatingState
from femgen.fire.exposure import Heating
from femgen.mesh.model import Mesh
from femgen.results.record import Findings
from femgen.scenario.root import Scenario

REACTION_ERROR = 1e-3
KEY_MEMBERS = 4


@dataclass
class Knowledge:
    """What an analysis has found out, besides what its steps recorded."""

    scenario: Scenario
    mesh: Mesh
    stages: list[str]
    load: BlastLoad | None
    coating: CoatingState
    replays: int = 0
    reaction: float | None = None
    heating: Heating | None = None
    heating_time: float = 0.0
    ending: tuple[str, str] | None = None  # an early one: the outcome and its reason


def findings(known: Knowledge, march: March, *, is_last: bool) -> Findings:
    summary = blank_summary(known.scenario, known.mesh)
    simulation, failures, records = march.simulation, march.failures, march.recorder.stages
    if is_last:
        summary["outcome"], summary["outcome_reason"] = known.ending or _outcome(march)
    _fill_members(list(summary["members"].values()), known, march)
    summary |= {
        "base_reaction_N": known.reaction,
        "stages": [*map(_stage_row, records), *map(waiting_stage, known.stages[len(records) :])],
        "floors": failures.floors.rows(simulation.standing.quads),
        "skipped_stages": [name for name in plan.stages(known.scenario) if name not in known.stages],
        "events": failures.events,
        "periods_s": march.periods,
        "coating_patches": list(known.coating.patches),
        "solver": {
            "strategy": known.scenario.solver.strategy,
            "unknowns": simulation.solver.unknowns,
            "lines": len(known.mesh.lines),
            "fibre_lines": int(simulation.fibre.sum()),
            "refused_steps": march.refusals,
            "replays": known.replays,
            "cutout_steps": len(simulation.solver.rim_unbalances),
            "rim_unbalance_N": max(simulation.solver.rim_unbalances, default=0.0),
            "heating_time_s": known.heating_time,
        },
    }
    if known.mesh.grid_x and summary["outcome"] != "unresolved":
        summary["lost_area"] = failures.floors.judgement(
            simulation.standing.quads, summary["outcome"] == "collapse"
        )
    for source in (known.load, known.coating, known.heating):
        if source is not None:
            summary["assumptions"] += source.assumptions
            summary["warnings"] += source.warnings
    if known.load is not None:
        summary["blast"] = known.load.report
        if known.scenario.member is not None and is_last:
            from femgen.blast.member import member_check

            if check := member_check(known.scenario, known.mesh):
                summary["sdof"] = check
                summary["warnings"] += check.get("warnings", [])
    summary["warnings"] = list(dict.fromkeys([*summary["warnings"], *_warnings(known, march)]))
    histories = {r.name: r.history(_key_members(known, march, r)) for r in records if r.name != "gravity"}
    return Findings(summary, _fields(known, march), histories)


def _stage_row(record: StageRecord) -> Row:
    row = {
        "name": record.name,
        "completed": record.completed,
        "peak_displacement_m": record.peak_displacement,
        "wall_time_s": record.wall_time,
        "solver_time_s": record.solver_time,
        "duration_s": record.duration,
        "steps": record.steps,
    }
    return row | {"energy": record.energy} if record.energy else row


def _outcome(march: March) -> tuple[str, str]:
    failures, standing = march.failures, march.simulation.standing
    failed = sum(failure.reason != TAKEN_OUT for failure in failures.members.values())
    is_damaged = (failures.floors.states(standing.quads) != SOUND).any()
    if not (failed or is_damaged):
        other = "other " if failures.members else ""
        is_building = bool(march.simulation.mesh.grid_x)
        return (
            "stands",
            f"no {other}member failed and no floor is damaged"
            if is_building
            else "it met no criterion of failure",
        )
    harm = [f"{failed} member{'s' * (failed > 1)} failed"] * bool(failed) + [
        "a floor or wall is damaged"
    ] * bool(is_damaged)
    return "local_failure", " and ".join(harm) + "; the rest came to rest"


def _fill_members(rows: list[Row], known: Knowledge, march: March) -> None:
    mesh, recorder = known.mesh, march.recorder
    utilisation = largest(recorder.peak_utilisation, mesh.line_member, len(rows))
    columns = {
        "coating_lost_fraction": known.coating.member_lost_fraction,
        "coating_demand": known.coating.member_demand,
        "peak_temperature_C": np.maximum(largest(recorder.peak_temperature, mesh.line_member, len(rows)), 20),
        "utilisation": utilisation,
    }
    blast = next((record for record in recorder.stages if record.name == "blast"), None)
    if blast is not None:
        columns["peak_deflection_m"], columns["residual_deflection_m"] = (
            blast.peak_deflection,
            blast.deflection,
        )
        columns["support_rotation_rad"] = march.simulation.gauges.rotation(blast.peak_deflection)
    for key, values in columns.items():
        for row, value in zip(rows, values.tolist(), strict=True):
            row[key] = value
    for member, failure in march.failures.members.items():
        rows[member] |= {
            "failure_stage": failure.stage,
            "failure_time_s": 0.0 if failure.stage == "gravity" else failure.time,
            "failure_temperature_C": failure.temperature,
            "failure_reason": failure.reason,
        }
    if blast is not None:
        _grade_blast_damage(rows, mesh, blast)


def _grade_blast_damage(rows: list[Row], mesh: Mesh, blast: StageRecord) -> None:
    is_steel = np.zeros(len(rows), dtype=bool)
    is_steel[mesh.line_member] = np.array([section.is_steel for section in mesh.sections])[mesh.line_section]
    yielded = largest(blast.peak_demand, mesh.line_member, len(rows)) > 1
    # What springs back is the elastic deflection.
    ductility = blast.peak_deflection / np.maximum(blast.peak_deflection - blast.deflection, 1e-9)
    ductility = np.where(yielded, np.maximum(ductility, 1.001), 1.0)
    for row, steel, ratio in zip(rows, is_steel.tolist(), ductility.tolist(), strict=True):
        level = damage_level(row["kind"], steel, row["support_rotation_rad"], ratio)
        failed = row["failure_stage"] == "blast" and level != "blowout"
        row["damage_level"] = "hazardous" if failed else level


def _key_members(known: Knowledge, march: March, record: StageRecord) -> dict[str, int]:
    """Those that failed first in the stage, then those that lost coating, then those that bent most."""
    failed = [member for member, failure in march.failures.members.items() if failure.stage == record.name]
    lost = known.coating.member_lost_fraction
    stripped = [member for member in np.argsort(-lost, kind="stable")[:2].tolist() if lost[member] > 0]
    bent = np.argsort(-record.peak_deflection, kind="stable")[:2].tolist()
    chosen = list(dict.fromkeys([*failed[:2], *stripped, *bent]))[:KEY_MEMBERS]
    return {known.mesh.members[member].name: member for member in chosen}


def _fields(known: Knowledge, march: March) -> dict[str, Floats]:
    failures, load, coating = march.failures, known.load, known.coating
    fields: dict[str, Any] = {
        "line_peak_temperature": march.recorder.peak_temperature,
        "line_peak_utilisation": march.recorder.peak_utilisation,
        "line_removal_time": failures.line_time,
        "line_removal_stage": failures.line_stage,
        "quad_removal_time": failures.quad_time,
        "quad_removal_stage": failures.quad_stage,
        "quad_sag": failures.floors.sag,
        "quad_state": failures.floors.states(march.simulation.standing.quads),
        "coating_left": coating.left,
        "coating_lost": coating.lost,
        "coating_demand": coating.demand,
    }
    if load is not None:
        names = ("line_pressure", "line_impulse", "quad_pressure", "quad_impulse")
        fields |= {name: getattr(load, name) for name in names}
    return fields


def _warnings(known: Knowledge, march: March) -> list[str]:
    warnings, weight = [], known.mesh.weight
    harm = any(
        event["stage"] == "gravity" and event["kind"] != "unresolved" for event in march.failures.events
    )
    if harm:
        warnings.append("The structure is unsound under gravity alone. Check its sections and loads first.")
    elif known.reaction is not None:
        if abs(known.reaction - weight) > REACTION_ERROR * weight + march.simulation.settings.force_tolerance:
            warnings.append(
                f"The reactions ({known.reaction:.6g} N) differ from the weight ({weight:.6g} N)."
            )
        if not march.periods:
            warnings.append(
                "No natural period was found, so there is no damping. "
                "The structure may be unstable under gravity."
            )
    if slender := slender_sections(known.mesh):
        warnings.append(
            f"Class 4 when cold: {', '.join(slender)}. The whole section is taken to act, "
            "with no effective widths, so its resistance is overestimated."
        )
    for record in march.recorder.stages:
        if record.energy and record.energy["error"] > WARNING_ERROR:
            warnings.append(
                f"The energy balance of the {record.name} stage is out by {record.energy['error']:.0%}. "
                "Run again with solver.step_factor = 0.5 before relying on it."
            )
    if march.missed_snap:
        warnings.append(
            "A column buckled within one long step, so what it carried came down too gently. "
            "Run again with solver.step_factor = 0.5 before relying on it."
        )
    if known.ending and known.ending[0] == "unresolved":
        warnings.append(f"Unresolved: {known.ending[1]}.")
    elif known.ending and known.mesh.grid_x:
        warnings.append("The analysis stopped when collapse was reached, so more may fall than is shown.")
    return warnings
