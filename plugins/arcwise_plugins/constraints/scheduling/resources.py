"""What serves no-overlap and cumulative: each posts the reasoning that suits its tasks."""

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

from attrs import frozen

from arcwise import Cumulative, Domain, NoOverlap
from arcwise.plugin import bounds_of, options
from arcwise_plugins.constraints.composite import Composite, rows_of
from arcwise_plugins.constraints.scheduling.pairs import Pairs
from arcwise_plugins.constraints.scheduling.theta import MAX_WORK, EdgeFinding, EnergyCheck
from arcwise_plugins.constraints.scheduling.timetable import Timetable

if TYPE_CHECKING:
    from arcwise import Network

_EITHER = Domain.of(range(2))


# What is posted depends on the declared domains only, so not on the stages that ran before.
def _least(network: "Network", x: int) -> int:
    return network.variable(x).domain.bounds[0]


def _most(network: "Network", x: int) -> int:
    return network.variable(x).domain.bounds[1]


def _reach(network: "Network", variables: Sequence[int]) -> list[int]:
    return [max(-_least(network, x), _most(network, x)) for x in variables]


def _learns(network: "Network") -> bool:
    """Edge finding and the energy check give no reasons, and would make every clause long."""
    return network.journal is not None


class Machines(Composite):
    """No-overlap: a variable for the order of each pair of tasks, and edge finding."""

    serves = "no-overlap"
    enforces = "check"
    batch = True

    @frozen
    class Options:
        edge_finding: bool = options.flag(
            True, "overload checking, edge finding and detectable precedences"
        )
        max_orders: int = options.integer(
            50_000, "the most variables to add, for search to order pairs of tasks with"
        )

    def __init__(self, members: list[tuple[NoOverlap, list[int]]], options: Options) -> None:
        self.members, self.options = members, options

    def subscribe(self, network: "Network") -> None:
        room = self.options.max_orders
        for constraint, variables in self.members:
            starts, lengths = rows_of(variables, 2)
            if len(starts) < 2:
                continue
            orders = self._orders(network, lengths, room)
            room -= len(orders)
            pairs = Pairs(variables, len(starts), constraint.ignore_empty, orders)
            network.post(pairs, constraint, variables)
            tasks = [
                task for task in zip(starts, lengths, strict=True) if _least(network, task[1]) >= 0
            ]
            exact = max(_reach(network, starts)) + sum(_reach(network, lengths)) < MAX_WORK
            if self.options.edge_finding and len(tasks) > 2 and exact and not _learns(network):
                network.post(EdgeFinding(*zip(*tasks, strict=True)), constraint, variables)

    def _orders(
        self, network: "Network", lengths: list[int], room: int
    ) -> dict[tuple[int, int], int]:
        # Only tasks that take time are in exactly one order, so that their starts determine it.
        solid = [i for i, length in enumerate(lengths) if _least(network, length) > 0]
        orders = {}
        if len(solid) * (len(solid) - 1) // 2 <= room:
            for i, j in combinations(solid, 2):
                orders[i, j] = network.number(network.auxiliary(_EITHER, decision=True))
        return orders


class Boxes(Composite):
    """No-overlap on boxes: each pair, and in the plane a cumulative along each axis."""

    serves = "no-overlap-boxes"
    enforces = "check"

    def subscribe(self, network: "Network") -> None:
        count = len(self.constraint.origins)
        if count < 2:
            return
        pairs = Pairs(self.variables, count, self.constraint.ignore_empty, {})
        network.post(pairs, self.constraint, self.variables)
        if count > 2 and len(self.variables) == 4 * count:
            origins, sizes = rows_of(self.variables, 2)
            if all(_least(network, size) >= 0 for size in sizes):
                _project(network, origins[::2], sizes[::2], origins[1::2], sizes[1::2])
                _project(network, origins[1::2], sizes[1::2], origins[::2], sizes[::2])


def _project(
    network: "Network", starts: list[int], lengths: list[int], levels: list[int], heights: list[int]
) -> None:
    """The boxes that a line crosses are stacked within the room that there is along it."""
    top = max(_most(network, y) + _most(network, h) for y, h in zip(levels, heights, strict=True))
    room = top - min(_least(network, y) for y in levels)
    if 0 <= room < MAX_WORK:
        terms = (list(map(network.variable, row)) for row in (starts, lengths, heights))
        network.enforce(Cumulative(next(terms), next(terms), next(terms), room))


class Resource(Composite):
    """Cumulative: time-tabling, an energy check, and no-overlap on tasks too high to share."""

    serves = "cumulative"
    enforces = "check"

    @frozen
    class Options:
        energy: bool = options.flag(True, "check that the tasks in each window have room")
        disjunctive: bool = options.flag(True, "put the tasks that cannot share on a machine")

    def __init__(self, constraint: Cumulative, variables: Sequence[int], options: Options) -> None:
        super().__init__(constraint, variables)
        self.options = options

    @staticmethod
    def accepts(constraint: Cumulative) -> bool:
        return sum(max(map(abs, bounds_of(height))) for height in constraint.heights) < 2**62

    def subscribe(self, network: "Network") -> None:
        network.post(Timetable(self.variables), self.constraint, self.variables)
        starts, lengths, heights = rows_of(self.variables[:-1], 3)
        capacity = _most(network, self.variables[-1])
        if len(starts) < 3 or any(_least(network, h) < 0 for h in heights) or capacity < 0:
            return
        longest, highest = max(_reach(network, lengths)), sum(_reach(network, heights))
        work = capacity * (max(_reach(network, starts)) + longest) + longest * highest
        if self.options.energy and work < MAX_WORK and not _learns(network):
            network.post(EnergyCheck(self.variables), self.constraint, self.variables)
        if (
            self.options.disjunctive
            and len(alone := _too_high(network, lengths, heights, capacity)) > 2
        ):
            machine = NoOverlap(
                [network.variable(starts[i]) for i in alone],
                [network.variable(lengths[i]) for i in alone],
            )
            network.enforce(machine)


def _too_high(
    network: "Network", lengths: list[int], heights: list[int], capacity: int
) -> list[int]:
    """The most tasks of which no two fit side by side."""
    tasks = [i for i, length in enumerate(lengths) if _least(network, length) >= 0]
    tasks.sort(key=lambda i: -_least(network, heights[i]))
    least = [_least(network, heights[i]) for i in tasks]
    count = 1
    while count < len(tasks) and least[count - 1] + least[count] > capacity:
        count += 1
    return sorted(tasks[:count])
