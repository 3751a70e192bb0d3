"""The skin of a building whose cladding takes load: its panels, its openings, and what carries them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from femgen.arrays import Flags, Floats, Ints
from femgen.blast.openings import Rectangle, cut_wall, open_rectangles, weighted_clearing_distance
from femgen.blast.patches import CARRIED, CLEARANCE, Patches, blended, cut
from femgen.blast.sight import sheets_of
from femgen.mesh.model import Mesh

if TYPE_CHECKING:
    from femgen.scenario.facade import Opening

# The axis that each face is square to, and the way it looks along that axis.
FACES = {"south": (1, -1), "north": (1, 1), "west": (0, -1), "east": (0, 1)}
_UP = np.array([0.0, 0.0, 1.0])
_GABLE_STEPS = 16


@dataclass(frozen=True)
class Panel:
    """One bay of one storey of a facade. `wall_share` of it is concrete wall; if any, it has no cladding."""

    face: str
    storey: int
    origin: Floats
    width: float
    height: float
    openings: tuple[Rectangle, ...]
    wall_share: float
    is_gable: bool = False

    @property
    def normal(self) -> Floats:
        axis, sign = FACES[self.face]
        return sign * np.eye(3)[axis]

    @property
    def along(self) -> Floats:
        return np.eye(3)[1 - FACES[self.face][0]]

    def outline(self, overlap: bool = True) -> list[Rectangle]:
        """Return the whole panel. A gable is steps that `overlap` its triangle, or just equal its area."""
        if not self.is_gable:
            return [Rectangle(0.0, 0.0, self.width, self.height)]
        step, half = self.width / _GABLE_STEPS, _GABLE_STEPS / 2
        shares = 1 - (np.abs(np.arange(_GABLE_STEPS) + 0.5 - half) - 0.5 * overlap) / half
        return [Rectangle(n * step, 0.0, step, share * self.height) for n, share in enumerate(shares)]

    def corners(self, rectangles: Sequence[Rectangle]) -> Floats:
        flat = np.array([[(x, z), (x + w, z), (x + w, z + h), (x, z + h)] for x, z, w, h in rectangles])
        return self.origin + flat.reshape(-1, 4, 2) @ np.array([self.along, _UP])


@dataclass(frozen=True)
class Skin:
    """Patches on the facades. `panel` is each one's index; `open` marks those that are holes."""

    patches: Patches
    panel: Ints
    open: Flags


