"""A structure on the solver: one step at a time, with the far field checked after each."""

from dataclasses import replace

import numpy as np

from femgen.analysis.arching import Arching
from femgen.analysis.criteria import Checks
from femgen.analysis.energy import Energy
from femgen.analysis.far_field import SLOPE, FarField
from femgen.analysis.gauges import Gauges
from femgen.analysis.heat import Heat, cold
from femgen.analysis.promotion import Promotion
from femgen.analysis.relief import Relief
from femgen.analysis.solver import Scheme, Settings, Solver
from femgen.analysis.standing import Removal, Standing
from femgen.analysis.state import Mechanics
from femgen.arrays import Flags, Floats, Ints
from femgen.materials.concrete import Concrete
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh
from femgen.scenario.analysis import Criteria


class Simulation:
    """The present state of the structure, and every way of changing it."""

    def __init__(self, mesh: Mesh, criteria: Criteria, settings: Settings, solver: Solver) -> None:
        self.mesh, self.settings, self.solver = mesh, settings, solver
        self.gauges = Gauges(mesh)
        self.checks = Checks(mesh, criteria, self.gauges)
        self.standing = Standing(mesh, criteria.impact_factor)
        self._mechanics, self._far_field = Mechanics(mesh, settings), FarField(mesh, settings)
        self.relief, self._arching = Relief(mesh, settings), Arching(mesh)
        self.state = self._mechanics.at_rest()
        self.heat = cold(mesh)
        self._promotion = Promotion(mesh, plain=settings.plain)
        self.usage = self.checks.usage(
            self.state, self.heat, self.standing, self.fibre, np.zeros(len(mesh.lines))
        )
        self.energy = Energy(settings.force_tolerance)
        self.time = 0.0
        self.disturbed = False  # changed since the last step, so not known to be in equilibrium
        self.gravity_share = 1.0
        self.gravity = np.zeros((len(mesh.points), 6))
        self._gravity_is_stale = True
        self._extra = np.zeros((len(mesh.points), 6))
        self.strength_factor = np.ones(len(mesh.lines))
        self.damping = 0.0
        self.weigh()

    @property
    def fibre(self) -> Flags:
        return self._promotion.fibre

    def begin_stage(self) -> None:
        self.time, self.energy = 0.0, Energy(self.settings.force_tolerance)
        self.standing.forget_impacts()

    def halt(self) -> None:
        """Stop all motion; the energy balance counts it as taken out by the method."""
        self.energy.halt(self.state, self.inertia)
        still = np.zeros_like(self.state.velocity)
        self.state = replace(self.state, velocity=still, acceleration=still)
        self.solver.halt()

    def weigh(self) -> None:
        """Take up a change in what the structure carries."""
        self.mass, rotary = self.standing.masses()
        self.inertia = np.repeat(np.column_stack([self.mass, rotary]), 3, axis=1)
        self.solver.set_masses(self.mass, rotary)
        self._gravity_is_stale = True

    def set_gravity_share(self, share: float) -> None:
        self._gravity_is_stale |= share != self.gravity_share
        self.gravity_share = share

    def set_extra_load(self, forces: Floats) -> None:
        """Replace the (points, 3) forces that act besides gravity."""
        if forces.any() or self._extra.any():
            self._extra = np.hstack([forces * self.standing.points[:, None], np.zeros_like(forces)])
            self.solver.set_load("extra", self._extra)

    def set_damping(self, per_second: float) -> None:
        self.damping = per_second
        self.solver.set_damping(per_second)

    def set_heat(self, heat: Heat) -> None:
        self.heat = heat
        self.solver.set_temperatures(heat.line_group, heat.now, heat.peak)

    def set_strength_factors(self, factors: dict[Steel | Concrete, float]) -> None:
        by_section = [min(factors.get(part.material, 1.0) for part in s.parts) for s in self.mesh.sections]
        self.strength_factor = np.array(by_section)[self.mesh.line_section]
        self.solver.set_strength_factors(factors)
        self.disturbed = True

    def promote(self, lines: Flags, cracking: Flags | bool = False) -> None:
        """Give fibres and large rotations to these lines, and fibres alone to those that are `cracking`."""
        rotating, others = self._promotion.grant(lines, cracking, self.standing.lines)
        self.solver.promote(np.flatnonzero(rotating))
        self.solver.promote(np.flatnonzero(others), large_rotations=False)
        self.disturbed |= bool(rotating.any() or others.any())

    def remove(self, lines: Ints, quads: Ints, *, falls: bool) -> Removal:
        """Take out these parts and whatever is then loose; if it `falls`, it loads the floor below."""
        removal = self.standing.remove(lines, quads)
        if falls:
            self.standing.drop(removal, self.time)
        self.solver.remove(removal.lines, removal.joints, removal.points)
        self.weigh()
        self.disturbed = True
        return removal

    def step(self, dt: float, scheme: Scheme, *, replay_overshoot: bool = True) -> bool:
        """Advance by `dt`; or, if that does not converge, stay and return False.

        Raises
        ------
        Outgrown
            If a linear line has gone well past its range.
        """
        if self._gravity_is_stale:
            self.gravity = self.gravity_share * self.standing.gravity(self.time + dt)
            self.solver.set_load("gravity", self.gravity)
            self._gravity_is_stale = self.standing.striking(self.time)
        old, standing, relief = self.state, self.standing, self.relief
        fibre, others = standing.lines & self.fibre, standing.lines & ~self.fibre
        for name, load in relief.loads(old, dt, scheme, others, self.gravity_share).items():
            self.solver.set_load(name, load)
        if not self.solver.step(dt, scheme):
            return False
        response, load = self.solver.response(), self.gravity + self._extra
        self.state = self._mechanics.after(old, response, load, fibre, relief.forces(), dt, scheme)
        self.time += dt
        self.disturbed = False
        self.energy.add(old, self.state, standing, self.inertia, self.damping)
        twist_error = relief.commit(self.state.displacement, scheme)
        elastic = replace(self.state, deformation=self.state.deformation - relief.opening)
        utilisation, cracking = self._far_field.readings(elastic, twist_error)
        self.usage = self.checks.usage(self.state, self.heat, standing, self.fibre, utilisation)
        yielding = self.usage.line_utilisation / self.strength_factor
        arching = self._arching.demand(self.state, standing.lines, self._promotion.rotating)
        demand = (
            np.array([yielding, np.maximum(self.state.slope / SLOPE, arching), cracking]) * standing.lines
        )
        if wanted := self._promotion.wanted(demand, replay_overshoot=replay_overshoot):
            self.promote(*wanted)
        return True
