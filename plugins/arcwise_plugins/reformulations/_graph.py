"""Greedy cliques in a graph whose sets of vertices are the bits of integers."""

from collections.abc import Iterator, Sequence

MOST_VERTICES = 2**14
"""Bitsets take quadratic memory, so a larger graph is handled in part or in pieces."""


def members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


class CliqueFinder:
    """Grows cliques until its effort, counted in candidates looked at, is spent."""

    def __init__(self, neighbours: Sequence[int], effort: int) -> None:
        self.neighbours, self.effort = neighbours, effort

    def grow(self, clique: int, candidates: int, wanted: int) -> int:
        """Keep adding the candidate that leaves most others. 0 if `wanted` is out of reach."""
        neighbours = self.neighbours
        while clique.bit_count() + (count := candidates.bit_count()) >= wanted:
            if not candidates:
                return clique
            self.effort -= count
            best, most, universal = 0, -1, 0
            for x in members(candidates):
                left = (neighbours[x] & candidates).bit_count()
                if left == count - 1:
                    universal |= 1 << x
                elif left > most:
                    best, most = x, left
            clique |= universal
            candidates ^= universal
            if candidates:
                clique |= 1 << best
                candidates &= neighbours[best]
        return 0

    def by_degree(self) -> list[int]:
        degrees = [-vertices.bit_count() for vertices in self.neighbours]
        return sorted(range(len(degrees)), key=degrees.__getitem__)

    def largest(self, enough: int) -> int:
        """The largest of the cliques grown from each vertex, or the first of `enough` vertices."""
        best = 0
        for x in self.by_degree():
            if self.effort < 0 or best.bit_count() >= enough:
                break
            best = self.grow(1 << x, self.neighbours[x], best.bit_count() + 1) or best
        return best

    def cover(self, min_size: int) -> Iterator[int]:
        """Cliques that each have at least as many edges of their own as they have vertices."""
        neighbours, uncovered = self.neighbours, list(self.neighbours)
        for x in self.by_degree():
            untried = uncovered[x] if neighbours[x].bit_count() + 1 >= min_size else 0
            while untried and self.effort >= 0:
                y = untried.bit_length() - 1
                edge = 1 << x | 1 << y
                clique = self.grow(edge, neighbours[x] & neighbours[y], min_size)
                untried &= ~(clique | edge)
                inside = list(members(clique))
                new_ends = sum((uncovered[z] & clique).bit_count() for z in inside)
                if inside and new_ends >= 2 * len(inside):
                    for z in inside:
                        uncovered[z] &= ~clique
                    yield clique
