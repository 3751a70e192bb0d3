"""Each generator's structure, solved under its standing loads, against a hand calculation."""

from math import pi, sqrt

import numpy as np
import pytest

import femgen
from femgen.structure.lookup import find_member
from validation.solving import solve

G, E, YIELD = 9.80665, 210e9, 355e6
E_CONCRETE = 32.84e9  # C30/37, EN 1992-1-1
PLATE = {"thickness": "150 mm", "concrete": "C30/37", "rebar": {"bar": "10 mm", "spacing": "200 mm"}}
BARS = pi * 0.01**2 / 4 / 0.2  # in one layer, per metre
SLAB = 0.15 * 2400 + 4 * BARS * (7850 - 2400)
BARE = {"bays_x": ["6 m"], "bays_y": ["6 m"], "storeys": ["4 m"], "slab": None, "bow": "none"}


class Solved:
    """A structure after the gravity stage."""

    def __init__(self, scenario):
        run = solve(scenario)
        self.mesh, self.summary, self.last = run.mesh, run.summary, run.frames[-1]
        assert self.summary["outcome"] == "stands"
        assert self.summary["base_reaction_N"] == pytest.approx(self.summary["weight_N"], rel=1e-3, abs=1)
        self.periods = self.summary["periods_s"]

    def moved(self, *place):
        return self.last.displacement[np.linalg.norm(self.mesh.points - place, axis=1).argmin()]

    def stresses(self, name):
        """The greatest stress in each element of a member."""
        return YIELD * self.last.line_utilisation[self.mesh.line_member == find_member(self.mesh, name)]

    def tension(self, name, area):
        ends = list(self.mesh.members[find_member(self.mesh, name)].ends)
        chord = np.diff(self.mesh.points[ends], axis=0)[0]
        return E * area * np.diff(self.last.displacement[ends, :3], axis=0)[0] @ chord / (chord @ chord)


def single(tables=None, **member):
    return Solved(femgen.Scenario.from_dict({"format": 1, "member": member, **(tables or {})}))


def composite_section(area, inertia, depth, width):
    """EI, and the distance from the neutral axis down to the soffit, with an uncracked 150 mm slab."""
    slab, steel, lever = E_CONCRETE * 0.15 * width, E * area, (depth + 0.15) / 2
    rigidity = E * inertia + slab * 0.15**2 / 12 + slab * steel / (slab + steel) * lever**2
    return rigidity, lever * slab / (slab + steel) + depth / 2


@pytest.mark.parametrize(
    ("ends", "deflection", "moment", "root"),
    [("pinned", 5 / 384, 1 / 8, pi), ("fixed", 1 / 384, 1 / 12, 4.730), ("cantilever", 1 / 8, 1 / 2, 1.875)],
)
def test_a_steel_beam(ends, deflection, moment, root):
    beam = single(section="IPE 300", steel="S355", length="6 m", ends=ends, uniform_load="2 kN/m")
    load, rigidity = 2000 + 42.2 * G, E * 8356e-8
    assert -beam.last.displacement[:, 2].min() == pytest.approx(deflection * load * 6**4 / rigidity, rel=0.01)
    assert beam.periods[0] == pytest.approx(2 * pi * (6 / root) ** 2 * sqrt(42.2 / rigidity), rel=0.01)
    # Stresses are read a fifth of an element from its end.
    assert beam.stresses("member").max() == pytest.approx(moment * load * 36 / 557e-6, rel=0.07)


def test_a_composite_beam():
    slab = PLATE | {"width": "1.5 m", "composite": True}
    beam = single(section="IPE 600", steel="S355", length="12 m", slab=slab, uniform_load="30 kN/m")
    rigidity, soffit = composite_section(156e-4, 92080e-8, 0.6, 1.5)
    mass = 122.4 + 1.5 * SLAB
    load = 30e3 + mass * G
    assert -beam.moved(6, 0, 0)[2] == pytest.approx(5 * load * 12**4 / 384 / rigidity, rel=0.02)
    assert beam.stresses("member").max() == pytest.approx(load * 18 * soffit * E / rigidity, rel=0.02)
    assert beam.periods[0] == pytest.approx(2 * 144 / pi * sqrt(mass / rigidity), rel=0.02)


