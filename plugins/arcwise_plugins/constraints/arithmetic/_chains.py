"""Settles the bounds of many precedences in two sweeps, in topological order.

Left to the queue, one bound of a chain of n precedences moves a step a round, for n rounds.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arcwise import Network

_MANY = 500


class PrecedenceSweep:
    """`network.shared(PrecedenceSweep)`. It runs once, before the propagators that enrol."""

    priority = 0

    def __init__(self) -> None:
        self.precedences: list[tuple[int, int, int]] = []
        """Each is (x, lead, y), for x + lead <= y."""

    def subscribe(self, network: "Network") -> None:
        """Nothing wakes it."""

    def propagate(self, network: "Network") -> bool:
        precedences, self.precedences = self.precedences, []
        if len(precedences) < _MANY:
            return True
        from graphlib import CycleError, TopologicalSorter

        sorter: TopologicalSorter[int] = TopologicalSorter()
        for x, _, y in precedences:
            sorter.add(y, x)
        try:
            rank = {x: place for place, x in enumerate(sorter.static_order())}
        except CycleError:
            return True
        precedences.sort(key=lambda precedence: rank[precedence[0]])
        for x, lead, y in precedences:
            if not network.set_min(y, network.min(x) + lead):
                return False
        for x, lead, y in reversed(precedences):
            network.set_max(x, network.max(y) - lead)
        return True
