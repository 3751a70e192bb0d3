"""Ways to put a case to femgen: a whole analysis, a slowly growing load, or a frame built by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from femgen.analysis.job import analyse
from femgen.analysis.solver import DAMPED, Settings
from femgen.analysis.standing import Standing
from femgen.arrays import Floats
from femgen.errors import FemgenError
from femgen.materials.section import Section
from femgen.mesh.build import build_mesh
from femgen.mesh.model import Member, Mesh
from femgen.opensees.solver import OpenSeesSolver
from femgen.results.record import Findings, Frame
from femgen.scenario.root import Scenario

MODELS = Path(__file__).parent.parent / "models"
# For cases that follow a structure past the product's own limits on deformation.
NO_LIMITS = {"support_rotation": "60 deg", "column_drift": 1.0, "column_shortening": 0.5}
HALVED = {"mesh.refinement": 2, "solver.step_factor": 0.5}


@dataclass
class Run:
    """An analysis, as its observer saw it."""

    mesh: Mesh
    findings: Findings = field(default_factory=lambda: Findings({}))
    frames: list[Frame] = field(default_factory=list)

    def progress(self, stage: str, fraction: float, text: str) -> None:
        pass

    def frame(self, frame: Frame) -> None:
        self.frames.append(frame)

    def checkpoint(self, findings: Findings) -> None:
        self.findings = findings

    def restart(self) -> None:
        self.frames.clear()

    @property
    def summary(self) -> dict[str, Any]:
        return self.findings.summary

    @property
    def member(self) -> dict[str, Any]:
        """The summary's row for the first member, which is the only one of a [member] scenario."""
        return self.summary["members"][self.mesh.members[0].name]

    def stage(self, name: str) -> dict[str, Any]:
        return next(stage for stage in self.summary["stages"] if stage["name"] == name)

    def history(self, stage: str, column: str) -> tuple[Floats, Floats]:
        table = self.findings.histories[stage]
        return table["time_s"], table[column]


def model(name: str, overrides: Mapping[str, Any] | None = None) -> Scenario:
    return Scenario.from_file(MODELS / f"{name}.toml").with_overrides(overrides or {})


def solve(scenario: Scenario, mesh: Mesh | None = None) -> Run:
    run = Run(mesh or build_mesh(scenario))
    run.findings = analyse(scenario, run.mesh, OpenSeesSolver, run)
    return run


def load_factor_at(mesh: Mesh, sag: float) -> float:
    """The multiple of its weight at which a mesh of fibre elements, loaded slowly, has sagged this far.

    Inertia carries it past a peak of resistance, so the answer never comes from a failure to converge.
    """
    standing = Standing(mesh, 1.0)
    load, mass = standing.gravity(0.0), standing.masses()[0]
    solver = OpenSeesSolver(mesh, Settings(False, 1e-5 * mesh.weight, np.zeros(len(mesh.lines), dtype=bool)))
    solver.promote(np.arange(len(mesh.lines)))
    solver.set_masses(mass, mass * mesh.line_length.min() ** 2 / 12)
    per_second, longest = 1e-3, 100.0
    factors, sags, step = [0.0], [0.0], longest
    while sags[-1] < sag:
        solver.set_load("weight", (factors[-1] + per_second * step) * load)
        if solver.step(step, DAMPED):
            factors.append(factors[-1] + per_second * step)
            sags.append(-solver.response().displacement[:, 2].min())
            step = min(step * min(2.0, 0.1 * sag / abs(sags[-1] - sags[-2])), longest)
        elif (step := step / 4) < 1e-5:
            raise FemgenError(f"The solver stopped at {factors[-1]:.3g} times the weight.")
    return float(np.interp(sag, sags[-2:], factors[-2:]))


def plane_frame(
    corners: Sequence[tuple[float, float]], section: Section, elements: int, pinned: bool
) -> Mesh:
    """Weightless members rigidly joined from corner (x, z) to corner, and held at the first and the last."""
    along = np.arange((len(corners) - 1) * elements + 1)
    x, z = (np.interp(along / elements, range(len(corners)), values) for values in zip(*corners, strict=True))
    points, lines = np.column_stack([x, 0 * x, z]), np.column_stack([along[:-1], along[1:]])
    chords = np.diff(points, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    fixed = np.tile([False, True, False, True, False, True], (len(points), 1))
    fixed[[0, -1]] = True, True, True, True, not pinned, True
    members = []
    for first in along[:-1:elements].tolist():
        kind = "column" if chords[first, 2] else "beam"
        name = f"{kind} {len(members) + 1}"
        members.append(Member(name, kind, 1, elements * lengths[first], (first, first + elements)))
    no_quads = np.zeros((0, 4), dtype=np.int64)
    return Mesh(
        points=points,
        fixed=fixed,
        point_load=np.zeros((len(points), 6)),
        point_mass=np.zeros(len(points)),
        lines=lines,
        line_depth_axis=np.cross(chords / lengths[:, None], (0, 1, 0)),
        line_offset=0 * lengths,
        line_section=np.zeros(len(lines), dtype=np.int64),
        line_member=along[:-1] // elements,
        line_mass=section.mass_per_length * lengths,
        line_weight=0 * lengths,
        quads=no_quads,
        quad_member=no_quads[:, 0],
        quad_strips=no_quads,
        quad_thickness=np.zeros(0),
        quad_mass=np.zeros(0),
        quad_weight=np.zeros(0),
        sections=(section,),
        members=tuple(members),
        load_direction=(1.0, 0.0, 0.0),
    )
