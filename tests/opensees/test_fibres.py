"""The two kinds of fibre element, and the steadied tangent, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from femgen import Scenario
from femgen.analysis.linear import line_rigidities
from femgen.analysis.solver import DAMPED, Settings
from femgen.analysis.standing import Standing
from femgen.mesh.build import build_mesh
from femgen.opensees.solver import OpenSeesSolver

LENGTH = 6.0


@pytest.fixture(scope="module")
def mast():
    """A weightless cantilever, its tip, and a solver for it with these settings."""
    member = {"section": "SHS 100x5", "steel": "S355", "length": f"{LENGTH} m", "ends": "cantilever"}
    mesh = build_mesh(Scenario(member=member | {"self_weight": False}))
    usual = Settings(False, 1e-3, np.zeros(len(mesh.lines), dtype=bool))

    def make(**settings):
        solver = OpenSeesSolver(mesh, replace(usual, **settings))
        solver.set_masses(*Standing(mesh, 1.0).masses())
        return solver

    return mesh, mesh.members[0].ends[1], line_rigidities(mesh, usual)[0], make


def tip_after(solver, mesh, tip, force, dt=1e4):
    load = np.zeros((len(mesh.points), 3))
    load[tip] = force
    solver.set_load("tip", load)
    assert solver.step(dt, DAMPED)
    return solver.response().displacement[tip, :3]


def test_only_large_rotations_draw_the_tip_in_and_they_can_be_given_later(mast):
    mesh, tip, rigidity, make = mast
    solver, lines, push, along = make(), np.arange(len(mesh.lines)), mesh.load_direction, mesh.line_axes[0, 0]
    deflection = 0.1
    force = 3 * rigidity.about_y * deflection / LENGTH**3 * np.array(push)
    solver.promote(lines, large_rotations=False)
    moved = tip_after(solver, mesh, tip, force)
    assert (moved @ push, moved @ along) == pytest.approx((deflection, 0), abs=1e-6)
    forces = solver.response().fibre_force

    solver.promote(lines)
    moved = tip_after(solver, mesh, tip, force)
    assert (moved @ push, moved @ along) == pytest.approx(
        (deflection, -0.6 * deflection**2 / LENGTH), rel=0.01
    )
    assert solver.response().fibre_force[:, 1:5] == pytest.approx(forces[:, 1:5], rel=0.01, abs=1e-3)


@pytest.mark.parametrize("first_pull", [0.0, 0.9])
@pytest.mark.parametrize("increase", [1.0, 1.2])
def test_a_steadied_tangent_leaves_the_strength_as_it_is(mast, first_pull, increase):
    mesh, tip, rigidity, make = mast
    steel, along, hardening = mesh.sections[0].parts[0].material, mesh.line_axes[0, 0], 0.05
    solver = make(hardening=hardening, force_tolerance=1.0)
    tip_after(solver, mesh, tip, first_pull * steel.yield_strength * mesh.sections[0].area * along)
    solver.promote(np.arange(len(mesh.lines)))
    solver.set_strength_factors({steel: increase})
    at_yield = increase * steel.yield_strength / steel.modulus
    moved = tip_after(solver, mesh, tip, 1.1 * rigidity.axial * at_yield * along)
    assert moved @ along == pytest.approx(LENGTH * at_yield * (1 + 0.1 / hardening), rel=1e-4)
    assert bool(solver._domain.elements._steadied) == bool(first_pull)
