"""What linear lines follow without fibres: cracks under gravity, yield in twist, and a brace's shortening."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from femgen.analysis import cracking, job, linear
from femgen.analysis.gravity import standing_load
from femgen.analysis.plan import solver_settings
from femgen.analysis.relief import Relief
from femgen.analysis.solver import DAMPED, MOTION
from femgen.analysis.standing import Standing
from femgen.analysis.state import Mechanics
from femgen.materials.fibres import strip_capacities
from femgen.mesh.build import build_mesh
from femgen.opensees.solver import OpenSeesSolver

SLAB = {"thickness": "150 mm", "concrete": "C30/37", "rebar": {"bar": "10 mm", "spacing": "200 mm"}}
JOISTS = {"section": "IPE 270", "span": "x", "spacing": "2 m"}
FLOORS = {
    "slab": {},
    "on joists": {"joists": JOISTS},
    "composite": {"joists": JOISTS, "slab": SLAB | {"composite": True}},
}
BRACED = {
    "connections": "simple",
    "cladding": "frangible",
    "braces": {"section": "SHS 120x5", "bays": ["A1-B1", "A2-B2", "A1-A2", "C1-C2"]},
}
PLAIN = {"solver": {"strategy": "plain"}}


@pytest.fixture(scope="module")
def braced(building):
    scenario = building(**BRACED)
    mesh = build_mesh(scenario)
    settings = solver_settings(scenario, mesh)
    return mesh, settings, Mechanics(mesh, settings).at_rest(), np.ones(len(mesh.lines), dtype=bool)


@pytest.mark.parametrize("floor", FLOORS)
def test_a_linear_floor_sags_as_one_of_fibres(frame, monkeypatch, floor):
    def sag(tables=None):
        run = frame(tables, **FLOORS[floor])
        return run.stage("gravity")["peak_displacement_m"], run.summary["solver"]["fibre_lines"]

    true, _ = sag(PLAIN)
    assert sag() == (pytest.approx(true, rel=0.03), 0)
    monkeypatch.setattr(job, "crack", lambda *_: None)
    assert sag()[0] > 1.05 * true


@pytest.mark.parametrize("floor", ["slab", "composite"])
def test_cracked_sections_have_the_forces_of_opensees_fibres(building, floor):
    scenario = building(PLAIN, **FLOORS[floor])
    mesh = build_mesh(scenario)
    settings = solver_settings(scenario, mesh)
    solver = OpenSeesSolver(mesh, settings)
    solver.set_masses(*Standing(mesh, 1.0).masses())
    solver.set_load("weight", standing_load(mesh))
    assert solver.step(1e3, DAMPED)
    response, sections = solver.response(), cracking.CrackedSections(mesh, settings)
    ours = sections.forces(response.fibre_deformation, 0 * response.fibre_force)[sections.lines, :3]
    assert ours == pytest.approx(response.fibre_force[sections.lines, :3], abs=1e-6 * np.abs(ours).max())


def test_a_structure_that_cannot_stand_is_left_uncracked(braced):
    mesh, settings, *_ = braced
    unsupported = replace(mesh, fixed=np.zeros_like(mesh.fixed))
    assert cracking.crack(unsupported, settings, standing_load(mesh)) is None


@given(st.lists(st.floats(-4, 4), min_size=1, max_size=8))
def test_a_strip_is_elastic_plastic_in_twist(braced, twists):
    mesh, settings, rest, every = braced
    line = np.flatnonzero(mesh.members_of_kind("slab")[mesh.line_member])[0]
    capacity = strip_capacities(mesh.sections[mesh.line_section[line]])[1]
    stiffness = linear.line_stiffness(mesh, settings)[line, 5, 5]
    relief, last, torque = Relief(mesh, settings), 0.0, 0.0
    for twist in twists:
        shape = np.zeros_like(rest.displacement)
        shape[mesh.lines[line, 1], 3:] = twist * capacity / stiffness * mesh.line_axes[line, 0]
        relief.loads(replace(rest, displacement=shape), 1.0, DAMPED, every, 1.0)
        last, torque = twist, np.clip(torque + twist - last, -1, 1)
        assert twist - relief.forces()[line, 5] / capacity == pytest.approx(torque, abs=1e-9)
        assert not relief.commit(shape, DAMPED).any()


def test_a_twist_that_was_not_foreseen_shows_as_an_error(braced):
    mesh, settings, rest, every = braced
    line = np.flatnonzero(mesh.members_of_kind("slab")[mesh.line_member])[0]
    capacity = strip_capacities(mesh.sections[mesh.line_section[line]])[1]
    shape, relief = np.zeros_like(rest.displacement), Relief(mesh, settings)
    twist = 3 * capacity / linear.line_stiffness(mesh, settings)[line, 5, 5]
    shape[mesh.lines[line, 1], 3:] = twist * mesh.line_axes[line, 0]
    relief.loads(rest, 1.0, DAMPED, every, 1.0)
    assert relief.commit(shape, DAMPED)[line] == pytest.approx(2)


def test_a_brace_bowed_between_held_ends_pulls_as_its_arc_is_longer(braced):
    mesh, settings, rest, every = braced
    member = next(index for index, member in enumerate(mesh.members) if member.kind == "brace")
    lines, span, bow = np.flatnonzero(mesh.line_member == member), mesh.members[member].span, 0.03
    shape, axes = np.zeros_like(rest.displacement), mesh.line_axes[lines].mean(axis=0)
    along = np.arange(1, len(lines) + 1) / len(lines)
    shape[mesh.lines[lines, 1], :3] = bow * np.outer(np.sin(np.pi * along), axes[2])
    relief = Relief(mesh, settings)
    load = relief.loads(replace(rest, displacement=shape), 1e-3, MOTION, every, 1.0)["relief"]
    section = mesh.sections[mesh.line_section[lines[0]]]
    pull = section.parts[0].material.modulus * section.area * (np.pi * bow / (2 * span)) ** 2
    # Four straight pieces are 5 % short of the sine's extra length.
    assert -relief.forces()[lines, 0].mean() == pytest.approx(0.95 * pull, rel=0.01)
    assert load.sum(axis=0) == pytest.approx(0, abs=1e-6 * pull)
    assert (load * shape).sum() < 0


def test_braces_swing_in_a_blast_as_they_do_with_fibres(frame):
    blast = {"blast": {"tnt": "30 kg", "position": ["6 m", "-14 m", "1 m"]}}
    ours, true = (
        {name: row["peak_deflection_m"] for name, row in members.items() if row["kind"] == "brace"}
        for members in (frame(tables, **BRACED).summary["members"] for tables in (blast, blast | PLAIN))
    )
    assert ours == pytest.approx(true, rel=0.03)
