"""All-different by bounds: no bound lies in a Hall interval of other variables.

Variables are taken by increasing upper bound, and each takes the first free value from its
lower bound on. An interval that fills up is a Hall interval, which later lower bounds jump.
Both are kept as trees with path compression. Time O(n log n), whatever the domains' width.
López-Ortiz, Quimper, Tromp and van Beek, 2003.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
)
from cython.cimports.arcwise_plugins.constraints.difference.alldiff_value import AllDifferentValue
from cython.cimports.arcwise_plugins.constraints.inline import sort_by, to_cells

from arcwise import AllDifferent


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def root(tree: Cells, node: Int) -> Int:
    while tree[node] > node:
        node = tree[node]
    return node


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def redirect(tree: Cells, node: Int, end: Int, target: Int) -> cython.bint:
    while node != end:
        following = tree[node]
        tree[node] = target
        node = following
    return True


@cython.final
@cython.cclass
class AllDifferentBounds(Propagator):
    """All-different: bounds consistency from Hall intervals, and the values of fixed variables."""

    cites = local = True
    serves = "all-different"
    enforces = "bounds"
    priority = 9

    by_value: AllDifferentValue
    n: Int
    lows: Cells  # by place; the ranges are half-open
    ends: Cells
    by_low: Cells
    by_end: Cells
    low_ranks: Cells  # by place: where its bounds are among the `points`
    end_ranks: Cells
    points: Cells
    last: Int  # the last of the points; it and the first are sentinels
    spare: Cells  # by point: the free values in the gap that ends there
    gaps: Cells  # a tree that leads to the next gap with a free value
    halls: Cells  # a tree that leads to the end of a Hall interval

    def __init__(self, constraint: AllDifferent, variables: Sequence[int]) -> None:
        self.by_value, self.n = AllDifferentValue(constraint, variables), len(variables)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n = self.n
        network.post(self.by_value, self.by_value.constraint, self.by_value.variables)
        self.lows, self.ends = network.allocate(n), network.allocate(n)
        self.by_low, self.by_end = to_cells(network, range(n)), to_cells(network, range(n))
        self.low_ranks, self.end_ranks = network.allocate(n), network.allocate(n)
        self.points, self.spare = network.allocate(2 * n + 2), network.allocate(2 * n + 2)
        self.gaps, self.halls = network.allocate(2 * n + 2), network.allocate(2 * n + 2)
        for i in range(n):
            network.watch(self.by_value.scope[i], BOUNDS)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.by_value.largest_hall_set(network):
            return True
        for i in range(self.n):
            domain = network.domains + self.by_value.scope[i]
            self.lows[i], self.ends[i] = domain.min, domain.max + 1
        sort_by(self.by_low, self.lows, self.n)
        sort_by(self.by_end, self.ends, self.n)
        self.rank()
        return self.sweep(network, False) and self.sweep(network, True)

    @cython.cfunc
    def rank(self) -> None:
        n, points = self.n, self.points
        i, j = 0, 0
        count: Int = 0
        points[0] = self.lows[self.by_low[0]] - 2
        while j < n:
            opens: cython.bint = i < n and self.lows[self.by_low[i]] <= self.ends[self.by_end[j]]
            point = self.lows[self.by_low[i]] if opens else self.ends[self.by_end[j]]
            count += point != points[count]
            points[count] = point
            if opens:
                self.low_ranks[self.by_low[i]] = count
                i += 1
            else:
                self.end_ranks[self.by_end[j]] = count
                j += 1
        self.last, points[count + 1] = count + 1, points[count] + 2

    @cython.cfunc
    def sweep(self, network: Network, mirrored: cython.bint) -> cython.bint:
        """Raise the lower bounds or, with the points in reverse order, lower the upper ones."""
        points, spare, gaps, halls, last = self.points, self.spare, self.gaps, self.halls, self.last
        if mirrored:
            for p in range(last // 2 + 1):
                points[p], points[last - p] = -points[last - p], -points[p]
        for p in range(1, last + 1):
            gaps[p] = halls[p] = p - 1
            spare[p] = points[p] - points[p - 1]
        for k in range(self.n):
            i = self.by_low[self.n - 1 - k] if mirrored else self.by_end[k]
            low = last - self.end_ranks[i] if mirrored else self.low_ranks[i]
            end = last - self.low_ranks[i] if mirrored else self.end_ranks[i]
            if halls[low] > low:
                past, x = root(halls, halls[low]), self.by_value.scope[i]
                redirect(halls, low, past, past)
                if mirrored:
                    network.set_max(x, -points[past] - 1)
                else:
                    network.set_min(x, points[past])
                if network.failed:
                    return False
            if self.by_value.excepting and self.may_be_excepted(i):
                continue
            gap = root(gaps, low + 1)
            start = gaps[gap]
            spare[gap] -= 1
            if spare[gap] == 0:
                gaps[gap] = gap + 1
                gap = root(gaps, gap + 1)
                gaps[gap] = start
            redirect(gaps, low + 1, gap, gap)
            if spare[gap] < points[gap] - points[end]:
                return False
            if spare[gap] == points[gap] - points[end]:
                redirect(halls, halls[end], start - 1, end)
                halls[end] = start - 1
        return True

    @cython.cfunc
    def may_be_excepted(self, i: Int) -> cython.bint:
        value: Value
        for value in self.by_value.excepting:
            if self.lows[i] <= value < self.ends[i]:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """An interval that holds more variables than values."""
        past.suppose_not(atom)
        n, scope, lows, ends = self.n, self.by_value.scope, self.lows, self.ends
        if self.by_value.excepting:
            return False
        for i in range(n):
            lows[i], ends[i] = past.low(scope[i]), past.high(scope[i]) + 1
        sort_by(self.by_low, lows, n)
        sort_by(self.by_end, ends, n)
        for k in range(n - 1, -1, -1):
            low = lows[self.by_low[k]]
            inside: Int = 0
            for m in range(n):
                i = self.by_end[m]
                inside += 1 if lows[i] >= low else 0
                if lows[i] >= low and inside > ends[i] - low:
                    for j in range(m + 1):
                        if lows[self.by_end[j]] >= low:
                            past.cite_low(scope[self.by_end[j]], low)
                            past.cite_high(scope[self.by_end[j]], ends[i] - 1)
                    return True
        return False