def test_a_cellular_beam_bends_with_its_net_section():
    cells = {"flange": "200 x 20 mm", "web": "560 x 10 mm", "openings": "400 mm"}
    beam = single(
        {"sections": {"cells": cells}},
        section="cells",
        steel="S355",
        length="12 m",
        uniform_load="20 kN/m",
        self_weight=False,
    )
    inertia = (0.2 * 0.6**3 - 0.19 * 0.56**3 - 0.01 * 0.4**3) / 12
    assert -beam.moved(6, 0, 0)[2] == pytest.approx(5 * 20e3 * 12**4 / 384 / E / inertia, rel=0.015)


def test_a_concrete_beam_has_its_cracked_stiffness():
    rc = {"size": "300 x 600 mm", "concrete": "C30/37", "bars": {"bottom": "4 x 25 mm", "cover": "37.5 mm"}}
    beam = single({"sections": {"rc": rc}}, section="rc", length="6 m", uniform_load="55 kN/m")
    bars = 200e9 / E_CONCRETE * pi * 0.025**2
    axis = (sqrt(bars**2 + 2 * 0.3 * bars * 0.55) - bars) / 0.3
    cracked = E_CONCRETE * (0.3 * axis**3 / 3 + bars * (0.55 - axis) ** 2)
    load = 55e3 + (0.18 * 2400 + pi * 0.025**2 * 7850) * G
    assert -beam.moved(3, 0, 0)[2] == pytest.approx(5 * load * 6**4 / 384 / cracked, rel=0.02)


@pytest.mark.parametrize(("connections", "spring"), [("simple", 0.1), ("semi_rigid", 4), ("rigid", 200)])
def test_a_frame_sways_as_its_connections_allow(building, connections, spring):
    loads = {"wind": {"pressure": "1 kPa"}, "combination": "w", "combinations": {"w": {"dead": 0, "wind": 1}}}
    frame = Solved(building({"loads": loads}, connections=connections, **BARE))
    column, beam = E * 5696e-8 / 4, E * 23130e-8 / 6 / (1 / 6 + 1 / spring)
    stiffness = 4 * column / 4**2 * (12 - 36 * column / (4 * column + beam))
    assert frame.moved(0, 0, 4)[1] == pytest.approx(6 * 2 * 1000 / stiffness, rel=0.015)


@pytest.mark.parametrize(
    ("pattern", "count", "reach"), [("diagonal", 1, 6), ("cross", 2, 6), ("chevron", 2, 3)]
)
def test_braces_take_the_wind(building, pattern, count, reach):
    loads = {"wind": {"pressure": "2 kPa"}, "combination": "w", "combinations": {"w": {"dead": 0, "wind": 1}}}
    braces = {"section": "SHS 100x5", "bays": ["A1-B1", "A2-B2", "A1-A2", "B1-B2"], "pattern": pattern}
    frame = Solved(building({"loads": loads}, braces=braces, foundations="pinned", **BARE))
    names = [member.name for member in frame.mesh.members if member.name.startswith("brace A1-A2")]
    forces = [abs(frame.tension(name, 18.7e-4)) for name in names]
    assert np.mean(forces) == pytest.approx(12e3 / count * sqrt(reach**2 + 16) / reach, rel=0.015)


def test_a_compressed_brace_buckles_and_leaves_the_wind_to_the_other(building):
    loads = {
        "wind": {"pressure": "12 kPa"},
        "combination": "w",
        "combinations": {"w": {"dead": 0, "wind": 1}},
    }
    braces = {"section": "SHS 60x4", "bays": ["A1-B1", "A2-B2", "A1-A2", "B1-B2"], "pattern": "cross"}
    tables = {"loads": loads, "mesh": {"column_elements": 8}}
    frame = Solved(building(tables, braces=braces, foundations="pinned", **BARE | {"bow": "L/1000"}))
    euler = pi**2 * E * 45.4e-8 / 52
    assert frame.tension("brace A1-A2/1.1", 8.79e-4) == pytest.approx(72e3 * sqrt(52) / 6 - euler, rel=0.05)


