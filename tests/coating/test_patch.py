"""Patches under motions whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from femgen.coating import patch
from femgen.coating.law import Law
from femgen.coating.patch import CAUSES, Drive, Options, Patches, bounds, elastic_demand, respond
from femgen.materials.coating import BONDS

CEMENT = BONDS["cement"]
MASS = 450 * 0.035
UNDAMPED = Options(damping=0.0)
AWAY, ALONG = np.array([-1.0, 0, 0]), np.array([0, 1.0, 0])


def shake(times, velocity, pressure=0.0, options=UNDAMPED, bond=CEMENT, retention=0.0, **keywords):
    """`velocity` is the steel's, (times, 3, patches)."""
    count = velocity.shape[2]
    one = np.ones(count)
    patches = Patches(Law.of([bond] * count), MASS * one, retention * one, 0.01 * one)
    acceleration = np.diff(velocity, axis=0) / np.diff(times)[:, None, None]
    drive = Drive(times, acceleration, pressure + 0 * acceleration[:, 0], 0 * velocity[:, 0], velocity[0])
    return respond(patches, drive, options, **keywords), patches, drive


def jolt(direction, speeds, duration=0.004, **keywords):
    times = np.linspace(0, duration, 81)
    return shake(times, np.tile(np.outer(direction, speeds), (81, 1, 1)), **keywords)[0]


@pytest.mark.parametrize(
    ("direction", "energy", "rounded", "cause"),
    [(AWAY, CEMENT.normal_energy, 2.1, "pulled off"), (ALONG, CEMENT.shear_energy, 3.1, "sheared off")],
)
def test_a_sudden_velocity_strips_when_its_energy_exceeds_the_toughness(direction, energy, rounded, cause):
    critical = np.sqrt(2 * energy / MASS)
    assert critical == pytest.approx(rounded, abs=0.05)
    response = jolt(direction, critical * np.array([0.3, 0.6, 0.9, 0.98, 1.02, 3]))
    assert response.demand == pytest.approx([0.3, 0.6, 0.9, 0.98, 1, 1], rel=0.012)
    assert list(response.demand >= 1) == [False] * 4 + [True] * 2
    assert CAUSES[response.cause[-1]] == cause


@pytest.mark.parametrize("degrees", [20, 45, 70])
def test_a_slanting_velocity_strips_at_the_benzeggagh_kenane_energy(degrees):
    """With one stiffness for both modes the patch moves in a straight line, so the mix of modes is fixed."""
    bond, angle = (
        replace(CEMENT, shear_stiffness=CEMENT.normal_stiffness, shear_energy=150.0),
        np.radians(degrees),
    )
    energy = bond.normal_energy + (bond.shear_energy - bond.normal_energy) * np.sin(angle) ** 4
    speeds = np.sqrt(2 * energy * np.array([0.99, 1.01]) / MASS)
    response = jolt(AWAY * np.cos(angle) + ALONG * np.sin(angle), speeds, 0.01, bond=bond, substep=0.05)
    assert list(response.demand >= 1) == [False, True]


def test_a_slowly_growing_pull_strips_at_strength_over_mass():
    times = np.linspace(0, 0.1, 101)
    peaks = CEMENT.normal_strength / MASS * np.array([0.97, 1.05])
    velocity = (times**2 / 0.2)[:, None, None] * np.outer(AWAY, peaks)
    assert list(shake(times, velocity, options=Options())[0].demand >= 1) == [False, True]


def test_steel_that_runs_into_its_coat_throws_it_only_if_it_rebounds():
    critical = np.sqrt(2 * CEMENT.normal_energy / MASS)
    assert jolt(-AWAY, [5 * critical]).demand[0] == 0
    assert jolt(-AWAY, [critical], options=Options(0.5, 0.0)).demand[0] == pytest.approx(0.5, rel=0.02)


def test_pressure_holds_the_front_coat_on_the_steel_it_drives():
    times = np.linspace(0, 0.005, 51)
    pressure = 10e6 * np.maximum(1 - (times[1:] - 5e-5) / 1e-3, 0)[:, None]
    speed = np.concatenate([[0], np.cumsum(pressure) * 1e-4]) / 600
    velocity = speed[:, None, None] * AWAY[:, None]
    assert shake(times, velocity, pressure)[0].demand[0] < 1e-9
    assert shake(times, velocity)[0].demand[0] == 1


