"""Variable orders from the constraint graph, where two variables of a constraint are neighbours.

`min-width` places last, again and again, a variable with the fewest neighbours among those
left, which gives an order of least width (Freuder, 1982). `max-cardinality` places next the one
with the most neighbours already placed (Tarjan and Yannakakis, 1984). Time O((n + e) log n).
"""

from collections.abc import Collection, Iterator
from heapq import heapify, heappop, heappush

from attrs import frozen

from arcwise import Network
from arcwise.plugin import options

_BYTES_PER_NEIGHBOUR = 8


class _GraphOrder:
    @frozen
    class Options:
        static: bool = options.flag(True, "rank the variables once, before the search")

    def __init__(self, options: Options) -> None:
        self._static = options.static

    def setup(self, network: Network) -> None:
        scopes = [list(map(network.number, item.scope)) for item in network.constraints]
        needed = _BYTES_PER_NEIGHBOUR * sum(len(scope) ** 2 for scope in scopes)
        network.context.limits.require("memory", needed, "the constraint graph")
        self._neighbours = []
        for x in range(network.total_count):
            network.stats.poll()
            joined = set(network.neighbours(x))
            joined.update(*(scopes[number] for number in network.constraints_on(x)))
            self._neighbours.append(list(joined - {x}))

    def _take_least(self, network: Network, keys: dict[int, int], tie: int) -> Iterator[int]:
        """Take the variable of least key and lower its neighbours' keys, until none is left."""
        heap = [(key, tie * x) for x, key in keys.items()]
        heapify(heap)
        while keys:
            x = tie * heappop(heap)[1]
            if keys.pop(x, None) is not None:
                network.stats.poll()
                yield x
                for y in self._neighbours[x]:
                    if y in keys:
                        keys[y] -= 1
                        heappush(heap, (keys[y], tie * y))


class MinWidth(_GraphOrder):
    """An order of least width: each variable has as few earlier neighbours as can be."""

    def ranking(self, network: Network) -> list[int] | None:
        return self._rank(network, set(range(network.variable_count))) if self._static else None

    def select(self, network: Network, candidates: Collection[int]) -> int:
        return self._rank(network, set(candidates))[0]

    def _rank(self, network: Network, variables: set[int]) -> list[int]:
        degrees = {x: len(variables.intersection(self._neighbours[x])) for x in variables}
        return list(self._take_least(network, degrees, tie=-1))[::-1]


class MaxCardinality(_GraphOrder):
    """Most neighbours among the past variables."""

    def ranking(self, network: Network) -> list[int] | None:
        if not self._static:
            return None
        keys = dict.fromkeys(range(network.variable_count), 0)
        return list(self._take_least(network, keys, tie=1))

    def select(self, network: Network, candidates: Collection[int]) -> int:
        future = set(candidates)
        return max(sorted(future), key=lambda x: len(set(self._neighbours[x]) - future))
