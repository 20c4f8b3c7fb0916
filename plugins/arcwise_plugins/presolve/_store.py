# cython: binding=True, annotation_typing=False
"""What is known of the integer variables: narrower domains, and which follow from which.

Aliases form a union-find forest whose edges are affine maps. A root's domain holds just the
values that suit its whole tree.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from math import gcd

from arcwise import Domain, Variable
from arcwise.plugin import MAX_BITSET, MAX_VALUE

Affine = tuple[int, int, int]
"""(a, y, b) stands for a * y + b. For a constant, a is 0."""
Intervals = Sequence[tuple[int, int]]


class InfeasibleError(Exception):
    """The problem has no solution."""


class Store:
    def __init__(self, variables: Iterable[Variable]) -> None:
        self.variables: list[Variable] = []
        self.number: dict[Variable, int] = {}
        """Only of those whose values are plain integers. No other is ever touched."""
        self.domains: list[Intervals] = []
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.parents: dict[int, Affine] = {}
        self.preferred: set[int] = set()
        """Variables that will stay in any case, and so make good roots."""
        self.changed: set[int] = set()
        """Narrowed or replaced, since this set was last emptied."""
        self.narrowed: set[int] = set()
        self.include(variables)

    def include(self, variables: Iterable[Variable]) -> None:
        number, listed, domains = self.number, self.variables, self.domains
        lows, highs = self.lows, self.highs
        for variable in variables:
            intervals = variable.domain.intervals
            if intervals and not variable.domain.labels:
                number[variable] = len(listed)
                listed.append(variable)
                domains.append(intervals)
                lows.append(intervals[0][0])
                highs.append(intervals[-1][1])

    def resolve(self, x: int) -> Affine:
        """x in terms of its root."""
        parents, a, b = self.parents, 1, 0
        if x in parents:
            path = []
            while x in parents:
                path.append(x)
                x = parents[x][1]
            for child in reversed(path):
                scale, _, offset = parents[child]
                a, b = scale * a, scale * b + offset
                parents[child] = a, x, b
        low = self.lows[x]
        return (0, x, a * low + b) if low == self.highs[x] else (a, x, b)

    def restrict(self, x: int, allowed: Intervals) -> None:
        a, root, b = self.resolve(x)
        if a == 0:
            if not _intersection(allowed, [(b, b)]):
                raise InfeasibleError
            return
        old = self.domains[root]
        new = _intersection(old, allowed if (a, b) == (1, 0) else _preimage(allowed, a, b))
        if not new:
            raise InfeasibleError
        if new != old:
            self.domains[root], self.lows[root], self.highs[root] = new, new[0][0], new[-1][1]
            self.changed.add(root)
            self.narrowed.add(root)

    def fix(self, x: int, value: int) -> None:
        self.restrict(x, [(value, value)])

    def allows(self, x: int, value: int) -> bool:
        after = bisect_right(self.domains[x], (value, MAX_VALUE))
        return after > 0 and value <= self.domains[x][after - 1][1]

    def equate(self, p: int, x: int, q: int, y: int, constant: int) -> bool:
        """Record that p * x + q * y == constant. False if neither is then the other's alias."""
        (a, x, b), (c, y, d) = self.resolve(x), self.resolve(y)
        p, q, constant = p * a, q * c, constant - p * b - q * d
        if x == y:
            p, q = p + q, 0
        divisor = gcd(p, q)
        if constant % divisor if divisor else constant:
            raise InfeasibleError
        if p and q:
            return self._link(p // divisor, x, q // divisor, y, constant // divisor)
        if divisor:
            self.fix(x if p else y, constant // (p or q))
        return True

    def settled(self) -> int:
        """How many variables have become aliases, or have been fixed."""
        fixed = [x for x in self.narrowed if self.lows[x] == self.highs[x]]
        return len(self.parents) + len(fixed)

    def domain(self, x: int) -> Domain:
        return Domain(tuple(self.domains[x]))

    def _link(self, p: int, x: int, q: int, y: int, constant: int) -> bool:
        if abs(q) == 1 and (abs(p) != 1 or self._rank(x) > self._rank(y)):
            p, x, q, y = q, y, p, x
        if abs(p) != 1:
            return False
        a, b = -q * p, constant * p
        if (a, b) != (1, 0) or self.domains[x] != self.domains[y]:
            self.restrict(y, _preimage(self.domains[x], a, b))
        self.parents[x] = a, y, b
        self.changed.add(x)
        return True

    def _rank(self, x: int) -> tuple[bool, bool, bool, int]:
        """A truth value must resolve to a truth value, and a wide domain is filtered less well."""
        declared = self.variables[x].domain.intervals
        low, high = declared[0][0], declared[-1][1]
        return low >= 0 and high <= 1, high - low < MAX_BITSET, x in self.preferred, -x


def _preimage(intervals: Intervals, a: int, b: int) -> Intervals:
    """The values of y for which a * y + b lies in the intervals."""
    if a < 0:
        intervals, a, b = [(-high, -low) for low, high in reversed(intervals)], -a, -b
    runs: list[tuple[int, int]] = []
    for low, high in intervals:
        first, last = -((b - low) // a), (high - b) // a
        if first <= last:
            runs.append((runs.pop()[0] if runs and runs[-1][1] == first - 1 else first, last))
    return runs


def _intersection(first: Intervals, second: Intervals) -> Intervals:
    runs, i, j = [], 0, 0
    while i < len(first) and j < len(second):
        (a, b), (c, d) = first[i], second[j]
        if max(a, c) <= min(b, d):
            runs.append((max(a, c), min(b, d)))
        i, j = (i + 1, j) if b < d else (i, j + 1)
    return tuple(runs)