def test_a_stronger_bond_needs_more_energy_in_proportion():
    critical = np.sqrt(2 * CEMENT.normal_energy / MASS)
    assert jolt(AWAY, [1.5 * critical], bond=CEMENT.scaled(4)).demand[0] == pytest.approx(0.75, rel=0.01)


def test_a_lower_critical_damage_strips_sooner():
    onset = CEMENT.normal_strength / np.sqrt(CEMENT.normal_stiffness * MASS)
    response = jolt(AWAY, [0.98 * onset, 1.02 * onset], options=Options(0, 0, critical_damage=0.01))
    assert list(response.demand >= 1) == [False, True]


def test_anchors_add_their_plastic_work():
    critical = np.sqrt(2 * (CEMENT.normal_energy + 0.95 * 20e3 * 0.01) / MASS)
    response = jolt(AWAY, critical * np.array([0.7, 0.98, 1.02]), 0.02, retention=20e3)
    assert response.demand == pytest.approx([0.7, 0.98, 1], rel=0.015)
    assert list(response.demand >= 1) == [False, False, True]


def test_a_debonded_coat_slides_against_coulomb_friction():
    """The anchors' work is their traction times a slide of (m v²/2 - G) / (traction + mu p)."""
    retention, pressure, speed, travel = 2e3, 200e3, 10.0, 0.01
    response = jolt(ALONG, [speed], 0.004, retention=retention, pressure=pressure)
    slide = (MASS * speed**2 / 2 - CEMENT.shear_energy) / (retention + CEMENT.friction * pressure)
    capacity = 0.95 * retention * travel
    work = response.demand[0] ** 2 * (CEMENT.shear_energy + capacity) - CEMENT.shear_energy
    # Friction builds up with damage over the first millimetre, which lengthens the slide by about that.
    assert slide < work / retention + 0.05 * travel < slide + 1.4e-3
    smooth = replace(CEMENT, friction=0.0)
    assert jolt(ALONG, [speed], retention=retention, pressure=pressure, bond=smooth).demand[0] == 1


@pytest.mark.parametrize("step", [1e-4, 2e-3, 3.9e-3, 5e-3])
def test_coarse_steps_do_not_fake_acceleration(step):
    """A 20 Hz sway; steps near a whole number of the coat's half periods would pump jumps into resonance."""
    times = np.arange(0, 0.2, step)
    rate, peak = 2 * np.pi * 20, 0.5 * CEMENT.shear_strength / MASS
    velocity = (peak / rate * (1 - np.cos(rate * times)))[:, None, None] * ALONG[:, None]
    static = np.sqrt((MASS * peak) ** 2 / (2 * CEMENT.shear_stiffness) / CEMENT.shear_energy)
    assert shake(times, velocity, options=Options())[0].demand[0] == pytest.approx(static, rel=0.06)


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.5]))
def test_the_screen_never_underestimates(seed, restitution):
    random = np.random.default_rng(seed)
    times = np.cumsum(10 ** random.uniform(-4, -2.5, 25))
    velocity = np.cumsum(random.normal(0, 0.05, (25, 3, 30)), axis=0)
    pressure = random.exponential(3e3, (24, 30)) * (random.random((24, 30)) < 0.3)
    options = Options(restitution)
    response, patches, drive = shake(times, velocity, pressure, options)
    opening, slip = (bound.max(axis=0) for bound in bounds(patches, drive, options))
    undamaged = patches.law.separation(opening, slip) < 1
    assert undamaged.any()
    assert np.all((response.demand <= elastic_demand(patches, opening, slip, options))[undamaged])


def test_leaving_settled_patches_early_changes_nothing(monkeypatch):
    random = np.random.default_rng(1)
    times = np.linspace(0, 0.06, 300)[:, None, None]
    rates, phases = random.uniform(300, 4000, (3, 200)), random.uniform(0, 6, (3, 200))
    velocity = (
        random.uniform(0, 0.7, 200)
        * np.sin(rates * times + phases)
        * times
        / 0.003
        * np.exp(1 - times / 0.003)
    )
    early = shake(times.ravel(), velocity, options=Options())[0].demand
    monkeypatch.setattr(patch._State, "has_settled", lambda *_: False)
    assert np.count_nonzero((early > 0.85) & (early < 1)) > 3
    assert early == pytest.approx(shake(times.ravel(), velocity, options=Options())[0].demand, abs=1e-3)
