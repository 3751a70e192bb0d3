"""Keeping the properties of live elements in step with temperature and strain rate."""

import itertools
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from femgen.arrays import Floats, Ints
from femgen.materials import steel as steel_laws
from femgen.materials.branches import LEAST_FACTOR
from femgen.materials.steel import Steel
from femgen.mesh.model import Mesh
from femgen.opensees.elements import Elements
from femgen.opensees.materials import Law, Material, Path

Values = tuple[float, ...]


class _Springs(NamedTuple):
    group: int
    steel: Steel
    parts: tuple[int, ...]
    stiffness: Values
    strength: Values


@dataclass
class _Binding:
    """Elements that share their properties, and the parameters that reach them."""

    tags: list[int]
    elements: set[int] = field(default_factory=set)
    sent: Floats | None = None


class Parameters:
    """Binds elements to parameters as they appear, and sends each property when it changes."""

    def __init__(self, ops: Any, mesh: Mesh, elements: Elements) -> None:
        self._ops, self._mesh, self._elements = ops, mesh, elements
        self._tags = itertools.count(1)
        self._lines: dict[tuple[int, tuple[Law, ...]], _Binding] = {}
        self._springs: dict[_Springs, _Binding] = {}
        self._is_bound = np.zeros(len(mesh.lines), dtype=bool)
        self.factors: dict[Material, float] = {}
        self.line_group = np.full(len(mesh.lines), -1)
        self.now: Sequence[Floats] = ()
        self.peak: Sequence[Floats] = ()

    def release(self, elements: set[int] | None = None) -> None:
        """Drop the parameters that reach these elements, or all. This comes first: they hold raw pointers."""
        doomed = []
        for table in (self._lines, self._springs):
            for key, binding in list(table.items()):
                if elements is None or not binding.elements.isdisjoint(elements):
                    doomed += binding.tags
                    del table[key]  # type: ignore[arg-type]
        self._is_bound &= not doomed
        # OpenSees renumbers all the parameters after a removed one.
        for tag in sorted(doomed, reverse=True):
            self._ops.remove("parameter", tag)

    def bind(self, lines: Ints, joints: Ints) -> None:
        """Bind those of these fibre lines and joints whose properties have changed since they were made."""
        lines = lines[~self._is_bound[lines]]
        for line in (lines if self.factors else lines[self.line_group[lines] >= 0]).tolist():
            self._is_bound[line] = True
            laws = tuple(dict.fromkeys(self._elements.laws(line)))
            key = (int(self.line_group[line]), laws)
            if key not in self._lines:
                self._lines[key] = self._new(sum(len(law.paths) for law in laws))
            paths = [path for law in laws for path in law.paths]
            self._attach(self._lines[key], line + 1, self._elements.routes(line), paths)
            if shear := self._elements.plate_springs(line):
                paths = [("material", str(tag), "fy") for tag in shear]
                self._bind_springs(line, line + 1, paths, (), tuple(shear.values()))
        for index in joints.tolist():
            joint = self._mesh.joints[index]
            yielding = np.flatnonzero(np.isfinite(joint.strength)).tolist()
            self._bind_springs(
                joint.line,
                self._elements.joint_tag(index),
                [("material", str(i + 1), name) for name in ("E", "fy") for i in yielding],
                tuple(joint.stiffness[i] for i in yielding),
                tuple(joint.strength[i] for i in yielding),
            )

    def _bind_springs(
        self, line: int, element: int, paths: Sequence[Path], stiffness: Values, strength: Values
    ) -> None:
        """Springs that weaken as the steel of `line` does."""
        parts = self._mesh.sections[self._mesh.line_section[line]].parts
        steel = {i: part.material for i, part in enumerate(parts) if isinstance(part.material, Steel)}
        if (group := int(self.line_group[line])) >= 0 and steel and paths:
            key = _Springs(group, next(iter(steel.values())), tuple(steel), stiffness, strength)
            if key not in self._springs:
                self._springs[key] = self._new(len(paths))
            self._attach(self._springs[key], element, ((),), paths)

    def _new(self, count: int) -> _Binding:
        tags = [next(self._tags) for _ in range(count)]
        for tag in tags:
            self._ops.parameter(tag)
        return _Binding(tags)

    def _attach(
        self,
        binding: _Binding,
        element: int,
        routes: Sequence[Path],
        paths: Sequence[Path],
    ) -> None:
        if element in binding.elements:
            return
        binding.elements.add(element)
        binding.sent = None
        for route in routes:
            for tag, path in zip(binding.tags, paths, strict=True):
                self._ops.addToParameter(tag, "element", element, *route, *path)

    def changes(self) -> tuple[list[int], list[float]]:
        """The parameters whose values are out of date, and those values."""
        tags: list[int] = []
        values: list[float] = []
        for binding, row in itertools.chain(self._line_values(), self._spring_values()):
            if binding.sent is None or not np.array_equal(row, binding.sent):
                binding.sent = row
                tags += binding.tags
                values += row.tolist()
        return tags, values

    def send(self, tags: list[int], values: list[float]) -> None:
        deque(map(self._ops.updateParameter, tags, values), maxlen=0)

    def _line_values(self) -> list[tuple[_Binding, Floats]]:
        wanted: dict[tuple[Material, bool], list[tuple[float, float]]] = {}
        for group, laws in self._lines:
            for part, law in enumerate(laws):
                heat = (self.now[group][part], self.peak[group][part]) if group >= 0 else (20.0, 20.0)
                wanted.setdefault((law.material, law.hot), []).append(heat)
        rows = {}
        for (material, hot), heats in wanted.items():
            now, peak = np.array(heats).T
            factor = self.factors.get(material, 1.0)
            table = self._elements.materials.values(material, hot, now, peak, factor)
            rows[material, hot] = iter(table)
        return [
            (binding, np.concatenate([next(rows[law.material, law.hot])[: len(law.paths)] for law in laws]))
            for (_, laws), binding in self._lines.items()
        ]

    def _spring_values(self) -> Iterator[tuple[_Binding, Floats]]:
        factors: dict[tuple[Any, ...], Floats] = {}
        for key, binding in self._springs.items():
            if key[:3] not in factors:
                reduction = steel_laws.reduction(key.steel, self.now[key.group][list(key.parts)])
                factors[key[:3]] = np.maximum(np.mean(reduction, axis=1), LEAST_FACTOR)
            k_y, _, k_e = factors[key[:3]]
            yield binding, np.append(k_e * np.array(key.stiffness), k_y * np.array(key.strength))
