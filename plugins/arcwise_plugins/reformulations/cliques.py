"""Cliques of differences become all-different constraints.

Arc consistency on `x != y` removes a value only once a variable is fixed, whereas one
all-different over a clique also counts values. The edges of the graph of differences are
covered greedily with large cliques, and each difference inside one is dropped. The effort
is held to O(e) bitset operations, so a dense graph may be covered only in part.
"""

from collections.abc import Iterator, Sequence

from attrs import frozen

from arcwise import AllDifferent, Problem
from arcwise.plugin import Context, options
from arcwise_plugins.reformulations import _graph
from arcwise_plugins.reformulations._differences import Differences

_Edge = tuple[int, int, int]
"""Two vertices, and the position of their constraint in the problem."""


class Cliques:
    """Replaces cliques of binary differences with all-different constraints."""

    keeps_count = True

    @frozen
    class Options:
        min_size: int = options.integer(3, "smaller cliques are left alone", minimum=3)

    def __init__(self, options: Options) -> None:
        self.min_size = options.min_size

    def applies(self, problem: Problem, context: Context) -> bool:
        """Whether it would change the problem. It stops at the first clique."""
        pieces = self._graphs(problem, context)
        return any(any(finder.cover(self.min_size)) for _, _, finder in pieces)

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        variables, added = problem.variables, []
        replaced: set[int] = set()
        for vertices, edges, finder in self._graphs(problem, context):
            covered = [0] * len(vertices)
            for clique in finder.cover(self.min_size):
                context.stats.poll()
                inside = list(_graph.members(clique))
                added.append(AllDifferent([variables[vertices[x]] for x in inside]))
                for x in inside:
                    covered[x] |= clique
            replaced.update([position for x, y, position in edges if covered[x] >> y & 1])
        largest = max((len(constraint.terms) for constraint in added), default=0)
        context.report(cliques=len(added), largest=largest, replaced=len(replaced))
        if not added:
            return problem
        kept = [c for position, c in enumerate(problem.constraints) if position not in replaced]
        return problem.copy([*kept, *added])

    def _graphs(
        self, problem: Problem, context: Context
    ) -> Iterator[tuple[Sequence[int], list[_Edge], _graph.CliqueFinder]]:
        found = _edges(problem, context)
        if 2 * len(found) < self.min_size * (self.min_size - 1):
            return
        for vertices, edges in _pieces(len(problem.variables), found):
            neighbours = [0] * len(vertices)
            for x, y, _ in edges:
                neighbours[x] |= 1 << y
                neighbours[y] |= 1 << x
            yield vertices, edges, _graph.CliqueFinder(neighbours, 20_000 + 4 * len(edges))


def _edges(problem: Problem, context: Context) -> list[_Edge]:
    number = {variable: x for x, variable in enumerate(problem.variables)}
    pair_of, edges = Differences(problem).pair, []
    for position, constraint in enumerate(problem.constraints):
        if pair := pair_of(constraint):
            edges.append((number[pair[0]], number[pair[1]], position))
        if not position % 1024:
            context.stats.poll()
    return edges


def _pieces(count: int, edges: list[_Edge]) -> list[tuple[Sequence[int], list[_Edge]]]:
    """Cut a graph too large for bitsets along a breadth-first order, and renumber each piece."""
    size = _graph.MOST_VERTICES
    if count <= size:
        return [(range(count), edges)]
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for x, y, _ in edges:
        neighbours[x].append(y)
        neighbours[y].append(x)
    rank: dict[int, int] = {}
    for root in range(count):
        reached = [root] if neighbours[root] else []
        for x in reached:
            if x not in rank:
                rank[x] = len(rank)
                reached += neighbours[x]
    order = list(rank)
    pieces: list[tuple[Sequence[int], list[_Edge]]]
    pieces = [(order[start : start + size], []) for start in range(0, len(order), size)]
    for x, y, position in edges:
        if rank[x] // size == rank[y] // size:
            pieces[rank[x] // size][1].append((rank[x] % size, rank[y] % size, position))
    return pieces
