"""What an analysis will do: its stages, and how the solver is set up for them."""

import numpy as np

from femgen.analysis.solver import Settings
from femgen.arrays import Ints
from femgen.errors import InputError
from femgen.fire.exposure import heated_lines
from femgen.materials.resistance import squash_load
from femgen.mesh.model import Mesh
from femgen.scenario.analysis import Stage
from femgen.scenario.root import Scenario
from femgen.structure.lookup import find_member, standard_removals

FEW_LINES = 150  # a model with no more has fibres throughout


def stages(scenario: Scenario) -> dict[str, Stage]:
    """The stages in order, by name. A kind that comes again is numbered: "removal 2"."""
    listed = list(scenario.stages or ())
    if scenario.stages is None:
        listed += [Stage(kind="blast")] if scenario.blast or scenario.impact else []
        listed += [Stage(kind="fire")] if scenario.fire else []
    kinds = [stage.kind for stage in listed]
    if scenario.fire and scenario.fire.cooling and "fire" in kinds and "cooling" not in kinds:
        listed.insert(kinds.index("fire") + 1, Stage(kind="cooling"))
    named = {"gravity": Stage(kind="gravity")}
    for stage in listed:
        if stage.kind != "gravity":
            repeats = sum(earlier.kind == stage.kind for earlier in named.values())
            named[f"{stage.kind} {repeats + 1}" if repeats else stage.kind] = stage
    return named


def members_to_remove(mesh: Mesh, stage: Stage) -> Ints:
    """The members that a removal stage names, or those at its standard location."""
    names = stage.members
    if stage.location is not None:
        place = stage.location.replace("_", " ")
        cases = standard_removals(mesh)
        if (names := cases.get(f"{place}, storey {stage.storey}", ())) == ():
            raise InputError(
                f'stages: location = "{stage.location}" with storey = {stage.storey} is not a standard '
                "case of this building. Name the members instead, or choose from: "
                f"{'; '.join(cases) or 'none'}."
            )
    return np.array([find_member(mesh, name, "stages.members") for name in names], dtype=np.int64)


def has_far_field(scenario: Scenario, mesh: Mesh) -> bool:
    return scenario.solver.strategy != "plain" and bool(mesh.grid_x) and len(mesh.lines) > FEW_LINES


def solver_settings(scenario: Scenario, mesh: Mesh) -> Settings:
    options, is_building = scenario.solver, bool(mesh.grid_x)
    loads = np.concatenate([mesh.line_weight, mesh.quad_weight, np.abs(mesh.point_load[:, :3]).ravel()])
    # In a large building a share of the whole weight would hide what happens to one member.
    scale = min(loads.sum(), 500 * loads.max()) * (1.0 if is_building else 0.1)
    # A member that carries next to nothing is judged by its strength.
    scale = max(scale, 1e-3 * max(squash_load(section) for section in mesh.sections))
    has_fire = "fire" in stages(scenario)
    return Settings(
        plain=options.strategy == "plain",
        force_tolerance=options.tolerance * float(scale),
        heated=heated_lines(scenario, mesh) if has_fire else np.zeros(len(mesh.lines), dtype=bool),
        fineness=1 if is_building or len(mesh.quads) else 2,
        hardening=options.hardening,
        steel_branches=options.steel_branches,
        concrete_branches=options.concrete_branches,
        tension_stiffening=options.tension_stiffening,
        cutout_margin=options.cutout_margin,
        force_scale=float(scale),
    )