def test_a_floor_on_soft_foundations_settles_and_bounces(building):
    springs = {
        "kind": "springs",
        "vertical": "5 MN/m",
        "horizontal": "0.2 MN/m",
        "rotational": "1e4 MN*m/rad",
    }
    keys = BARE | {"slab": PLATE, "connections": "rigid", "columns": "SHS 400x16"}
    frame = Solved(building({"loads": {"dead": "2 kPa"}}, foundations=springs, **keys))
    mass = 36 * (SLAB + 2000 / G) + 24 * 66.3 + 16 * 191
    assert -frame.moved(0, 0, 0)[2] == pytest.approx(mass * G / 4 / 5e6, rel=0.002)
    assert frame.periods[0] == pytest.approx(2 * pi * sqrt(mass / 0.8e6), rel=0.03)


def test_a_concrete_frame_has_the_period_of_a_shear_frame(building):
    bars = {"top": "2 x 12 mm", "bottom": "2 x 12 mm"}
    sections = {
        "column": {"size": "250 x 250 mm", "concrete": "C30/37", "bars": bars},
        "beam": {
            "size": "400 x 1400 mm",
            "concrete": "C30/37",
            "bars": {"top": "6 x 32 mm", "bottom": "6 x 32 mm"},
        },
    }
    frame = Solved(building({"sections": sections}, columns="column", girders="beam", **BARE))
    mass = 24 * (0.56 * 2400 + 3 * pi * 0.032**2 * 7850) + 16 * 153.5 * 13 / 35
    rigidity = E_CONCRETE * 0.25**4 / 12 + 200e9 * pi * 0.012**2 * 0.089**2
    stiffness = 48 * rigidity / 4**3 - 1.2 * mass * G / 4
    assert frame.periods[0] == pytest.approx(2 * pi * sqrt(mass / stiffness), rel=0.03)


def test_a_shear_wall_is_too_stiff_until_its_mesh_is_fine(building):
    loads = {"wind": {"pressure": "1 kPa"}, "wind_factor": 1}  # twice this would crack it
    keys = BARE | {"storeys": "4 x 4 m", "walls": [PLATE | {"bays": ["A1-A2", "B1-B2"], "bearing": True}]}
    coarse, fine = (
        Solved(building({"loads": loads, "mesh": {"refinement": each}}, connections="rigid", **keys))
        for each in (1, 3)
    )
    # At so low a stress, the branch that stands for tension between cracks adds 5 % to the modulus.
    per_metre = 1.05 * E_CONCRETE * 0.15 + 200e9 * 2 * BARS
    bending = sum(3000 * at**2 * (48 - at) / 6 * share for at, share in ((4, 4), (8, 4), (12, 4), (16, 2)))
    sway = bending / (per_metre * 6**3 / 12) + 3000 * 16**2 / 2 / (per_metre / 2.4 * 5)
    # Four strips have 1.3 times the second moment of the wall that they stand for.
    assert 1 / 1.3 < coarse.moved(0, 0, 16)[1] / sway < 0.9
    assert 0.95 < fine.moved(0, 0, 16)[1] / sway < 1.05


def hall(building, roof, snow="1 kPa", **keys):
    """Frames at 6 m under snow alone; the middle one carries 6 m of it."""
    loads = {"snow": snow, "combination": "s", "combinations": {"s": {"dead": 0, "snow": 1}}}
    braces = {"section": "SHS 100x5", "bays": ["A1-B1", "A2-B2"]}
    roof = roof | {"purlins": {"section": "IPE 160", "spacing": "1.5 m"}}
    usual = BARE | {"bays_x": "2 x 6 m", "bays_y": ["12 m"], "girders": "IPE 160", "foundations": "pinned"}
    return Solved(
        building({"loads": loads, "solver": {"strategy": "plain"}}, braces=braces, roof=roof, **usual | keys)
    )


def test_a_portal_frame_against_the_unit_load_method(building):
    frame = hall(building, {"kind": "portal", "pitch": "15 deg", "rafters": "IPE 400"}, columns="IPE 400")
    # Half of the frame in short pieces: up the column, then along the rafter.
    steps, rise = (np.arange(500) + 0.5) / 500, 6 * np.tan(np.radians(15))
    y, z = np.concatenate([0 * steps, 6 * steps]), np.concatenate([4 * steps, 4 + rise * steps])
    pieces = np.repeat([4, np.hypot(6, rise)], 500) / 500
    free = 6000 * y * (12 - y) / 2
    moment = free - z * (free * z @ pieces) / (z**2 @ pieces)
    # The hand sum leaves out axial strain and the give of the eaves joints, about 3 % together.
    assert -frame.moved(6, 6, 4 + rise)[2] == pytest.approx(moment * y @ pieces / (E * 23130e-8), rel=0.04)
    assert frame.tension("B1/1", 84.46e-4) == pytest.approx(-36e3, rel=0.03)


