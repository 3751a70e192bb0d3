"""The motion and the forces of the whole structure after a step."""

from dataclasses import dataclass

import numpy as np

from femgen.analysis import linear
from femgen.analysis.algebra import diagonal_blocks
from femgen.analysis.solver import Response, Scheme, Settings
from femgen.arrays import Flags, Floats
from femgen.mesh.model import Mesh


@dataclass(frozen=True)
class State:
    """Arrays for all points, lines, joints and tendons, present or not."""

    displacement: Floats
    velocity: Floats
    acceleration: Floats
    load: Floats
    deformation: Floats  # (lines, 6), as in Response
    force: Floats
    slope: Floats  # (lines,), the rotation of each chord
    joint_deformation: Floats
    joint_force: Floats
    tendon_stretch: Floats
    tendon_force: Floats


class Mechanics:
    """Completes the solver's response with what follows from the displacements."""

    def __init__(self, mesh: Mesh, settings: Settings) -> None:
        self._mesh = mesh
        self.length = mesh.line_length
        self._to_lines = linear.gather(linear.deformation_blocks(mesh), mesh.lines, len(mesh.points))
        self._to_joints = linear.joint_matrix(mesh)
        self._stiffness = diagonal_blocks(linear.line_stiffness(mesh, settings))
        self._second_order = linear.second_order(mesh)
        self._tendons = np.array([tendon.points for tendon in mesh.tendons], dtype=np.int64).reshape(-1, 2)

    def at_rest(self) -> State:
        mesh = self._mesh
        points, lines, joints = (
            np.zeros((len(parts), 6)) for parts in (mesh.points, mesh.lines, mesh.joints)
        )
        tendons = np.zeros(len(mesh.tendons))
        return State(
            points, points, points, points, lines, lines, lines[:, 0], joints, joints, tendons, tendons
        )

    def after(
        self,
        old: State,
        response: Response,
        load: Floats,
        fibre: Flags,
        relief: Floats,
        dt: float,
        scheme: Scheme,
    ) -> State:
        """The state after a step, with `relief` taken off the linear forces."""
        mesh, displacement = self._mesh, response.displacement
        velocity, acceleration = scheme.rates(
            displacement - old.displacement, old.velocity, old.acceleration, dt
        )

        deformation = (self._to_lines @ displacement.ravel()).reshape(-1, 6)
        force = (self._stiffness @ deformation.ravel()).reshape(-1, 6) - relief
        apart = linear.apart(displacement, mesh.lines)
        across = np.maximum(np.einsum("ij,ij->i", apart, apart) - deformation[:, 0] ** 2, 0)
        # Axial force does work as the chord turns, even while the line is linear.
        deformation[:, 0] += self._second_order * across / (2 * self.length)
        deformation[fibre], force[fibre] = response.fibre_deformation, response.fibre_force

        anchors = mesh.points[self._tendons] + displacement[self._tendons, :3]
        return State(
            displacement,
            velocity,
            acceleration,
            load,
            deformation,
            force,
            np.sqrt(across) / self.length,
            (self._to_joints @ displacement.ravel()).reshape(-1, 6),
            response.joint_force,
            np.linalg.norm(anchors[:, 1] - anchors[:, 0], axis=1),
            response.tendon_force if len(response.tendon_force) else old.tendon_force,
        )
