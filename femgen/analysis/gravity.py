"""The gravity stage, and the modal analysis that follows it."""

import math

import numpy as np

from femgen.analysis.march import March
from femgen.analysis.solver import Scheme
from femgen.analysis.standing import Standing
from femgen.arrays import Floats
from femgen.mesh.model import Mesh

# Gravity is put on over this time, in s: so slowly that inertia counts only if something gives way.
RAMP = 600.0
MODES = 3


def apply_gravity(march: March, damping_ratio: float) -> float:
    """Load the structure, find its periods and set its damping. Returns the sum of the vertical reactions."""
    simulation = march.simulation
    prestress = tendon_forces(simulation.mesh)

    def load(dt: float, scheme: Scheme) -> None:
        share = min((simulation.time + dt) / RAMP, 1.0)
        simulation.set_gravity_share(share)
        simulation.set_extra_load(share * prestress)

    march.pace.restart(RAMP)
    longest = RAMP * march.factor / (2 if simulation.mesh.grid_x else 5)
    while simulation.time < RAMP * (1 - 1e-9):
        march.step(min(longest, RAMP - simulation.time), load, eventful=False)
        march.report(0.7 * simulation.time / RAMP, f"{simulation.gravity_share:.0%} of the load")
    simulation.set_gravity_share(1.0)
    march.settle()
    reaction = simulation.solver.vertical_reaction()
    if simulation.mesh.tendons:
        simulation.set_extra_load(0 * prestress)
        simulation.solver.anchor_tendons()
        march.settle()
    march.report(0.9, "natural periods")
    march.periods = simulation.solver.periods(MODES)
    if march.periods:
        simulation.set_damping(2 * damping_ratio * 2 * math.pi / march.period)
    return reaction


def standing_load(mesh: Mesh) -> Floats:
    """(points, 6): the whole of what the gravity stage puts on."""
    return Standing(mesh, 1.0).gravity(0.0) + np.pad(tendon_forces(mesh), ((0, 0), (0, 3)))


def tendon_forces(mesh: Mesh) -> Floats:
    """The pull of each strand on its anchors while it is being stressed."""
    forces = np.zeros_like(mesh.points)
    for tendon in mesh.tendons:
        first, second = tendon.points
        chord = mesh.points[second] - mesh.points[first]
        forces[first] += tendon.force * chord / np.linalg.norm(chord)
        forces[second] -= tendon.force * chord / np.linalg.norm(chord)
    return forces
