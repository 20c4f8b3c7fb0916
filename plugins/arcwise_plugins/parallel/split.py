"""One search, cut into many disjoint subproblems that workers take in turn.

The largest subproblem is halved, and each half propagated, until there are many more than
workers, so that the load evens out with no talk between them. The parts are disjoint and cover
the problem, so their counts add up exactly. When optimising, each starts from the best bound
known. Régin, Rezgui and Malapert, 2013 (embarrassingly parallel search).
"""

import heapq
from collections.abc import Iterator
from itertools import count
from math import log
from typing import Any

from attrs import frozen

from arcwise import Domain, Network, Pipeline, Spec, Stopped
from arcwise.plugin import options
from arcwise_plugins.parallel._pieces import Piece, Team, executor_option

Box = dict[int, tuple[int, int]]
"""A subproblem: the least and the greatest code left to some variables."""
_PIECES_PER_WORKER = 16


def _pipeline(given: Any) -> Pipeline:
    return Pipeline.of(given)


class Split:
    """Cuts the search into disjoint subproblems for worker processes; counts are exact."""

    complete = True
    optimises = True
    reproducible = False  # the workers race

    @frozen
    class Options:
        inner: Any = options.custom("auto", "what solves each piece", "a pipeline", _pipeline)
        executor: Any = executor_option()
        workers: int | None = options.integer(None, "passed on to the executor", minimum=1)
        pieces: int | None = options.integer(
            None, "how many subproblems to aim for; by default, 16 a worker", 1, 10**6
        )
        propagator: Any = options.plugins(
            "ac3bit", "propagator", "what rules out subproblems while they are cut"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[int]]:
        for _, found in self._search(network, counting=False):
            yield from found

    def counts(self, network: Network) -> Iterator[int]:
        counted: dict[Piece, int] = {}
        for piece, _ in self._search(network, counting=True):
            yield piece.found - counted.get(piece, 0)
            counted[piece] = piece.found

    def _search(self, network: Network, counting: bool) -> Iterator[tuple[Piece, list[list[int]]]]:
        chosen, executor = self.options, self.options.executor
        if chosen.workers:
            executor = Spec(executor.use, {**executor.options, "workers": chosen.workers})
        with Team(network, [chosen.inner], executor, counting) as team:
            with network.scope():
                network.maintain(chosen.propagator)
                boxes = _cut(network, chosen.pieces or _PIECES_PER_WORKER * team.executor.capacity)
            seed = network.context.seed
            pieces = [Piece(0, _restrictions(network, box), seed) for box in boxes]
            network.context.report(pieces=len(pieces))
            for piece, found in team.run(pieces):
                if piece.fault and not isinstance(piece.fault, Stopped):
                    raise piece.fault
                yield piece, found
        for piece in pieces:
            if not piece.complete:
                raise piece.fault or Stopped("a subproblem was left unsettled")


def _cut(network: Network, wanted: int) -> list[Box]:
    """Disjoint boxes that hold every solution, the largest first."""
    if not network.propagate():
        return []
    hidden = network.problem.auxiliaries
    degrees = {
        x: 1 + len(network.neighbours(x)) + len(network.constraints_on(x))
        for x in range(network.variable_count)
        if network.variable(x) not in hidden  # else one solution could show in two boxes
    }
    heap: list[tuple[float, int, Box, list[Box]]] = []
    order = count()

    def consider(box: Box) -> None:
        network.stats.poll()
        network.push()
        within = all(
            network.set_min(x, low) and network.set_max(x, high) for x, (low, high) in box.items()
        )
        if within and network.propagate():
            sizes = {x: size for x in degrees if (size := network.size(x)) > 1}
            x = min(sizes, key=lambda x: sizes[x] / degrees[x], default=None)
            halves = [] if x is None else [{**box, x: half} for half in _halves(network, x)]
            heapq.heappush(heap, (-sum(map(log, sizes.values())), next(order), box, halves))
        network.pop()

    consider({})
    # Where propagation refutes most halves, cutting is itself the search: leave that to workers.
    for _ in range(4 * wanted):
        if not heap or len(heap) >= wanted or not heap[0][3]:
            break
        for half in heapq.heappop(heap)[3]:
            consider(half)
    return [box for _, _, box, _ in sorted(heap)]


def _halves(network: Network, x: int) -> list[tuple[int, int]]:
    low, high = network.min(x), network.max(x)
    wide = network.is_wide(x)
    middle = (low + high) // 2 if wide else network.values(x)[network.size(x) // 2 - 1]
    return [(low, middle), (middle + 1, high)]


def _restrictions(network: Network, box: Box) -> tuple[tuple[int, Domain], ...]:
    """In the user's values, because another network may code them differently."""

    def domain(x: int, low: int, high: int) -> Domain:
        if labels := network.variable(x).domain.labels:
            return Domain.of([value for value in labels if low <= network.encode(value) <= high])
        return Domain.from_intervals([(low, high)])

    return tuple((x, domain(x, *span)) for x, span in box.items())
