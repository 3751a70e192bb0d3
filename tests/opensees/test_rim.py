"""What lies on a cut-out's rim is carried by the linear model, and must be watched as such."""

import numpy as np

from femgen.analysis.linear import joint_axes, joint_points
from femgen.analysis.plan import solver_settings
from femgen.analysis.solver import DAMPED
from femgen.analysis.standing import Standing
from femgen.mesh.build import build_mesh
from femgen.opensees import cutout
from femgen.opensees.solver import OpenSeesSolver

SLAB = {"thickness": "200 mm", "concrete": "C30/37", "rebar": {"bar": "12 mm", "spacing": "150 mm"}}


def test_an_overloaded_joint_on_the_rim_shows_more_than_its_strength(building, monkeypatch):
    monkeypatch.setattr(cutout, "LEAST_LEFT_OUT", 0)
    keys = {"bays_x": "12 x 5 m", "bays_y": "1 x 5 m", "slab": SLAB | {"composite": True}}
    scenario = building({"mesh": {"size": "2.5 m"}}, connections="semi_rigid", **keys)
    mesh = build_mesh(scenario)
    solver = OpenSeesSolver(mesh, solver_settings(scenario, mesh))
    solver.promote(np.flatnonzero(mesh.line_member == [m.name for m in mesh.members].index("B1/1")))
    solver.set_masses(*Standing(mesh, 1.0).masses())
    solver.narrow()
    assert solver.step(100.0, DAMPED)

    joint = np.flatnonzero(solver._domain.rim[joint_points(mesh)].all(axis=1))[0]
    (support, own), strength = mesh.joints[joint].points, mesh.joints[joint].strength[5]
    load = np.zeros((len(mesh.points), 6))
    load[own, 3:] = 8 * strength * joint_axes(mesh)[joint, 2]
    load[support] = -load[own]
    solver.set_load("twist", load)
    assert solver.step(100.0, DAMPED)
    assert abs(solver.response().joint_force[joint, 5]) > 1.1 * strength
