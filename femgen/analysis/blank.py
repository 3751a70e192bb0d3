"""The summary of a run that has not started. It is quick to import, as the parent process writes it."""

from typing import Any

import numpy as np

from femgen.analysis import plan
from femgen.analysis.assumptions import analysis_assumptions
from femgen.analysis.floors import Floors
from femgen.mesh.model import Mesh
from femgen.scenario.root import Scenario

Row = dict[str, Any]


def blank_summary(scenario: Scenario, mesh: Mesh) -> Row:
    """The summary before anything is solved."""
    sections = dict(zip(mesh.line_member.tolist(), mesh.line_section.tolist(), strict=True))
    members = {
        member.name: {
            "kind": member.kind,
            "section": mesh.sections[sections[index]].name if index in sections else None,
            "level": member.level,
            "peak_deflection_m": 0.0,
            "residual_deflection_m": 0.0,
            "coating_lost_fraction": 0.0,
            "peak_temperature_C": 20.0,
            "failure_stage": None,
            "failure_time_s": None,
            "failure_temperature_C": None,
            "failure_reason": None,
        }
        for index, member in enumerate(mesh.members)
    }
    return {
        "title": scenario.title,
        "outcome": "unresolved",
        "outcome_reason": "the analysis has not finished",
        "weight_N": mesh.weight,
        "base_reaction_N": None,
        "stages": [waiting_stage(name) for name in plan.stages(scenario)],
        "members": members,
        "floors": Floors(mesh, scenario.criteria).rows(np.ones(len(mesh.quads), dtype=bool)),
        "events": [],
        "assumptions": [*mesh.assumptions, *analysis_assumptions(scenario, mesh)],
        "warnings": list(mesh.warnings),
    }


def waiting_stage(name: str) -> Row:
    return {"name": name, "completed": False, "peak_displacement_m": 0.0, "wall_time_s": 0.0}