@dataclass(frozen=True)
class Envelope:
    """The facades round the bays that are `built`, which is indexed by storey, bay in x and bay in y."""

    mesh: Mesh
    built: Flags
    panels: tuple[Panel, ...]

    @classmethod
    def of(cls, mesh: Mesh, built: Flags, openings: Sequence["Opening"], pitch: float) -> "Envelope":
        """`pitch` is that of a sheeted roof, whose gables face west and east; otherwise zero."""
        grids, levels = (mesh.grid_x, mesh.grid_y), mesh.levels
        is_wall = np.array([member.kind == "wall" for member in mesh.members])[mesh.quad_member]
        wall_centres, wall_areas = mesh.points[mesh.quads[is_wall]].mean(axis=1), mesh.quad_area[is_wall]
        panels = []
        for face, (axis, sign) in FACES.items():
            beyond = np.roll(np.pad(built, 1), -sign, axis=axis + 1)[1:-1, 1:-1, 1:-1]
            for storey, *place in np.argwhere(built & ~beyond):
                bay = place[1 - axis]
                origin = np.array([grids[0][place[0]], grids[1][place[1]], levels[storey]])
                origin[axis] = grids[axis][place[axis] + (sign > 0)]
                width, height = np.diff(grids[1 - axis])[bay], np.diff(levels)[storey]
                holes = tuple(
                    Rectangle(
                        (n + 0.5) * width / each.count - each.width / 2, each.bottom, each.width, each.height
                    )
                    for each in openings
                    if each.face == face and each.is_in(storey + 1, bay + 1)
                    for n in range(each.count)
                )
                local = (wall_centres - origin)[:, [axis, 1 - axis, 2]]
                here = ((local > [-0.1, 0, 0]) & (local < [0.1, width, height])).all(axis=1)
                share = wall_areas[here].sum() / (width * height)
                panels.append(Panel(face, storey + 1, origin, width, height, () if share else holes, share))
                if pitch and axis == 0 and storey + 1 == len(built):
                    eaves, rise = origin + height * _UP, width / 2 * np.tan(pitch)
                    panels.append(Panel(face, storey + 1, eaves, width, rise, (), 0.0, is_gable=True))
        return cls(mesh, built, tuple(panels))

    @property
    def volumes(self) -> Floats:
        """The volume of each storey."""
        plan = np.outer(np.diff(self.mesh.grid_x), np.diff(self.mesh.grid_y))
        return (self.built * plan).sum(axis=(1, 2)) * np.diff(self.mesh.levels)

    def storey_at(self, points: Floats) -> Ints:
        """Return the storey that each point is in, or 0 outside."""
        lines = (self.mesh.levels, self.mesh.grid_x, self.mesh.grid_y)
        cell = [np.searchsorted(each, points[:, axis]) for each, axis in zip(lines, (2, 0, 1), strict=True)]
        return np.where(np.pad(self.built, 1)[tuple(cell)], cell[0], 0)

    def tucked_in(self, points: Floats) -> Floats:
        """Move points on the axes of the facades' members to just behind the cladding."""
        moved = points.copy()
        for face, (axis, sign) in FACES.items():
            panels = [panel for panel in self.panels if panel.face == face]
            for sheet in sheets_of([panel.corners(panel.outline()) for panel in panels]):
                out = sign * sheet.axes[2, axis] * sheet.above(moved)
                nudges = [0.3 * way * sheet.axes[0] - [0, 0, CLEARANCE] for way in (-1, 1)]
                on = (np.abs(out) < 0.3) & (sheet.covers(moved + nudges[0]) | sheet.covers(moved + nudges[1]))
                moved[on, axis] -= sign * np.maximum(out[on] + CLEARANCE, 0)
        return moved

    def face_sizes(self, face: str) -> tuple[float, float, float]:
        """Return a face's height, half width and weighted clearing distance."""
        axis = FACES[face][0]
        grid = self.mesh.grid_y if axis == 0 else self.mesh.grid_x
        width = grid[-1] - grid[0]
        height = max(panel.origin[2] + panel.height for panel in self.panels if panel.face == face)
        holes = [
            hole._replace(left=hole.left + panel.origin[1 - axis], bottom=hole.bottom + panel.origin[2])
            for panel in self.panels
            if panel.face == face
            for hole in panel.openings
        ]
        return height, width / 2, weighted_clearing_distance(width, height, holes)

    def skin(self, burst: Floats, span: str) -> Skin:
        """Cut the cladding and the openings into patches, and hang the cladding on the frame."""
        corners, rows = [], []
        for index, panel in enumerate(self.panels):
            sizes = panel.width, panel.height, panel.openings
            if panel.wall_share:
                # A wall's own holes are spread evenly over its panel.
                solid, holes = [], panel.outline() * bool(panel.wall_share < 0.999)
            elif panel.is_gable:
                solid, holes = panel.outline(overlap=False), []
            else:
                solid, holes = [piece.rectangle for piece in cut_wall(*sizes)], open_rectangles(*sizes)
            corners.append(panel.corners(solid + holes))
            rows += [(index, False)] * len(solid) + [(index, True)] * len(holes)
        rectangles = np.concatenate(corners)
        whole, shares, area = cut(rectangles, burst)
        index, is_open = np.array(rows, dtype=np.int64).reshape(-1, 2)[whole].T
        position = blended(shares, rectangles[whole])
        normal = np.array([panel.normal for panel in self.panels])[index]
        count = len(whole)
        patches = Patches(
            position=position,
            normal=normal,
            area=area * np.array([1 - panel.wall_share for panel in self.panels])[index],
            eye=position + CLEARANCE * normal,
            nodes=np.zeros((count, 4), dtype=np.int64),
            weights=np.zeros((count, 4)),
            line=np.full(count, -1),
            quad=np.full(count, -1),
            side=np.full(count, CARRIED),
            width=np.zeros(count),
        )
        return Skin(self._hung(patches, index, is_open == 0, span), index, is_open == 1)

    def _hung(self, patches: Patches, index: Ints, solid: Flags, span: str) -> Patches:
        """Share each solid patch between its two supports by the lever rule."""
        from scipy.spatial import KDTree  # slow to load, and only clad buildings need it

        mesh = self.mesh
        origin = np.array([panel.origin for panel in self.panels])[index]
        across = [p.along * p.width if span == "horizontal" else _UP * p.height for p in self.panels]
        reach = np.array(across)[index]
        share = ((patches.position - origin) * reach).sum(axis=1) / (reach**2).sum(axis=1)
        first = patches.position - share[:, None] * reach
        level_kinds = ("girder", "beam", "rafter", "chord", "slab", "wall")
        kinds = ("column", "wall") if span == "horizontal" else level_kinds
        carriers = np.flatnonzero(mesh.members_of_kind(*kinds)[mesh.line_member])
        ends = mesh.points[mesh.lines[carriers]]
        tree = KDTree(ends.mean(axis=1))
        grounded = np.flatnonzero(mesh.points[:, 2] < mesh.levels[0] + 1e-6)
        nodes, weights, lines = [], [], []
        for target, part in ((first, 1 - share), (first + reach, share)):
            near = tree.query(target, k=list(range(1, min(24, len(carriers)) + 1)))[1]
            start, run = ends[near, 0], ends[near, 1] - ends[near, 0]
            place = (((target[:, None] - start) * run).sum(axis=2) / (run**2).sum(axis=2)).clip(0, 1)
            best = np.linalg.norm(start + place[..., None] * run - target[:, None], axis=2).argmin(axis=1)
            line, place = carriers[near[np.arange(len(best)), best]], place[np.arange(len(best)), best]
            pair = mesh.lines[line]
            # The foot of cladding that spans upward bears on the foundations.
            on_ground = target[:, 2] < mesh.levels[0] + 1e-6
            pair[on_ground] = grounded[KDTree(mesh.points[grounded]).query(target[on_ground])[1], None]
            nodes.append(pair)
            weights.append(np.stack([1 - place, place], axis=1) * (part * solid)[:, None])
            lines.append(np.where(solid & ~on_ground, line, -1))
        line = np.where(share < 0.5, *lines)
        return replace(patches, nodes=np.hstack(nodes), weights=np.hstack(weights), line=line)