def test_a_truss_against_the_method_of_sections(building):
    roof = {
        "kind": "truss",
        "pitch": "0 deg",
        "depth": "1.5 m",
        "rafters": "SHS 60x4",
        "diagonals": "SHS 60x4",
    }
    # Slender columns, so that the truss is simply supported.
    frame = hall(building, roof, columns="SHS 100x5", storeys=["6 m"])
    area, panel = 8.79e-4, np.arange(4)
    shear, moment = 9e3 * (3.5 - panel), 6e3 * 1.5 * np.arange(5) * (12 - 1.5 * np.arange(5)) / 2
    # The welded chords take a little of the shear.
    assert frame.tension("diagonal B1-B2/1.1", area) == pytest.approx(shear[0] * sqrt(2), rel=0.03)
    assert frame.tension("chord B1-B2/1.1", area) == pytest.approx(-moment[1:].mean() / 1.5, rel=0.02)
    chords = moment[1:] / 1.5 @ (panel + 1) / 2 + moment[:-1] / 1.5 @ panel / 2
    web = shear.sum() * sqrt(2) + shear[1:].sum() / 2
    drop = frame.moved(6, 0, 6)[2] - frame.moved(6, 6, 4.5)[2]
    assert drop == pytest.approx(2 * 1.5 * (chords + web) / (E * area), rel=0.03)


def test_stayed_purlins_carry_more_than_their_lateral_buckling_load(building):
    roof = {"kind": "portal", "rafters": "IPE 400"}
    frame = hall(building, roof, "4 kPa", columns="IPE 400", stayed=True)
    # 27 kN·m, where a purlin that is free to twist has 11.
    assert frame.stresses("purlin A1-B2/1.2").max() == pytest.approx(6000 * 36 / 8 / 108.7e-6, rel=0.08)


def test_a_screen_hangs_on_its_outriggers(building):
    screen = {
        "face": "south",
        "standoff": "2 m",
        "posts": "HEB 200",
        "rails": "SHS 100x5",
        "support": "frame",
    }
    keys = BARE | {"connections": "rigid", "columns": "SHS 400x16"}
    frame = Solved(building({"screens": {"net": screen | {"mass": "50 kg/m^2"}}}, **keys))
    tip, rigidity = (4 * 61.3 + 9 * 14.7 + 12 * 50) * G, E * 5696e-8
    root = frame.moved(0, 0, 4)
    drop = root[2] - 2 * root[3] - frame.moved(0, -2, 4)[2]
    assert drop == pytest.approx(tip * 8 / 3 / rigidity + 61.3 * G * 2 / rigidity, rel=0.02)


@pytest.mark.parametrize("composite", [False, True])
def test_a_floor_bay(building, composite):
    """Two 12 m beams under a narrow slab, on columns that hardly restrain them."""
    keys = {"bays_x": ["12 m"], "bays_y": ["3 m"], "storeys": ["4 m"], "girders": "IPE 600", "bow": "none"}
    braces = {"section": "SHS 100x5", "bays": ["A1-B1", "A2-B2", "A1-A2", "B1-B2"]}
    tables = {"loads": {"dead": "10 kPa"}, "mesh": {"size": "1 m"}}
    slab = PLATE | {"composite": composite}
    floor = Solved(
        building(tables, slab=slab, braces=braces, columns="SHS 150x6", foundations="pinned", **keys)
    )
    # Tied to the beam at mid-depth, the cracked slab cannot lengthen, so its upper half stays closed.
    alone = E * 92080e-8 + E_CONCRETE * 1.5 * 0.15**3 / 24
    rigidity = composite_section(156e-4, 92080e-8, 0.6, 1.5)[0] if composite else alone
    load = 1.5 * (10e3 + SLAB * G) + 122.4 * G
    drop = (floor.moved(0, 0, 4)[2] + floor.moved(12, 0, 4)[2]) / 2 - floor.moved(6, 0, 4)[2]
    assert drop == pytest.approx(5 * load * 12**4 / 384 / rigidity, rel=0.04)
