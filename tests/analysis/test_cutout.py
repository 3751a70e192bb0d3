"""Solving a cut-out in OpenSees, and the rest apart, gives the answer of solving the whole."""

import numpy as np
import pytest

from femgen.opensees import cutout

LONG = {"bays_x": "12 x 5 m", "bays_y": "1 x 5 m", "storeys": "2 x 4 m", "connections": "rigid"}
COARSE = {"mesh": {"size": "2.5 m", "near_size": "2.5 m"}}
BRACED = {"connections": "simple", "foundations": "pinned"}
NEAR_BLAST = {"blast": {"tnt": "60 kg", "position": ["5 m", "-2.5 m", "2 m"]}}
FIRE = {
    "fire": {"curve": "standard", "duration": "20 min", "storey": 1, "compartment": "A1-B2"},
    "loads": {"dead": "6 kPa"},
    "coatings": {"spray": {"like": "dense_cement_spray"}},
    "protection": {"all": {"coating": "spray", "thickness": "30 mm"}, "members": {"B1/1": "none"}},
}


@pytest.fixture(autouse=True)
def any_size(monkeypatch):
    monkeypatch.setattr(cutout, "LEAST_LEFT_OUT", 0)


@pytest.fixture
def both(frame):
    """A run with a cut-out, and one of the whole."""

    def run(tables, tolerance=1e-4, **keys):
        solvers = ({"solver": {"tolerance": tolerance, "cutout_margin": each}} for each in ("6 m", "1 km"))
        cut, whole = (frame(COARSE | tables | solver, **LONG | keys) for solver in solvers)
        assert whole.summary["solver"]["cutout_steps"] == 0
        assert cut.summary["outcome"] == whole.summary["outcome"] != "unresolved"
        return cut, whole

    return run


def removal(*members):
    return {"stages": [{"kind": "removal", "members": list(members)}]}


def stayed_cut(run):
    return run.summary["solver"]["cutout_steps"] > 0.75 * run.summary["stages"][-1]["steps"]


def column(run, key):
    return {name: row[key] for name, row in run.summary["members"].items() if row.get(key) is not None}


@pytest.mark.parametrize("composite", [False, True])
def test_while_all_is_linear_the_two_parts_move_as_one(both, composite):
    slab = {"thickness": "200 mm", "concrete": "C30/37", "rebar": {"bar": "12 mm", "spacing": "150 mm"}}
    blast = {"blast": {"tnt": "20 kg", "position": ["20 m", "-25 m", "2 m"]}}
    cut, whole = both(blast, 1e-6, slab=slab | {"composite": composite}, connections="semi_rigid")
    assert stayed_cut(cut)
    assert cut.summary["solver"]["fibre_lines"] == 0
    (_, ours), (_, theirs) = (run.history("blast", "kinetic_J") for run in (cut, whole))
    assert ours == pytest.approx(theirs, abs=1e-3 * theirs.max())
    peaks = column(whole, "peak_deflection_m")
    assert column(cut, "peak_deflection_m") == pytest.approx(peaks, rel=1e-3, abs=1e-7)


def test_a_blast_that_yields_a_column_moves_every_member_as_far(both):
    cut, whole = both(NEAR_BLAST, storeys="1 x 4 m")
    assert stayed_cut(cut)
    assert whole.summary["members"]["B1/1"]["utilisation"] > 2
    peaks = column(whole, "peak_deflection_m")
    assert column(cut, "peak_deflection_m") == pytest.approx(peaks, rel=0.03, abs=2e-4)
    assert cut.stage("blast")["energy"]["error"] < 0.01


def test_a_lost_column_lets_the_floors_down_as_far(both):
    cut, whole = both(removal("B1/1") | {"loads": {"dead": "10 kPa"}})
    assert stayed_cut(cut)
    peak = whole.stage("removal")["peak_displacement_m"]
    assert cut.stage("removal")["peak_displacement_m"] == pytest.approx(peak, rel=0.01)
    assert np.abs(cut.frames[-1].displacement - whole.frames[-1].displacement)[:, :3].max() < 0.02 * peak


def test_a_fire_fails_the_same_members_at_the_same_time(both):
    cut, whole = both(FIRE, bays_x="14 x 5 m", storeys="1 x 4 m", columns="HEB 160", connections="semi_rigid")
    assert stayed_cut(cut)
    assert "B1/1" in column(whole, "failure_time_s")
    assert column(cut, "failure_time_s") == pytest.approx(column(whole, "failure_time_s"), rel=0.02)


def test_the_stand_in_does_not_hold_up_a_building_that_has_lost_its_bracing(both):
    braces = {"section": "SHS 200x8", "bays": ["A1-B1", "A1-A2", "M1-M2"]}
    tables = removal("brace A1-B1/1") | {"loads": {"dead": "13 kPa"}}
    cut, _ = both(tables, braces=braces, storeys="1 x 7 m", columns="HEB 140", **BRACED)
    assert cut.summary["solver"]["cutout_steps"] > 0
    assert cut.summary["outcome"] == "collapse"


def test_a_rim_left_far_out_of_balance_starts_the_run_again(both, monkeypatch):
    monkeypatch.setattr(cutout, "REPLAY_AT", 1e-6)
    cut, whole = both(removal("B1/1"))
    assert cut.summary["solver"]["replays"] > whole.summary["solver"]["replays"]
    assert cut.summary["members"] == whole.summary["members"]
    assert [each.stage for each in cut.frames].count("gravity") == 1
