"""Triangulates a graph by greedy elimination, and joins its maximal cliques in a tree."""

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from arcwise_plugins.structure._graphs import Scope, primal_graph

ELIMINATIONS = ("min-fill", "min-degree")
_NARROW = 24
"""Work on a vertex with no more neighbours than this is not charged to the effort."""
_EFFORT = 10**8


class Cluster(NamedTuple):
    variables: list[int]
    shared: int
    """How many of the variables, from the first, are also its parent's: the separator."""
    parent: int
    """An earlier cluster, or -1."""


class Decomposition(NamedTuple):
    width: int
    """The induced width of the order; if there are no clusters, what it had reached."""
    clusters: list[Cluster] | None
    """None if the graph was given up as too wide."""
    rank: list[int]
    """When each vertex was eliminated."""
    home: list[int]
    """For each vertex, a cluster that has it with all the neighbours that it had then."""


def decompose(
    count: int,
    scopes: Sequence[Scope],
    elimination: str,
    poll: Callable[[], None],
    most_width: int = 2**62,
) -> Decomposition:
    longest = max(map(len, scopes), default=1)
    if longest - 1 > most_width or longest**3 > 10 * _EFFORT:
        return Decomposition(longest - 1, None, [], [])
    graph = _Elimination(primal_graph(count, scopes), elimination == "min-fill", poll)
    order = graph.order(most_width)
    if len(order) < count:
        return Decomposition(graph.width, None, [], [])
    rank, home = [0] * count, [0] * count
    clusters: list[Cluster] = []
    for position in reversed(range(count)):
        x = order[position]
        later = sorted(graph.neighbours[x], key=rank.__getitem__, reverse=True)
        rank[x], parent = position, home[later[-1]] if later else -1
        if later and len(later) == len(clusters[parent].variables):
            home[x] = parent  # that clique was not maximal
            clusters[parent].variables.append(x)
        else:
            home[x] = len(clusters)
            clusters.append(Cluster([*later, x], len(later), parent))
    return Decomposition(graph.width, clusters, rank, home)


class _Elimination:
    """The edges among each vertex's neighbours are counted as they change, never afresh.

    So a hub with very many neighbours costs no more than its edges.
    """

    def __init__(self, neighbours: list[set[int]], by_fill: bool, poll: Callable[[], None]) -> None:
        self.neighbours, self.by_fill, self.poll = neighbours, by_fill, poll
        self.triangles = [0] * len(neighbours)
        self.width, self.effort = 0, _EFFORT

    def order(self, most_width: int) -> list[int]:
        """Cut short if a vertex has too many neighbours or the effort is spent."""
        neighbours, order = self.neighbours, list[int]()
        self.width = min(map(len, neighbours), default=0)
        if self.width > most_width:
            return order
        for x, around in enumerate(neighbours if self.by_fill else ()):
            self.triangles[x] = sum([len(around & neighbours[y]) for y in around]) // 2
            self.poll()
        scores: list[tuple[int, int, int] | None] = [self.score(x) for x in range(len(neighbours))]
        heap = list(filter(None, scores))
        heapify(heap)
        while heap:
            _, degree, x = score = heappop(heap)
            if score is not scores[x]:
                continue
            self.width = max(self.width, degree)
            if degree > most_width or self.effort < 0:
                break
            self.poll()
            order.append(x)
            for y in self.eliminate(x):
                scores[y] = score = self.score(y)
                heappush(heap, score)
            scores[x] = None
        return order

    def score(self, x: int) -> tuple[int, int, int]:
        degree = len(self.neighbours[x])
        fill = degree * (degree - 1) // 2 - self.triangles[x] if self.by_fill else 0
        return fill, degree, x

    def eliminate(self, x: int) -> set[int]:
        """Make a clique of its neighbours and take it out. Returns whose scores may change."""
        neighbours, triangles = self.neighbours, self.triangles
        around = neighbours[x]
        changed, work = set(around), len(around) ** 2
        for y in around:
            for z in around - neighbours[y]:
                if z == y:
                    continue
                if self.by_fill:
                    common = neighbours[y] & neighbours[z]
                    for w in common:
                        triangles[w] += 1
                    triangles[y] += len(common)
                    triangles[z] += len(common)
                    changed |= common
                    work += 10 * len(common) + len(neighbours[y])
                neighbours[y].add(z)
                neighbours[z].add(y)
                work += 30
        for y in around:
            neighbours[y].remove(x)
            triangles[y] -= len(around) - 1
        if len(around) > _NARROW and work > len(around) ** 2:
            self.effort -= work
        return changed - {x}
