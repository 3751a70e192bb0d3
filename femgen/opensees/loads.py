"""The loads on the domain, each a pattern of its own."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from femgen.arrays import Floats
from femgen.opensees.domain import Domain

STEADY_SERIES = 1
NodalLoads = Iterable[tuple[int, list[float]]]


class Loads:
    """Named (points, 6) loads."""

    def __init__(self, ops: Any, domain: Domain) -> None:
        self._ops, self._domain = ops, domain
        self._loads: dict[str, Floats] = {}
        self._patterns: dict[str, int] = {}
        self._tags = itertools.count(1)
        ops.timeSeries("Constant", STEADY_SERIES)

    def total(self, *, without: str) -> Floats:
        nothing = np.zeros((len(self._domain.nodes), 6))
        return sum((load for name, load in self._loads.items() if name != without), nothing)

    def replace(self, name: str, load: Floats) -> None:
        self.discard(name)
        self._loads[name] = load

    def discard(self, name: str) -> None:
        self._loads.pop(name, None)
        if name in self._patterns:
            self._ops.remove("loadPattern", self._patterns.pop(name))

    def take_off(self) -> None:
        """This comes before any change of nodes: loads hold raw pointers to them."""
        while self._patterns:
            self._ops.remove("loadPattern", self._patterns.popitem()[1])

    def unsent(self) -> dict[str, NodalLoads]:
        """The loads that OpenSees does not have, by node."""
        domain = self._domain
        found: dict[str, NodalLoads] = {}
        for name in sorted(self._loads.keys() - self._patterns.keys()):
            load = domain.folding.passed_on(self._loads[name])
            points = np.flatnonzero(domain.nodes)
            points = points[load[points].any(axis=1)]
            found[name] = zip((points + 1).tolist(), load[points].tolist(), strict=True)
        return found

    def send(self, loads: Mapping[str, NodalLoads]) -> None:
        for name, rows in loads.items():
            self._patterns[name] = tag = next(self._tags)
            self._ops.pattern("Plain", tag, STEADY_SERIES)
            for node, row in rows:
                self._ops.load(node, *row)
