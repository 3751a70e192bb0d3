"""The neutral mesh: arrays and names, in SI units, with nothing of gmsh or the solver in it."""

from dataclasses import dataclass, field

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.materials.coating import Protection
from femgen.materials.section import Section

Vector = tuple[float, float, float]
Six = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Member:
    """A named piece of the structure. Its lines are stored in order, from `ends[0]` to `ends[1]`.

    `kind` is column, girder, joist, brace, beam, rafter, chord, diagonal, post or rail; or, for a panel
    of quads and strips, slab (one bay of a floor or roof), wall, or screen (quads alone).
    `level` is the storey of an upright member and the floor of a level one. `span` is the length,
    or a panel's shorter span. A panel's `ends` are two opposite corners.
    """

    name: str
    kind: str
    level: int
    span: float
    ends: tuple[int, int]
    protection: Protection | None = None
    under_slab: bool = False  # the top face is covered: no blast and no fire on it
    porosity: float = 0.0


@dataclass(frozen=True)
class Joint:
    """Six springs between two coincident points: a member's end connection, or a foundation.

    `points` are the supporting point, then the member's own end. The order of `stiffness` and `strength`
    is along x, y, z, then about x, y, z, in the section axes of `line`; x points from the support into
    the member. An infinite strength stays elastic. The joint takes the temperature of `line` and fails
    past either limit.
    """

    name: str
    member: int
    line: int
    points: tuple[int, int]
    stiffness: Six
    strength: Six
    rotation_limit: float = float("inf")
    stretch_limit: float = float("inf")


@dataclass(frozen=True)
class Tendon:
    """A straight unbonded strand whose tension is `force` once gravity is on."""

    points: tuple[int, int]
    axial_rigidity: float
    force: float


@dataclass(frozen=True)
class Mesh:
    """Points, line elements and quads.

    All stiffness is in lines, joints and tendons. A slab or wall is a grillage of strips, which are lines on
    the edges of its quads; the quads carry its weight and its blast load, and are what is drawn. So a strip
    has no mass or weight of its own. Weights are the factored downward loads; masses are what moves.
    """

    points: Floats  # (n, 3), with initial bows
    fixed: Flags  # (n, 6)
    point_load: Floats  # (n, 6), applied with gravity: axial load, wind
    point_mass: Floats  # (n,)
    lines: Ints  # (m, 2)
    line_depth_axis: Floats  # (m, 3), the section's z; a slab's points up
    line_offset: Floats  # (m,), of the section's origin from the line, along the section's z
    line_section: Ints  # (m,), into sections
    line_member: Ints  # (m,), into members
    line_mass: Floats  # (m,), coating included
    line_weight: Floats  # (m,)
    quads: Ints  # (q, 4), anticlockwise seen from the top face
    quad_member: Ints  # (q,)
    quad_strips: Ints  # (q, 4), the lines on its edges, or -1 where it has none
    quad_thickness: Floats  # (q,)
    quad_mass: Floats  # (q,)
    quad_weight: Floats  # (q,)
    sections: tuple[Section, ...]
    members: tuple[Member, ...]
    joints: tuple[Joint, ...] = ()
    tendons: tuple[Tendon, ...] = ()
    grid_x: tuple[float, ...] = ()  # lines A, B, ...; empty for a single member
    grid_y: tuple[float, ...] = ()  # lines 1, 2, ...
    levels: tuple[float, ...] = ()  # the ground, then each floor
    burst: Vector | None = None
    load_direction: Vector | None = None  # single member: the way a pulse or an impact pushes it
    screens: dict[str, tuple[Vector, ...]] = field(default_factory=dict)  # corners, for drawing
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def line_length(self) -> Floats:
        return np.linalg.norm(self.points[self.lines[:, 1]] - self.points[self.lines[:, 0]], axis=1)

    @property
    def line_axes(self) -> Floats:
        """(m, 3, 3): the unit vectors x, y, z of each line's section, as rows."""
        x = self.points[self.lines[:, 1]] - self.points[self.lines[:, 0]]
        x /= np.linalg.norm(x, axis=1, keepdims=True)
        y = np.cross(self.line_depth_axis, x)
        y /= np.linalg.norm(y, axis=1, keepdims=True)
        return np.stack([x, y, np.cross(x, y)], axis=1)

    @property
    def quad_area_vector(self) -> Floats:
        """(q, 3): each quad's area times the unit normal of its top face."""
        corners = self.points[self.quads]
        return 0.5 * np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])

    @property
    def quad_area(self) -> Floats:
        return np.linalg.norm(self.quad_area_vector, axis=1)

    @property
    def weight(self) -> float:
        """The whole downward load."""
        return float(self.line_weight.sum() + self.quad_weight.sum() - self.point_load[:, 2].sum())

    def members_of_kind(self, *kinds: str) -> Flags:
        return np.array([member.kind in kinds for member in self.members], dtype=bool)
