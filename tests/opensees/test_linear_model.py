"""The linear model that follows a building outside its cut-out, against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from femgen import Scenario
from femgen.analysis.linear import joint_points, line_rigidities
from femgen.analysis.solver import DAMPED, Scheme, Settings
from femgen.analysis.standing import Standing
from femgen.mesh.build import build_mesh
from femgen.opensees.condensation import Condensation
from femgen.opensees.linear_model import Kinematics, LinearModel
from femgen.opensees.reach import Reach

LENGTH = 8.0
UNDAMPED = Scheme(0.5, 0.25, follows_motion=True)


@pytest.fixture(scope="module")
def strut():
    """A pinned strut's mesh, its linear model, its Euler load as a vector, and its period when unloaded."""
    member = {"section": "SHS 100x5", "steel": "S355", "length": f"{LENGTH} m", "axial_load": "1 N"}
    mesh = build_mesh(Scenario(member=member))
    settings = Settings(False, 1.0, np.zeros(len(mesh.lines), dtype=bool))
    rigidity, masses = line_rigidities(mesh, settings)[0].about_y, Standing(mesh, 1.0).masses()

    def model(tolerance):
        return LinearModel(mesh, Condensation(mesh, settings), np.column_stack(masses), tolerance)

    period = 2 * LENGTH**2 / np.pi * np.sqrt(mesh.line_mass.sum() / LENGTH / rigidity)
    return mesh, model, mesh.point_load.ravel() * np.pi**2 * rigidity / LENGTH**2, period


def at_rest(mesh):
    return Kinematics(*np.zeros((3, 6 * len(mesh.points))))


def test_a_strut_bows_as_its_thrust_nears_the_euler_load_and_is_refused_past_it(strut):
    mesh, make, euler, _ = strut
    push = np.zeros((len(mesh.points), 6))
    push[:, :3] = 100 * np.outer(np.sin(np.pi * mesh.points[:, 2] / LENGTH), mesh.load_direction)

    def bow(share):
        model = make(1e-3)
        moved = [
            model.step(at_rest(mesh), share * euler + k * push.ravel(), 0.0, 1e3, DAMPED) for k in (0, 1)
        ]
        return moved[1] and np.abs(moved[1].displacement - moved[0].displacement).reshape(-1, 6)[:, :2].max()

    assert bow(0.6) / bow(0.0) == pytest.approx(1 / (1 - 0.6), rel=0.01)
    assert bow(1.2) is None


def test_a_strut_swings_undamped_at_its_loaded_period_even_on_an_old_factorisation(strut):
    mesh, make, euler, period = strut
    load, loaded_period, count = 0.3 * euler, period / np.sqrt(1 - 0.3), 100
    dt = loaded_period / count
    bowed = make(1e-3).step(at_rest(mesh), load, 0.0, 1e3, DAMPED).displacement
    speed = np.zeros((len(mesh.points), 6))
    speed[:, :3] = np.outer(np.sin(np.pi * mesh.points[:, 2] / LENGTH), mesh.load_direction)
    # The tolerance passes any first solution, and the factorisation knows nothing of the thrust.
    model, motion = make(1e9), Kinematics(bowed, speed.ravel(), 0 * bowed)
    model.step(at_rest(mesh), 0 * load, 0.0, dt, UNDAMPED)
    for _ in range(3 * count):
        motion = model.step(motion, load, 0.0, dt, UNDAMPED)
    assert motion.velocity @ speed.ravel() / (speed**2).sum() == pytest.approx(1.0, abs=0.01)


@pytest.fixture(scope="module")
def office(building):
    mesh = build_mesh(building(bays_x="4 x 6 m"))
    return mesh, Reach(mesh)


@given(st.data(), st.floats(1, 20))
def test_a_cutout_holds_its_lines_and_their_neighbours_and_cuts_no_joint_or_column(office, data, margin):
    mesh, reach = office
    line = data.draw(st.integers(0, len(mesh.lines) - 1))
    inside = reach.within(margin, reach.points_of(np.arange(len(mesh.lines)) == line))
    assert inside[mesh.lines[np.isin(mesh.lines, mesh.lines[line]).any(axis=1)]].all()
    assert not (inside[joint_points(mesh)].sum(axis=1) == 1).any()
    apart = np.linalg.norm(mesh.points[:, :2] - mesh.points[mesh.lines[line, 0], :2], axis=1)
    assert apart[inside].max() < margin + 2 * mesh.line_length.max()
    if mesh.members[mesh.line_member[line]].kind == "column":
        assert inside[apart < 0.1].all()
