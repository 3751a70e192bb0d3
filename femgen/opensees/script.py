"""The model as an OpenSeesPy script that needs nothing of femgen."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from femgen.analysis.gravity import tendon_forces
from femgen.analysis.plan import solver_settings
from femgen.analysis.standing import Standing
from femgen.mesh.model import Mesh
from femgen.opensees import library
from femgen.opensees.domain import Domain
from femgen.scenario.root import Scenario

_HEAD = '''"""A model written by femgen, in N, m, kg and s. Run it to apply gravity.

It has fibre elements throughout, as with solver.strategy = "plain". Strands are given by their forces.
"""

import contextlib
import ctypes
import importlib.util
import math
from pathlib import Path


{preload}

preload()
import openseespy.opensees as ops  # noqa: E402

TITLE = {title!a}
# The elements of each member.
MEMBERS = {{
{members}
}}
'''

_TAIL = """
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormUnbalance", {tolerance!r}, 30)
ops.algorithm("Newton")
step = 0.25
ops.integrator("LoadControl", step)
ops.analysis("Static")
while ops.getTime() < 1 - 1e-9:
    ops.integrator("LoadControl", min(step, 1 - ops.getTime()))
    if ops.analyze(1) != 0:
        step /= 2
        if step < 1e-4:
            raise SystemExit(f"No convergence at {{ops.getTime():.1%}} of the load.")

ops.reactions()
print("weight_N", {weight!r})
print("base_reaction_N", sum(ops.nodeReaction(node, 3) for node in {supports}))
print("peak_displacement_m", max(math.hypot(*ops.nodeDisp(node)[:3]) for node in ops.getNodeTags()))
"""


class _Transcript:
    """Takes the place of the openseespy module, and writes down what is called."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def __getattr__(self, name: str) -> Callable[..., None]:
        def call(*arguments: Any) -> None:
            plain = (value.item() if isinstance(value, np.generic) else value for value in arguments)
            self.lines.append(f"ops.{name}({', '.join(map(ascii, plain))})")

        return call


def standalone_script(scenario: Scenario, mesh: Mesh) -> str:
    """The text of a script that builds the model, applies gravity and prints the result."""
    settings = solver_settings(scenario, mesh)
    settings = replace(settings, plain=True, heated=np.zeros_like(settings.heated))
    ops, standing = _Transcript(), Standing(mesh, 1.0)
    Domain(ops, mesh, settings).update(np.zeros((len(mesh.points), 6)))
    for point, masses in enumerate(np.repeat(np.column_stack(standing.masses()), 3, axis=1)):
        ops.mass(point + 1, *masses)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    load = standing.gravity(0.0)
    load[:, :3] += tendon_forces(mesh)
    for point in np.flatnonzero(load.any(axis=1)).tolist():
        ops.load(point + 1, *load[point])

    members = (
        f"    {member.name!a}: {(np.flatnonzero(mesh.line_member == index) + 1).tolist()},"
        for index, member in enumerate(mesh.members)
    )
    head = _HEAD.format(
        preload=inspect.getsource(library.preload), title=scenario.title, members="\n".join(members)
    )
    supports = (np.flatnonzero(mesh.fixed[:, 2]) + 1).tolist()
    tail = _TAIL.format(tolerance=settings.force_tolerance, weight=mesh.weight, supports=supports)
    return "\n".join([head, *ops.lines, tail])
