"""A restrained column snaps in a fire. Only the inertia of the floor then takes it past its limit."""

import pytest

from femgen.analysis import march, pace

FIRE = {
    "fire": {"curve": "standard", "duration": "30 min", "storey": 1, "compartment": "A1-B2"},
    "loads": {"dead": "6 kPa"},
    "mesh": {"size": "2.5 m"},
    "coatings": {"spray": {"like": "dense_cement_spray"}},
    "protection": {"all": {"coating": "spray", "thickness": "30 mm"}, "members": {"B1/1": "none"}},
}
FRAME = {"bays_x": "3 x 5 m", "bays_y": "1 x 5 m", "storeys": "1 x 4 m", "connections": "semi_rigid"}


@pytest.fixture(scope="module")
def burn(frame):
    def run(step_factor):
        summary = frame(FIRE | {"solver": {"step_factor": step_factor}}, columns="HEB 160", **FRAME).summary
        is_warned = any("within one long step" in warning for warning in summary["warnings"])
        return summary["members"]["B1/1"]["failure_time_s"], is_warned

    return run


@pytest.fixture(scope="module")
def closely(burn):
    return burn(0.5)[0]


@pytest.mark.parametrize("step_factor", [1.5, 1.81, 3])
def test_steps_shorten_ahead_of_the_snap(burn, closely, monkeypatch, step_factor):
    monkeypatch.setattr(march, "MOST_SNAPS", 0)
    assert burn(step_factor) == (pytest.approx(closely, rel=0.01), False)


@pytest.mark.parametrize("step_factor", [1.55, 1.9])
def test_a_snap_within_one_step_is_run_again_or_else_warned_of(burn, closely, monkeypatch, step_factor):
    monkeypatch.setattr(pace.Pace, "_steps_to_buckling", lambda *_: [float("inf")])
    assert burn(step_factor) == (pytest.approx(closely, rel=0.01), False)
    monkeypatch.setattr(march, "MOST_SNAPS", 0)
    time, is_warned = burn(step_factor)
    assert is_warned and time > 1.05 * closely
