"""Failure criteria. Each gives a usage that reaches 1 at failure."""

from dataclasses import dataclass

import numpy as np

from femgen.analysis import linear
from femgen.analysis.gauges import Gauges, averaging, largest
from femgen.analysis.heat import Heat, most_parts
from femgen.analysis.local_buckling import LocalBuckling
from femgen.analysis.standing import Standing
from femgen.analysis.state import State
from femgen.arrays import Flags, Floats, Ints
from femgen.materials import steel as steel_laws
from femgen.materials.resistance import web_opening_utilisation
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh
from femgen.scenario.analysis import Criteria

JOINT_CRITERIA, FALL = (4, 5), 9  # places in Checks.reasons


@dataclass(frozen=True)
class Usage:
    """How near everything is to failing."""

    members: Floats  # (criteria, members), in the order of Checks.reasons
    strips: Floats  # (lines,): a strip fails by itself, without its panel
    line_utilisation: Floats
    deflection: Floats
    shortening: Floats

    @property
    def worst(self) -> Floats:
        return self.members.max(axis=0)


class Checks:
    """Applies the criteria to a state."""

    def __init__(self, mesh: Mesh, criteria: Criteria, gauges: Gauges) -> None:
        self._mesh, self._criteria, self._gauges = mesh, criteria, gauges
        self.reasons = (
            f"steel ruptured at {criteria.steel_strain:.1%} strain, or bars at {criteria.bar_strain:.1%}",
            "buckled locally, by its section class",
            "concrete crushed",
            "a web opening failed in shear and bending",
            "an end connection passed its rotation limit",
            "an end connection tore out",
            f"shortened by more than {criteria.column_shortening:.1%} of its height",
            f"swayed by more than {criteria.column_drift:.0%} of its height",
            f"bent past a support rotation of {np.degrees(criteria.support_rotation):.3g}°",
            f"fell by more than {criteria.fallen_sag:.0%} of a bay's span",
        )
        self._length = mesh.line_length
        self._tabulate_parts()
        self._in_panel = gauges.panel[mesh.line_member]
        self._averaging = averaging(mesh, self._in_panel)
        self._averaged = np.arange(len(mesh.lines)), self._averaging  # the same, among the fibre lines
        self._local_buckling = LocalBuckling(mesh, criteria.local_buckling_strains)
        self._openings = [
            (section, np.flatnonzero(mesh.line_section == index))
            for index, section in enumerate(mesh.sections)
            if any(part.name == "web_top" for part in section.parts)
        ]
        self._joint_member = np.array([joint.member for joint in mesh.joints], dtype=np.int64)
        self._joint_limits = np.array([(j.rotation_limit, j.stretch_limit) for j in mesh.joints]).reshape(
            -1, 2
        )
        self._floor = mesh.members_of_kind("slab") & gauges.panel & (gauges.count > 1)
        # A brace may buckle and straighten again, and a floor may hang like a net.
        self._bends = ~mesh.members_of_kind("brace", "diagonal", "screen") & ~self._floor
        bays = np.concatenate([np.diff(mesh.grid_x), np.diff(mesh.grid_y)])
        any_fall = min(criteria.fallen_sag * bays.max(), np.diff(mesh.levels).min()) if len(bays) else np.inf
        self._fall = np.where(self._floor, np.minimum(criteria.fallen_sag * gauges.span, any_fall), any_fall)

    def _tabulate_parts(self) -> None:
        """Tables by section and part; padding has no area and infinite limits."""
        sections, criteria = self._mesh.sections, self._criteria
        table = np.zeros((9, len(sections), most_parts(self._mesh)))
        for index, section in enumerate(sections):
            for place, part in enumerate(section.parts):
                table[:4, index, place] = part.y, part.z, part.width / 2, part.depth / 2
                if isinstance(part.material, Steel):
                    rupture = (
                        criteria.steel_strain if part.material.kind == "structural" else criteria.bar_strain
                    )
                    table[4:6, index, place] = (
                        part.material.modulus / part.material.yield_strength,
                        1 / rupture,
                    )
                else:
                    table[6, index, place] = part.area
            if section.is_steel:
                # Weights that give the curvature due to the parts' thermal strains.
                area = np.array([part.area for part in section.parts])
                for axis in (0, 1):
                    arm, half = table[[axis, axis + 2], index, : len(area)]
                    table[7 + axis, index, : len(area)] = area * arm / (area @ (arm**2 + half**2 / 3))
        table[6] /= np.maximum(table[6].sum(axis=1, keepdims=True), 1e-30)
        self._parts = table

    def usage(self, state: State, heat: Heat, standing: Standing, fibre: Flags, utilisation: Floats) -> Usage:
        """`utilisation` holds that of the linear lines, which are far from any limit on strain."""
        mesh, criteria, gauges = self._mesh, self._criteria, self._gauges
        by_line = np.zeros((4, len(mesh.lines)))
        utilisation = utilisation * standing.lines
        lines = np.flatnonzero(fibre & standing.lines)
        utilisation[lines], by_line[:3, lines] = self._strains(state, heat, lines)
        by_line[3] = self._web_openings(state, heat) * standing.lines
        framing = by_line * ~self._in_panel

        deflection = gauges.deflection(state.displacement, standing.points)
        shortening = gauges.shortening(state.displacement)
        height = np.where(gauges.upright & (gauges.height > 0), gauges.height, np.inf)
        sag = largest(gauges.quad_sag(state.displacement) * standing.quads, mesh.quad_member, gauges.count)
        members = np.array(
            [
                *(largest(row, mesh.line_member, gauges.count) for row in framing),
                *(
                    largest(row * standing.joints, self._joint_member, gauges.count)
                    for row in self._joints(state)
                ),
                shortening / (criteria.column_shortening * height),
                gauges.sway(state.displacement) / (criteria.column_drift * height),
                gauges.rotation(deflection) / criteria.support_rotation * self._bends,
                np.where(gauges.panel, sag, gauges.drop(state.displacement, standing.points)) / self._fall,
            ]
        )
        return Usage(
            members * standing.members,
            by_line.max(axis=0) * self._in_panel,
            utilisation,
            deflection,
            shortening,
        )

    def _strains(self, state: State, heat: Heat, lines: Ints) -> tuple[Floats, Floats]:
        """Utilisation, and usage by rupture, local buckling and crushing, from the strain due to stress."""
        mesh, group = self._mesh, heat.line_group[lines]
        parts, thermal = self._parts[:, mesh.line_section[lines]], heat.thermal_strain[group]
        y, z, half_width, half_depth, per_yield, per_rupture, concrete = parts[:7]
        bow_y, bow_z = (parts[7:] * thermal).sum(axis=2, keepdims=True)
        strains = linear.section_strains(
            state.deformation[lines], self._length[lines], mesh.line_offset[lines]
        )
        stretch, along_y, along_z = np.array(strains)[..., None]
        strain = stretch + along_y * y + along_z * z - thermal
        bending = (along_y - bow_y) * y + (along_z - bow_z) * z
        spread = np.abs(along_y) * half_width + np.abs(along_z) * half_depth
        utilisation = ((np.abs(strain) + spread) * per_yield).max(axis=(0, 2))
        readings = np.transpose(
            [
                ((strain + spread) * per_rupture).max(axis=2),
                -(strain * concrete).sum(axis=2) / (self._criteria.concrete_strain * heat.crushing[group]),
                (spread - strain).max(axis=2),
                (spread - bending).max(axis=2),
            ]
        )
        if not np.array_equal(lines, self._averaged[0]):
            places = (2 * lines[:, None] + [0, 1]).ravel()
            self._averaged = lines, self._averaging[places][:, places]
        averaged = (self._averaged[1] @ np.maximum(readings, 0).reshape(-1, 4)).reshape(-1, 2, 4)
        rupture, crushing, squashed, bent = averaged.max(axis=1).T
        buckling = self._local_buckling.usage(lines, squashed, bent, state.force[lines], heat.steel[group])
        return utilisation, np.array([rupture, buckling, crushing])

    def _web_openings(self, state: State, heat: Heat) -> Floats:
        usage = np.zeros(len(self._mesh.lines))
        for section, lines in self._openings:
            steel, force = section.parts[0].material, state.force[lines]
            assert isinstance(steel, Steel)
            shear = (force[:, 1] + force[:, 2]) / self._length[lines]
            moment = (force[:, 2] - force[:, 1]) / 2 - force[:, 0] * self._mesh.line_offset[lines]
            k_y, _, k_e = np.maximum(steel_laws.reduction(steel, heat.steel[heat.line_group[lines]]), 1e-3)
            usage[lines] = web_opening_utilisation(section, force[:, 0], shear, moment, k_y, k_e)
        return usage

    def _joints(self, state: State) -> Floats:
        """Usage by rotation, and by opening or slip."""
        moved = state.joint_deformation
        opened = np.maximum(moved[:, 0], np.maximum(np.abs(moved[:, 1]), np.abs(moved[:, 2])))
        return np.array([np.abs(moved[:, 4]), opened]) / self._joint_limits.T
