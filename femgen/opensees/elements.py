"""Fibre elements, linear elements and joints, as OpenSees commands.

OpenSees' local y is the section's depth (z), so that a strip can be a plane fibre section; its local z is
the section's -y.
"""

import itertools
from typing import Any

import numpy as np

from femgen.analysis.linear import apart, joint_axes, upright
from femgen.analysis.solver import Settings
from femgen.arrays import Floats
from femgen.materials.fibres import in_plane_rigidity, rigidity, section_fibres, strip_capacities
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh
from femgen.opensees.materials import Law, Materials

# From OpenSees' basic quantities to the order and signs of `Response`.
BASIC_SIGNS = np.array([1.0, -1.0, -1.0, 1.0, 1.0, 1.0])
# In N/m and N m/rad: far stiffer than any element, so that a load on it sets a displacement.
RIM_STIFFNESS = 1e15
PULLED = 0.5  # of the yield strain; cold steel that is made at more is steadied
Kind = tuple[int, float, bool, bool, bool, float]


class Elements:
    """Creates elements. Point i is node i + 1 and fibre line i is element i + 1; other tags follow."""

    def __init__(self, ops: Any, mesh: Mesh, settings: Settings) -> None:
        self._ops, self._mesh, self._settings = ops, mesh, settings
        self.materials = Materials(ops, settings)
        self._axes, self._joint_axes, self._lengths = mesh.line_axes, joint_axes(mesh), mesh.line_length
        self._upright = upright(mesh).tolist()
        self._tags = itertools.count(len(mesh.lines) + len(mesh.joints) + 1)
        self._transformations: dict[tuple[Any, ...], int] = {}
        self._integrations: dict[Kind, int] = {}
        self._plate_springs: dict[Kind, dict[int, float]] = {}
        self._laws: dict[tuple[int, bool, bool], tuple[Law, ...]] = {}
        self._steadied: set[int] = set()

    def joint_tag(self, joint: int) -> int:
        return len(self._mesh.lines) + joint + 1

    def laws(self, line: int) -> tuple[Law, ...]:
        """The law of each part of a line's section."""
        key = int(self._mesh.line_section[line]), bool(self._settings.heated[line]), line in self._steadied
        if key not in self._laws:
            parts = self._mesh.sections[key[0]].parts
            self._laws[key] = tuple(self.materials.law(p.material, i, *key[1:]) for i, p in enumerate(parts))
        return self._laws[key]

    def plate_springs(self, line: int) -> dict[int, float]:
        """The tags and cold strengths of a strip's laws for shear in its plane and for twisting."""
        return self._plate_springs.get(self._kind(line), {})

    def routes(self, line: int) -> tuple[tuple[str, ...], ...]:
        """What goes before a law's path to reach its fibres; a strip's lie inside an aggregated section."""
        if self._mesh.sections[self._mesh.line_section[line]].shape == "strip":
            return ("section", "1", "section"), ("section", "2", "section")
        return ((),)

    def fibre(self, line: int, displacement: Floats, *, large_rotations: bool) -> None:
        """A fibre element, for a structure that has this shape."""
        if self._is_pulled(line, displacement):
            self._steadied.add(line)
        first, second = (self._mesh.lines[line] + 1).tolist()
        # Large rotations cost three times as much as all the rest of the element.
        transformation = self._transformation("Corotational" if large_rotations else "Linear", line)
        self._ops.element("dispBeamColumn", line + 1, first, second, transformation, self._integration(line))

    def linear(self, line: int, ends: tuple[int, int], stiffness: Floats, second_order: bool) -> int:
        """An element along `line` with any stiffness in its six deformations; returns its tag."""
        offset = float(self._mesh.line_offset[line])
        transformation = self._transformation("PDelta" if second_order else "Linear", line, offset)
        k = stiffness * self._lengths[line]
        # The rigid offset supplies this part of the bending stiffness.
        k[1:3, 1:3] -= k[0, 0] * offset**2 * np.array([[1, -1], [-1, 1]])
        bending = k[[3, 4, 3, 1, 2, 1], [3, 4, 4, 1, 2, 2]].tolist()
        tag = next(self._tags)
        area, twist = float(k[0, 0]), float(k[5, 5])
        self._ops.element(
            "ModElasticBeam3d", tag, ends[0] + 1, ends[1] + 1, area, 1.0, 1.0, twist, 1.0, 1.0, *bending,
            transformation,
        )  # fmt: skip
        return tag

    def joint(self, index: int) -> None:
        joint = self._mesh.joints[index]
        springs = map(self.materials.spring, map(float, joint.stiffness), map(float, joint.strength))
        self._ops.element(
            "zeroLength", self.joint_tag(index), int(joint.points[0]) + 1, int(joint.points[1]) + 1,
            "-mat", *springs, "-dir", 1, 2, 3, 4, 5, 6,
            "-orient", *self._joint_axes[index, :2].ravel().tolist(),
        )  # fmt: skip

    def rim_spring(self, anchor: int, node: int) -> int:
        tag, springs = next(self._tags), [self.materials.spring(RIM_STIFFNESS)] * 6
        self._ops.element("zeroLength", tag, anchor, node, "-mat", *springs, "-dir", 1, 2, 3, 4, 5, 6)
        return tag

    def tendon(self, index: int, strain: float) -> int:
        """A strand that goes slack in compression, at its stated force when it has this strain."""
        tendon = self._mesh.tendons[index]
        law = self.materials.define("Elastic", tendon.axial_rigidity, 0.0, 1e-9 * tendon.axial_rigidity)
        law = self.materials.define("InitStrainMaterial", law, tendon.force / tendon.axial_rigidity - strain)
        tag = next(self._tags)
        self._ops.element("corotTruss", tag, int(tendon.points[0]) + 1, int(tendon.points[1]) + 1, 1.0, law)
        return tag

    def _is_pulled(self, line: int, displacement: Floats) -> bool:
        section = self._mesh.sections[self._mesh.line_section[line]]
        steel = section.parts[0].material
        if self._settings.heated[line] or not (section.is_steel and isinstance(steel, Steel)):
            return False
        stretch = apart(displacement, self._mesh.lines[[line]])[0] @ self._axes[line, 0]
        return bool(stretch / self._lengths[line] > PULLED * steel.yield_strength / steel.modulus)

    def _transformation(self, kind: str, line: int, offset: float = 0.0) -> int:
        arm = (offset * self._axes[line, 2]).tolist()
        key = (
            kind,
            *np.round(-self._axes[line, 1], 12).tolist(),
            *(("-jntOffset", *arm, *arm) if offset else ()),
        )
        if key not in self._transformations:
            self._transformations[key] = tag = len(self._transformations) + 1
            self._ops.geomTransf(kind, tag, *key[1:])
        return self._transformations[key]

    def _kind(self, line: int) -> Kind:
        """What lines that share an OpenSees section have in common."""
        mesh, index = self._mesh, int(self._mesh.line_section[line])
        length = round(float(self._lengths[line]), 3) if mesh.sections[index].shape == "strip" else 0.0
        return (
            index,
            float(mesh.line_offset[line]),
            bool(self._settings.heated[line]),
            self._upright[line],
            line in self._steadied,
            length,
        )

    def _integration(self, line: int) -> int:
        key = self._kind(line)
        if key not in self._integrations:
            self._integrations[key] = tag = 2 * len(self._integrations) + 1
            self._section(tag, line)
            self._ops.beamIntegration("Legendre", tag, tag, 2)
        return self._integrations[key]

    def _section(self, tag: int, line: int) -> None:
        ops, settings = self._ops, self._settings
        section, laws = self._mesh.sections[self._mesh.line_section[line]], self.laws(line)
        fibres = section_fibres(section, settings.fineness)
        linear = rigidity(section, settings.fineness, settings.tension_stiffening)
        plane = section.shape == "strip"
        if plane:
            ops.model("basic", "-ndm", 2, "-ndf", 3)
            ops.section("Fiber", tag + 1, "-noCentroid")
        else:
            ops.section("Fiber", tag, "-GJ", linear.twist, "-noCentroid")
        depth = (fibres.z + self._mesh.line_offset[line]).tolist()
        for z, y, area, part in zip(depth, fibres.y.tolist(), fibres.area.tolist(), fibres.part, strict=True):
            ops.fiber(z, -y, area, laws[part].tag)
        if plane:
            ops.model("basic", "-ndm", 3, "-ndf", 6)
            shear, twisting = strip_capacities(section)
            length = float(self._lengths[line])
            closed = rigidity(section, settings.fineness, settings.tension_stiffening, self._upright[line])
            in_plane, stiffness = shear * length / 2, in_plane_rigidity(closed, length)
            sideways = self.materials.define("Steel01", in_plane, stiffness, settings.hardening)
            twist = self.materials.define("Steel01", twisting, linear.twist, settings.hardening)
            self._plate_springs[self._kind(line)] = {sideways: in_plane, twist: twisting}
            ops.section("Aggregator", tag, sideways, "My", twist, "T", "-section", tag + 1)
