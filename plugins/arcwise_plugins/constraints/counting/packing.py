"""Bin packing: loads and items constrain each other, and all the loads add up to all the sizes.

An item leaves a bin that it would overfill, and enters one that cannot be filled without it.
A bin's load must also be a sum of its candidates, which a bitset of subset sums decides when
the room left is small. Time O(n m) a pass for n items and m bins. After Shaw, 2004.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Word,
    Words,
    first_position,
    has_bit,
    next_bit,
    next_position,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent
from cython.cimports.arcwise_plugins.constraints.wide import (
    at_least,
    between,
)

from arcwise_plugins.constraints.counting.decomposed import enforce_packing

MOST_ROOM = cython.declare(Int, 1023)


@cython.final
@cython.cclass
class PackingLoads(Propagator):
    """Bin packing, by the loads that each bin must and may have."""

    cites = local = True
    serves = "bin-packing"
    enforces = "check"
    priority = 8

    constraint: Any
    variables: Sequence[int]
    decomposed: cython.bint
    exact: cython.bint
    n: Int
    m: Int
    total: Int
    items: Cells  # their variables, the largest item first
    sizes: Cells
    loads: Cells
    packed: Cells  # by bin: the size of the items that are in it
    possible: Cells  # and of those that may be, these included
    low: Cells  # the bounds of what it will hold
    high: Cells
    sums: Words

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.exact = constraint, variables, constraint.exact
        self.n, self.m = len(constraint.bins), len(constraint.loads)
        sizes = constraint.sizes
        self.decomposed = min(sizes, default=0) < 0 or sum(sizes) * (self.m + 2) >= 2**62

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n, m, sizes = self.n, self.m, self.constraint.sizes
        if self.decomposed:
            enforce_packing(network, self.constraint, self.variables)
            return
        self.items, self.sizes = network.allocate(n), network.allocate(n)
        self.loads, self.packed = network.allocate(m), network.allocate(4 * m)
        self.possible, self.low = self.packed + m, self.packed + 2 * m
        self.high = self.packed + 3 * m
        self.sums = cython.cast(Words, network.allocate(words_for(MOST_ROOM + 1)))
        largest_first = sorted(zip(sizes, self.variables[:n], strict=True), reverse=True)
        for i in range(n):
            self.sizes[i], self.items[i] = largest_first[i]
            self.total += self.sizes[i]
            network.watch(self.items[i])
        for b in range(m):
            self.loads[b] = self.variables[n + b]
            network.watch(self.loads[b], BOUNDS)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        return self.decomposed or (
            self.weigh(network) and self.bound_loads(network) and self.filter_items(network)
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def weigh(self, network: Network) -> cython.bint:
        network.stats.tick(self.n * self.m)
        for b in range(self.m):
            self.packed[b] = self.possible[b] = 0
        for i in range(self.n):
            if not between(network, self.items[i], 0, self.m - 1):
                return False
            domain = network.domains + self.items[i]
            if domain.size == 1:
                self.packed[domain.min] += self.sizes[i]
                self.possible[domain.min] += self.sizes[i]
            elif domain.bits == cython.NULL:
                for b in range(domain.min, domain.max + 1):
                    self.possible[b] += self.sizes[i] * network.contains(self.items[i], b)
            else:
                a = first_position(domain)
                while a >= 0:
                    self.possible[domain.values[a]] += self.sizes[i]
                    a = next_position(domain, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def bound_loads(self, network: Network) -> cython.bint:
        low, high, all_low, all_high = self.low, self.high, 0, 0
        for b in range(self.m):
            load = network.domains + self.loads[b]
            low[b] = max(self.packed[b], load.min) if self.exact else self.packed[b]
            high[b] = min(self.possible[b], load.max)
            if low[b] > high[b] or not self.round_to_sums(network, b):
                return False
            all_low, all_high = all_low + low[b], all_high + high[b]
        if all_low > self.total or all_high < self.total:
            return False
        for b in range(self.m):
            least, most = self.total - all_high + high[b], self.total - all_low + low[b]
            low[b], high[b] = max(low[b], least), min(high[b], most)
            if not at_least(network, self.loads[b], low[b]):
                return False
            if self.exact and not network.set_max(self.loads[b], high[b]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def round_to_sums(self, network: Network, b: Int) -> cython.bint:
        """Move the bounds of bin b to loads that some of its candidates add up to."""
        need, room = self.low[b] - self.packed[b], self.high[b] - self.packed[b]
        if room > MOST_ROOM or (not need and self.high[b] == self.possible[b]):
            return True
        sums, words = self.sums, words_for(room + 1)
        for w in range(words):
            sums[w] = w == 0
        for i in range(self.n):
            x = self.items[i]
            if self.sizes[i] <= room and network.domains[x].size > 1 and network.has(x, b):
                add_to_sums(sums, words, self.sizes[i])
                if has_bit(sums, room) and has_bit(sums, need):
                    return True
        least = next_bit(sums, words, need - 1)
        if least < 0 or least > room:
            return False
        while not has_bit(sums, room):
            room -= 1
        self.low[b], self.high[b] = self.packed[b] + least, self.packed[b] + room
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter_items(self, network: Network) -> cython.bint:
        for b in range(self.m):
            room, spare = self.high[b] - self.packed[b], self.possible[b] - self.low[b]
            for i in range(self.n):
                x, size = self.items[i], self.sizes[i]
                if size <= room and size <= spare:
                    break
                # An item that was fixed during this pass is weighed in the next.
                if network.domains[x].size > 1 and network.has(x, b):
                    network.remove(x, b) if size > room else network.fix(x, b)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Some bin held more than its load allowed, or could not be filled to it."""
        past.suppose_not(atom)
        if atom.x >= 0 and 0 <= atom.value < self.m and self.cite_misfit(past, atom.value):
            return True
        for b in range(self.m):
            if self.cite_misfit(past, b):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_misfit(self, past: Past, b: Int) -> cython.bint:
        packed: Int = 0
        possible: Int = 0
        for i in range(self.n):
            if past.contains(self.items[i], b):
                possible += self.sizes[i]
                packed += self.sizes[i] if past.is_fixed(self.items[i]) else 0
        load = self.loads[b]
        if packed > past.high(load):
            packed = 0
            for i in range(self.n):  # the largest items are enough
                x = self.items[i]
                if packed <= past.high(load) and past.is_fixed(x) and past.low(x) == b:
                    packed += self.sizes[i]
                    past.cite_value(x)
            past.cite_high(load, packed - 1)
        elif self.exact and possible < past.low(load):
            for i in range(self.n):
                cite_absent(past, self.items[i], b)
            past.cite_low(load, possible + 1)
        else:
            return False
        return True


@cython.cfunc
@cython.exceptval(check=False)
@cython.overflowcheck(False)
def add_to_sums(sums: Words, words: Int, size: Int) -> cython.bint:
    whole, part = size >> 6, size & 63
    for w in range(words - 1, whole - 1, -1):
        shifted: Word = sums[w - whole] << part
        if part and w > whole:
            shifted |= sums[w - whole - 1] >> (64 - part)
        sums[w] |= shifted
    return True
