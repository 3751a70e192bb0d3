"""The analysis' solver interface, on OpenSees. Its state is global: one solver at a time in a process."""

import itertools
import math
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from femgen.analysis.solver import DAMPED, Response, Scheme, Settings
from femgen.arrays import Floats, Ints
from femgen.mesh.model import Mesh
from femgen.opensees import library
from femgen.opensees.cutout import Cutout, is_large
from femgen.opensees.domain import Domain
from femgen.opensees.elements import BASIC_SIGNS, RIM_STIFFNESS
from femgen.opensees.iteration import Iteration
from femgen.opensees.linear_model import Kinematics
from femgen.opensees.loads import Loads
from femgen.opensees.materials import Material

NONE = np.zeros(0, dtype=np.int64)
RIM = "rim"  # the load that sets the displacements of a cut-out's rim


def _table(rows: Iterable[list[float]]) -> Floats:
    return np.fromiter(itertools.chain.from_iterable(rows), dtype=float).reshape(-1, 6)


class OpenSeesSolver:
    """See `femgen.analysis.solver.Solver`. Changes are made together, at the next step."""

    def __init__(self, mesh: Mesh, settings: Settings, ops: Any = None) -> None:
        self._ops = ops or library.load()
        self._mesh, self._settings = mesh, settings
        self._cutout: Cutout | None = None
        self._domain = Domain(self._ops, mesh, settings)
        self._iteration = Iteration(self._ops, settings)
        self._loads = Loads(self._ops, self._domain)
        self._displacement = np.zeros((len(mesh.points), 6))
        self._masses = np.ones((len(mesh.points), 2))
        self._node_masses = np.zeros_like(self._masses)
        self._freedoms = (~mesh.fixed).sum(axis=1)
        self._damping = 0.0
        self._region_tags = itertools.count(1)
        self._tendons: list[int] = []
        self._untried = NONE  # fibre lines that have not been through a step
        self._stale = {"elements", "masses"}
        self.seconds = 0.0
        self.rim_unbalances: list[float] = []

    @property
    def unknowns(self) -> int:
        return int(self._freedoms @ self._domain.nodes)

    def narrow(self) -> None:
        if not self._settings.plain and is_large(self._mesh):
            condensation = self._domain.condensation
            self._cutout = Cutout(self._mesh, condensation, self._settings, self._masses, self._displacement)
            self._stale.add("elements")

    def promote(self, lines: Ints, *, large_rotations: bool = True) -> None:
        if len(lines):
            self._domain.fibre[lines], self._domain.rotating[lines] = True, large_rotations
            self._stale.add("elements")

    def remove(self, lines: Ints, joints: Ints, points: Ints) -> None:
        self._domain.line_present[lines] = False
        self._domain.joint_present[joints] = False
        self._domain.point_present[points] = False
        self._stale.add("elements")

    def set_masses(self, translation: Floats, rotation: Floats) -> None:
        self._masses = np.column_stack([translation, rotation])
        self._stale.add("masses")

    def set_damping(self, per_second: float) -> None:
        self._damping = per_second
        self._stale.add("damping")

    def set_load(self, name: str, load: Floats) -> None:
        self._loads.replace(name, np.hstack([load, np.zeros((len(load), 6 - load.shape[1]))]))

    def anchor_tendons(self) -> None:
        self._iteration.drop()
        moved = self._mesh.points + self._displacement[:, :3]
        for index, tendon in enumerate(self._mesh.tendons):
            before, now = (math.dist(*points[list(tendon.points)]) for points in (self._mesh.points, moved))
            self._tendons.append(self._domain.elements.tendon(index, now / before - 1))

    def set_strength_factors(self, factors: dict[Material, float]) -> None:
        parameters = self._domain.parameters
        parameters.factors = dict.fromkeys(parameters.factors, 1.0) | factors
        self._stale |= {"bindings", "properties"}

    def set_temperatures(self, line_group: Ints, now: Sequence[Floats], peak: Sequence[Floats]) -> None:
        parameters = self._domain.parameters
        if not np.array_equal(line_group, parameters.line_group):
            parameters.release()
            parameters.line_group = line_group
            self._stale.add("bindings")
        parameters.now, parameters.peak = now, peak
        self._stale.add("properties")

    def step(self, dt: float, scheme: Scheme) -> bool:
        self.prepare(scheme)
        self._lead_rim(dt, scheme)
        for method in self._iteration.methods(dt):
            self.prepare(scheme)
            with self._clock():
                converged = self._iteration.attempt(dt, method)
            if converged:
                self._untried = NONE
                self._read_displacement()
                return True
            if len(self._untried) and self._displacement.any():
                # Going back would reset their ends' rotations to the last commit, which they have not had.
                self._iteration.drop()
                self._domain.discard(self._untried)
                self._untried = NONE
                self._stale.add("elements")
        return False

    def halt(self) -> None:
        if self._cutout is not None:
            self._cutout.halt()
        # The integrator keeps its own copy of the motion.
        self._iteration.drop()
        with self._clock():
            for node in (np.flatnonzero(self._domain.nodes) + 1).tolist():
                for freedom in range(1, 7):
                    self._ops.setNodeVel(node, freedom, 0.0, "-commit")
                    self._ops.setNodeAccel(node, freedom, 0.0, "-commit")

    def response(self) -> Response:
        ops, domain = self._ops, self._domain
        lines = (np.flatnonzero(domain.fibre_elements) + 1).tolist()
        # On the rim it is the linear model that carries a joint, and its force must show if it is too much.
        own_joints = domain.joint_elements & ~domain.rim[domain.condensation.support]
        joints = (np.flatnonzero(own_joints) + domain.elements.joint_tag(0)).tolist()
        displacement = self._displacement
        joint_force = (
            np.zeros((len(self._mesh.joints), 6)) if self._cutout is None else self._cutout.joint_forces()
        )
        with self._clock():
            deformation = _table(map(ops.basicDeformation, lines)) * BASIC_SIGNS
            force = _table(map(ops.basicForce, lines)) * BASIC_SIGNS
            joint_force[own_joints] = _table(map(ops.basicForce, joints))
            tendon_force = np.array([ops.eleResponse(tag, "axialForce")[0] for tag in self._tendons])
        joint_force[domain.folding.joints] = domain.folding.recover(displacement)
        return Response(displacement, deformation, force, joint_force, tendon_force)

    def vertical_reaction(self) -> float:
        self._ops.reactions()
        held = np.flatnonzero(self._mesh.fixed[:, 2] & self._domain.nodes) + 1
        return float(sum(self._ops.nodeReaction(node, 3) for node in held.tolist()))

    def periods(self, count: int) -> list[float]:
        """The longest periods of the present state; none if it is unstable or the search fails."""
        self.prepare(DAMPED)
        dense = ["-fullGenLapack"] if self.unknowns < 4 * count + 20 else []
        try:
            with self._clock():
                squares = self._ops.eigen(*dense, min(count, self.unknowns))
        except self._ops.OpenSeesError:
            squares = []
        self._iteration.drop()
        if min(squares, default=0.0) < -1e-9:
            return []
        # A mode that the search did not find comes back as next to zero.
        found = (2 * math.pi / math.sqrt(square) for square in squares if square > 1e-9)
        # The search starts from a random vector, which must not reach the damping through the last digits.
        return [float(f"{period:.6g}") for period in found]

    def prepare(self, scheme: Scheme) -> None:
        """Bring OpenSees up to date with every change asked for."""
        domain, stale = self._domain, self._stale
        if "elements" in stale:
            self._iteration.drop()
            self._loads.take_off()
            outside = self._fit_cutout()
            self._untried = np.union1d(self._untried, domain.update(self._displacement, outside))
            self._untried = self._untried[domain.fibre_elements[self._untried]]
            stale |= {"masses", "damping", "bindings", "properties"}
        if "masses" in stale:
            self._send_masses()
        if "damping" in stale and self._damping:
            # On the nodes alone: elements would work out a damping force of zero at great cost.
            nodes = (np.flatnonzero(domain.nodes) + 1).tolist()
            self._ops.region(
                next(self._region_tags), "-nodeOnly", *nodes, "-rayleigh", self._damping, 0.0, 0.0, 0.0
            )
        if "bindings" in stale:
            domain.parameters.bind(
                np.flatnonzero(domain.fibre_elements), np.flatnonzero(domain.joint_elements)
            )
        if "properties" in stale:
            changes = domain.parameters.changes()
            with self._clock():
                domain.parameters.send(*changes)
        if stale & {"masses", "damping"}:
            self._iteration.spoil()
        stale.clear()
        loads = self._loads.unsent()
        with self._clock():
            self._loads.send(loads)
        self._iteration.prepare(scheme, self.unknowns)

    def _fit_cutout(self) -> Kinematics | None:
        """Grow the cut-out round what has changed, or give it up. Returns the motion outside it."""
        cutout, domain = self._cutout, self._domain
        if cutout is None:
            return None
        cutout.surround(domain.fibre, domain.rotating, ~domain.line_present, self._masses)
        if cutout.is_worthwhile:
            domain.inside, domain.rim = cutout.inside, cutout.rim
        else:
            domain.inside, domain.rim = np.ones_like(cutout.inside), np.zeros_like(cutout.rim)
            self._cutout = None
            self._loads.discard(RIM)
        return cutout.motion

    def _lead_rim(self, dt: float, scheme: Scheme) -> None:
        """Pull a cut-out's rim to where the linear model takes it in this step."""
        while (cutout := self._cutout) is not None:
            target = cutout.predict(self._loads.total(without=RIM), self._damping, dt, scheme)
            if target is not None:
                return self._loads.replace(RIM, RIM_STIFFNESS * target * cutout.rim[:, None])
            self._stale.add("elements")
            self.prepare(scheme)

    def _read_displacement(self) -> None:
        nodes, self._displacement = self._domain.nodes, self._displacement.copy()
        with self._clock():
            self._displacement[nodes] = _table(map(self._ops.nodeDisp, (np.flatnonzero(nodes) + 1).tolist()))
        if self._cutout is not None:
            unbalance, is_widened = self._cutout.commit(self._displacement)
            self.rim_unbalances.append(unbalance)
            if is_widened:
                self._stale.add("elements")

    def _send_masses(self) -> None:
        domain = self._domain
        masses = domain.folding.passed_on(self._masses)
        masses[domain.rim] = 0.0  # the linear model has them
        for point in np.flatnonzero(domain.nodes & (masses != self._node_masses).any(axis=1)).tolist():
            self._ops.mass(point + 1, *np.repeat(masses[point], 3).tolist())
        self._node_masses = masses * domain.nodes[:, None]

    @contextmanager
    def _clock(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - start
