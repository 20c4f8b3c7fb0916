"""Global cardinality by counting: each listed value occurs a given number of times.

Keeps, for each value, how many items have taken it and how many still may, and bounds its count
by them. When a count is forced to either end, so are the undecided items.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Words,
    bit,
    has_bit,
    next_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.inline import (
    new_words,
    to_cells,
)
from cython.cimports.arcwise_plugins.constraints.reasons import cite_miscount


class CardinalityCounting(Propagator):
    """Cardinality: counts the items that have, and that may have, each value."""

    cites = local = True
    serves = "cardinality"
    enforces = "value"
    priority = 6

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers

        def row(self, i: int) -> Words: ...

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.n = constraint, variables, len(constraint.items)

    def subscribe(self, network: Network) -> None:
        nodes: dict[int, int] = {}
        counted, counts, terms = [], [], iter(self.variables[self.n :])
        for value, count in zip(self.constraint.values, self.constraint.counts, strict=True):
            counted.append(nodes.setdefault(network.encode(value), len(nodes)))
            counts.append(-1 if isinstance(count, range) else next(terms))
            if not isinstance(count, range):
                network.watch(counts[-1], BOUNDS)
        self.k, self.m, self.words = len(nodes), len(counts), words_for(len(nodes) + 2)
        self.counted, self.counts = to_cells(network, counted), to_cells(network, counts)
        self.items = to_cells(network, self.variables[: self.n])
        self.values = to_cells(network, list(nodes))
        self.ascending = sorted(nodes)
        self.rows, self.sizes = new_words(network, self.n * self.words), network.allocate(self.n)
        self.sure = network.allocate(self.k + 1)
        self.possible = to_cells(network, [self.n] * (self.k + 1))
        self.low, self.met = network.allocate(self.k + 1), network.allocate(self.m)
        self.high = to_cells(network, [self.n] * (self.k + 1))
        self.high[self.k] = 0 if self.constraint.closed else self.n
        for i in range(self.n):
            network.watch(self.items[i])
            network.stats.tick(self.k)
            for node in range(self.k + 1):
                set_bit(self.row(i), node)
            self.sure[0] += self.k == 0

    def propagate(self, network: Network) -> cython.bint:
        for i in range(self.n):
            if network.domains[self.items[i]].size != self.sizes[i]:
                self.recount(network, i)
        return self.bound_counts(network) and self.filter_items(network)

    def recount(self, network: Network, i: Int) -> None:
        trail, x, row = network.trail, self.items[i], self.row(i)
        size, lost, kept = network.domains[x].size, False, -1
        listed: Int = 0
        trail.write(self.sizes + i, size)
        node = next_bit(row, self.words, -1)
        while node >= 0:
            if network.has(x, self.values[node]) if node < self.k else size > listed:
                listed, kept = listed + 1, node
            else:
                trail.write_word(row + (node >> 6), row[node >> 6] & ~bit(node))
                trail.write(self.possible + node, self.possible[node] - 1)
                lost = True
            node = next_bit(row, self.words, node)
        if lost and listed == 1:
            trail.write(self.sure + kept, self.sure[kept] + 1)

    def bound_counts(self, network: Network) -> cython.bint:
        """Tighten `low` and `high`, whose sums over the nodes enclose the number of items."""
        low, high = self.low, self.high
        for node in range(self.k + 1):
            if not self.narrow(network, node, self.sure[node], self.possible[node]):
                return False
        moved: cython.bint = True
        while moved:
            lows: Int = 0
            highs: Int = 0
            moved = False
            for node in range(self.k + 1):
                lows, highs = lows + low[node], highs + high[node]
            for node in range(self.k + 1):
                least, most = self.n - highs + high[node], self.n - lows + low[node]
                if not self.narrow(network, node, least, most):
                    return False
            for c in range(self.m):
                node = self.counted[c]
                span = high[node] - low[node]
                if not self.apply_count(network, c, node):
                    return False
                moved |= span != high[node] - low[node]
        return True

    def apply_count(self, network: Network, c: Int, node: Int) -> cython.bint:
        x, low, high = self.counts[c], self.low[node], self.high[node]
        if x >= 0:
            domain = network.domains + x
            if domain.min < low and not network.set_min(x, low):
                return False
            if domain.max > high and not network.set_max(x, high):
                return False
            return self.narrow(network, node, domain.min, domain.max)
        if self.met[c]:
            return True
        allowed = self.constraint.counts[c]
        while low <= high and low not in allowed:
            low += 1
        while low <= high and high not in allowed:
            high -= 1
        if low == high or abs(allowed.step) == 1:
            network.trail.write(self.met + c, True)
        return self.narrow(network, node, low, high)

    def narrow(self, network: Network, node: Int, low: Int, high: Int) -> cython.bint:
        if low > self.low[node]:
            network.trail.write(self.low + node, low)
        if high < self.high[node]:
            network.trail.write(self.high + node, high)
        return self.low[node] <= self.high[node]

    def filter_items(self, network: Network) -> cython.bint:
        for node in range(self.k + 1):
            full: cython.bint = self.high[node] == self.sure[node]
            needy: cython.bint = self.low[node] == self.possible[node]
            if full == needy:  # both: its items are settled
                continue
            network.stats.tick(self.n)
            network.stamp(node + 1)
            for i in range(self.n):
                row = self.row(i)
                if not has_bit(row, node):
                    continue
                other = next_bit(row, self.words, -1)
                while other >= 0:
                    if other != node and not self.drop(network, i, node if full else other):
                        return False
                    other = -1 if full and other != node else next_bit(row, self.words, other)
        network.stamp(0)
        return True

    def drop(self, network: Network, i: Int, node: Int) -> cython.bint:
        x = self.items[i]
        if node < self.k:
            return network.remove(x, self.values[node])
        start = network.domains[x].min
        for value in self.ascending:
            if not network.remove_range(x, start, value - 1):
                return False
            start = value + 1
        return network.remove_range(x, start, network.domains[x].max)

    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Some value was taken too often, or could not be taken often enough.

        The note is 1 + the node that was full or needy, or else 0.
        """
        past.suppose_not(atom)
        for j in range(self.m):
            suspect = atom.x < 0 or self.counted[j] == note - 1 or self.counts[j] == atom.x
            if suspect and self.cite_count(past, j):
                return True
        return False

    def cite_count(self, past: Past, j: Int) -> cython.bint:
        count, value = self.counts[j], self.values + self.counted[j]
        if count >= 0:
            least, most = past.low(count), past.high(count)
        elif allowed := self.constraint.counts[j]:
            ends = sorted((allowed[0], allowed[-1]))
            least, most = max(ends[0], 0), min(ends[1], self.n)
        else:
            return False
        return cite_miscount(past, self.items, self.n, value, 1, count, least, most)
