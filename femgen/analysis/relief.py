"""Three ways in which lines that are otherwise linear depart from their linear forces.

Each is taken off by a load on the line's ends, which costs far less than fibres would:

- concrete has cracked under gravity, and stays so;
- a strip yields in twist, long before it does in bending;
- a brace that swings sideways shortens.

The last two are set before each step, from where the motion is heading.
"""

import numpy as np

from femgen.analysis import linear
from femgen.analysis.solver import Scheme, Settings
from femgen.analysis.state import State
from femgen.arrays import Flags, Floats
from femgen.materials.fibres import strip_capacities
from femgen.mesh.model import Mesh


class Relief:
    """What is taken off the linear lines in the present step."""

    def __init__(self, mesh: Mesh, settings: Settings) -> None:
        self._stiffness = linear.line_stiffness(mesh, settings)
        to_lines = linear.gather(linear.deformation_blocks(mesh), mesh.lines, len(mesh.points))
        self._to_points = to_lines.T
        self._cracks, self._openings, self._cracked = np.zeros((3, len(mesh.lines), 6))
        self.opening = self._openings  # (lines, 6): the deformation that cracks add, free of force
        self._share: Floats = np.zeros(len(mesh.lines))

        by_section = [strip_capacities(s)[1] if s.shape == "strip" else np.inf for s in mesh.sections]
        self._capacity = np.array(by_section)[mesh.line_section]
        self._to_twist = to_lines[5::6]
        self._from_twist, self._twisting = self._to_twist.T, self._stiffness[:, 5, 5].copy()
        self._yielded, self._torque = np.zeros((2, len(mesh.lines)))

        self._braces = np.flatnonzero(linear.braces(mesh))
        self._ends, self._along = mesh.lines[self._braces], mesh.line_axes[self._braces, 0]
        self._length = mesh.line_length[self._braces]
        self._resting_stretch, self._pull = np.zeros((2, len(self._braces)))

    def crack(self, relief: Floats) -> None:
        """Take in what cracks take off each line under the whole standing load."""
        self._cracks = relief
        self._openings = np.linalg.solve(self._stiffness, relief[..., None])[..., 0].astype(float)

    def loads(self, state: State, dt: float, scheme: Scheme, lines: Flags, share: float) -> dict[str, Floats]:
        """The (points, 6) loads that change in this step, for these lines under this share of gravity."""
        changed = {}
        if not np.array_equal(share * lines, self._share):
            self._share = np.where(lines, share, 0.0)
            self._cracked, self.opening = (self._share[:, None] * a for a in (self._cracks, self._openings))
            changed["cracks"] = (self._to_points @ self._cracked.ravel()).reshape(-1, 6)
        heading = state.displacement + (scheme.carries_on or scheme.follows_motion) * dt * state.velocity
        torque = self._plastic_torque(heading) * lines
        chord, stretch = self._bowing(heading)
        # In a slow step no inertia would steady a pull that comes late.
        pull = (stretch - self._resting_stretch) * lines[self._braces] * scheme.follows_motion
        pull *= self._stiffness[self._braces, 0, 0]
        if not (np.array_equal(torque, self._torque) and np.array_equal(pull, self._pull)):
            self._torque, self._pull = torque, pull
            changed["relief"] = load = (self._from_twist @ torque).reshape(-1, 6)
            np.add.at(load[:, :3], self._ends, (pull[:, None] * chord)[:, None] * [[1.0], [-1.0]])
        return changed

    def forces(self) -> Floats:
        """(lines, 6): what those loads take off each line's forces."""
        forces = self._cracked.copy()
        forces[:, 5] += self._torque
        forces[self._braces, 0] -= self._pull
        return forces

    def commit(self, displacement: Floats, scheme: Scheme) -> Floats:
        """Take in the shape that the step ended in. Returns the error in each torque, over its capacity."""
        if not scheme.follows_motion:
            self._resting_stretch = self._bowing(displacement)[1]
        self._yielded = self._plastic_torque(displacement)
        return np.abs(self._yielded - self._torque) / self._capacity

    def _plastic_torque(self, displacement: Floats) -> Floats:
        """Each line's plastic twist, times its stiffness."""
        elastic = self._twisting * (self._to_twist @ displacement.ravel())
        return np.clip(self._yielded, elastic - self._capacity, elastic + self._capacity)

    def _bowing(self, displacement: Floats) -> tuple[Floats, Floats]:
        """The direction of each line of a brace, and the stretch due to its turning."""
        apart = linear.apart(displacement, self._ends)
        across = apart - self._along * (apart * self._along).sum(axis=1, keepdims=True)
        turn = across / self._length[:, None]
        return self._along + turn, self._length * (turn**2).sum(axis=1) / 2
