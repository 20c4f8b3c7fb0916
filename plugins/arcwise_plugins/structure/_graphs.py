"""Measures of a constraint graph. Vertices are numbers, and a scope joins all of its own."""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

Scope = Sequence[int]


class Partition:
    """Union-find."""

    def __init__(self, count: int) -> None:
        self._leaders = list(range(count))

    def find(self, x: int) -> int:
        leaders = self._leaders
        while leaders[x] != x:
            leaders[x] = leaders[leaders[x]]
            x = leaders[x]
        return x

    def join(self, scope: Scope) -> None:
        if scope:
            leader = self.find(scope[0])
            for x in scope[1:]:
                self._leaders[self.find(x)] = leader


def connected_parts(count: int, scopes: Iterable[Scope]) -> list[list[int]]:
    partition = Partition(count)
    for scope in scopes:
        partition.join(scope)
    parts: dict[int, list[int]] = {}
    for x in range(count):
        parts.setdefault(partition.find(x), []).append(x)
    return list(parts.values())


def primal_graph(count: int, scopes: Iterable[Scope]) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for scope in scopes:
        for x in scope:
            neighbours[x].update(scope)
    for x, around in enumerate(neighbours):
        around.discard(x)
    return neighbours


def width(neighbours: Sequence[set[int]]) -> int:
    """The least, over all orders, of the most earlier neighbours a vertex has (Freuder, 1982)."""
    degrees = [len(around) for around in neighbours]
    heap = [(degree, x) for x, degree in enumerate(degrees)]
    heapify(heap)
    most = 0
    while heap:
        degree, x = heappop(heap)
        if degree == degrees[x]:
            most, degrees[x] = max(most, degree), -1
            for y in neighbours[x]:
                if degrees[y] > 0:
                    degrees[y] -= 1
                    heappush(heap, (degrees[y], y))
    return most


def cycle_cutset(count: int, scopes: Sequence[Scope]) -> list[int]:
    """A small set of vertices without which the graph is a forest, most connected first."""
    degrees = [0] * count
    for scope in scopes:
        for x in scope:
            degrees[x] += len(scope) - 1
    forced: dict[int, None] = {}
    for scope in scopes:  # a forest has room for only two vertices of a clique
        if len(scope) > 2:
            left = sorted((x for x in scope if x not in forced), key=degrees.__getitem__)
            forced.update(dict.fromkeys(left[2:]))
    neighbours = primal_graph(count, ([x for x in s if x not in forced] for s in scopes))
    cutset = [*forced, *_without_spares(_break_cycles(neighbours), neighbours)]
    return sorted(cutset, key=lambda x: -degrees[x])


def _break_cycles(neighbours: list[set[int]]) -> list[int]:
    """Strip the leaves, cut the vertex of highest degree, and repeat."""
    degrees = [len(around) for around in neighbours]
    leaves = [x for x, degree in enumerate(degrees) if degree <= 1]
    heap = [(-degree, x) for x, degree in enumerate(degrees) if degree > 1]
    heapify(heap)
    cut = []
    while heap:
        if leaves:
            x = leaves.pop()
        else:
            listed, x = heappop(heap)
            if degrees[x] != -listed:
                if degrees[x] > 1:
                    heappush(heap, (-degrees[x], x))
                continue
            cut.append(x)
        degrees[x] = 0
        for y in neighbours[x]:
            degrees[y] -= 1
            if degrees[y] == 1:
                leaves.append(y)
    return cut


def _without_spares(cut: list[int], neighbours: list[set[int]]) -> list[int]:
    """Give back each vertex that would close no cycle."""
    needed, trees = set(cut), Partition(len(neighbours))
    for x, around in enumerate(neighbours):
        if x not in needed:
            trees.join([x, *(around - needed)])
    for x in reversed(cut):
        outside = neighbours[x] - needed
        if len(set(map(trees.find, outside))) == len(outside):
            needed.remove(x)
            trees.join([x, *outside])
    return [x for x in cut if x in needed]
