"""The linear far field never changes the answer."""

import pytest

from femgen.analysis import near_field, promotion

SMALL = {"bays_x": "4 x 5 m", "bays_y": "1 x 5 m", "storeys": "1 x 4 m", "connections": "rigid"}
BLAST = {"blast": {"tnt": "60 kg", "position": ["5 m", "-2.5 m", "2 m"]}, "mesh": {"near_size": "2 m"}}
FIRE = {
    "fire": {"curve": "standard", "duration": "45 min", "storey": 1, "compartment": "A1-B2"},
    "loads": {"dead": "14 kPa"},
    "coatings": {"spray": {"like": "dense_cement_spray"}},
    "protection": {"all": {"coating": "spray", "thickness": "30 mm"}, "members": {"B1/1": "none"}},
}
PLAIN = {"solver": {"strategy": "plain"}}


def peak(run):
    return run.summary["members"]["B1/1"]["peak_deflection_m"]


def failures(run):
    return {
        name: row["failure_time_s"] for name, row in run.summary["members"].items() if row["failure_stage"]
    }


@pytest.fixture(scope="module")
def plain_blast(frame):
    return frame(BLAST | PLAIN, **SMALL)


@pytest.fixture(scope="module")
def adaptive_blast(frame):
    return frame(BLAST, **SMALL)


def test_a_blast_gives_the_peak_of_the_plain_strategy(adaptive_blast, plain_blast):
    solver = adaptive_blast.summary["solver"]
    assert 0 < solver["fibre_lines"] < solver["lines"] == plain_blast.summary["solver"]["fibre_lines"]
    assert plain_blast.summary["members"]["B1/1"]["utilisation"] > 2
    assert peak(adaptive_blast) == pytest.approx(peak(plain_blast), rel=0.03)
    assert adaptive_blast.summary["outcome"] == plain_blast.summary["outcome"]


def test_the_same_input_gives_the_same_numbers(frame, adaptive_blast):
    again = frame(BLAST, **SMALL)
    assert again.summary["members"] == adaptive_blast.summary["members"]
    assert (again.frames[-1].displacement == adaptive_blast.frames[-1].displacement).all()


def test_a_linear_part_that_is_overloaded_unforeseen_is_run_again(frame, plain_blast, monkeypatch):
    monkeypatch.setattr(near_field, "KICKS", (1e9, 1e9))
    monkeypatch.setattr(promotion, "FORESEEN", float("inf"))
    monkeypatch.setattr(promotion, "OVERSHOOT", 1.01)
    run = frame(BLAST, **SMALL)
    assert run.summary["solver"]["replays"] >= 1
    assert peak(run) == pytest.approx(peak(plain_blast), rel=0.03)
    assert [each.stage for each in run.frames].count("gravity") == 1


def test_a_fire_fails_the_same_members_at_the_same_time(frame):
    adaptive, plain = frame(FIRE, **SMALL), frame(FIRE | PLAIN, **SMALL)
    assert "B1/1" in failures(plain)
    assert failures(adaptive) == pytest.approx(failures(plain), rel=0.02)
    assert adaptive.summary["outcome"] == plain.summary["outcome"]


def worst(run, kind):
    return max(row["utilisation"] for row in run.summary["members"].values() if row["kind"] == kind)


@pytest.mark.parametrize("dead", ["3 kPa", "5 kPa"])
def test_a_thin_slab_is_not_held_up_by_an_arch_that_has_sunk(frame, dead):
    slab = {"thickness": "100 mm", "concrete": "C30/37", "rebar": {"bar": "6 mm", "spacing": "300 mm"}}
    keys = {"bays_x": "3 x 6 m", "bays_y": "3 x 6 m", "storeys": "1 x 4 m", "slab": slab}
    ours, true = (
        frame({"loads": {"dead": dead}} | tables, columns="HEB 300", girders="IPE 500", **keys).stage(
            "gravity"
        )
        for tables in ({}, PLAIN)
    )
    # With small rotations these sags come out at 0.7 and 0.35 of the true ones.
    assert ours["peak_displacement_m"] == pytest.approx(true["peak_displacement_m"], rel=0.1)


@pytest.mark.parametrize(("kind", "top", "dead"), [("column", "4 x 20 mm", 9), ("girder", "2 x 12 mm", 5)])
def test_bars_that_yield_in_a_concrete_frame_are_seen(frame, kind, top, dead):
    sections = {
        "c": {
            "size": "400 x 400 mm",
            "concrete": "C30/37",
            "bars": {"top": "3 x 20 mm", "bottom": "3 x 20 mm"},
        },
        "b": {"size": "300 x 500 mm", "concrete": "C30/37", "bars": {"top": top, "bottom": "4 x 20 mm"}},
    }
    tables = {"sections": sections, "loads": {"dead": f"{dead} kPa"}}
    ours, true = (worst(frame(each, columns="c", girders="b"), kind) for each in (tables, tables | PLAIN))
    assert true > 1.2
    assert ours == pytest.approx(true, rel=0.1)
