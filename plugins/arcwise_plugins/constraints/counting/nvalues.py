"""How many distinct values some variables take.

At least those already taken, plus one for each of a greedy set of variables that can share with
no other; at most one more for each variable that still has a new value. When the count is
forced to either end, new values are forbidden or demanded. Time O(n^2) at worst, in words.
Beldiceanu, 2001; Bessiere et al., 2006.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    DomainPtr,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    Var,
    Words,
    count_bits,
    first_position,
    has_position,
    intersects,
    next_position,
    position_of,
    set_bit,
)
from cython.cimports.arcwise_plugins.constraints.wide import between

from arcwise_plugins.constraints.counting._distinct_reasons import cite_too_few, cite_too_many


@cython.final
@cython.cclass
class NValuesGreedy(Propagator):
    """The number of distinct values, bounded by those taken and by disjoint domains."""

    cites = local = True
    serves = "n-values"
    enforces = "value"
    priority = 7

    variables: Sequence[int]
    excepting: Sequence[Any]
    result: Var
    n: Int
    scope: Cells
    items: Cells  # the same variables, those that are not fixed first
    state: Cells  # how many items are not fixed, and how many values are `free`
    free: Cells  # the values that cost nothing more: the excepted ones, then those taken
    excepted: Int
    union_size: Int
    loners: Cells  # variables that need a new value each
    mask: Words  # the positions of the free values in `layout`
    layout: Cells

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.excepting = variables, constraint.function.excepting
        self.n, self.result = len(variables) - 1, variables[-1]

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        excepted = sorted({network.encode(value) for value in self.excepting})
        self.items, self.loners = network.allocate(self.n), network.allocate(self.n)
        self.state, self.free = network.allocate(2), network.allocate(self.n + len(excepted))
        self.scope, self.excepted = network.allocate(self.n), len(excepted)
        self.state[0], self.state[1] = self.n, self.excepted
        for k in range(self.excepted):
            self.free[k] = excepted[k]
        union: set[int] = set()
        words, wide = 0, False
        for i in range(self.n):
            self.items[i] = self.scope[i] = self.variables[i]
            x = self.scope[i]
            network.watch(x)
            domain = network.domains + x
            words, wide = max(words, domain.words), wide or domain.bits == cython.NULL
            for a in range(domain.capacity if len(union) <= self.n + self.excepted else 0):
                union.add(domain.values[a])
        self.union_size = self.n if wide else len(union.difference(excepted))
        self.mask = cython.cast(Words, network.allocate(words))
        network.watch(self.result)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        self.take_fixed(network)
        taken, loners, novel = self.state[1] - self.excepted, 0, 0
        self.layout = cython.NULL
        for i in range(self.n):  # in a fixed order, so that the greedy set depends on domains alone
            x = self.scope[i]
            if network.domains[x].size == 1:
                continue
            shared = self.free_values(network, x)
            novel += 1 if shared < network.domains[x].size else 0
            if not shared and self.is_apart(network, x, loners):
                self.loners[loners] = x
                loners += 1
        if not between(network, self.result, taken + loners, min(taken + novel, self.union_size)):
            return False
        result = network.domains + self.result
        for i in range(self.state[0] if novel else 0):
            x = self.items[i]
            if result.max == taken + loners and self.is_apart(network, x, loners):
                if not self.keep_free(network, x):
                    return False
            elif result.min == taken + novel and not self.drop_free(network, x):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_fixed(self, network: Network) -> cython.bint:
        count, known = self.state[0], self.state[1]
        for i in range(count - 1, -1, -1):
            x = self.items[i]
            if network.domains[x].size == 1:
                count -= 1
                self.items[i], self.items[count] = self.items[count], x
                k, self.free[known] = 0, network.domains[x].min
                while self.free[k] != self.free[known]:
                    k += 1
                known += 1 if k == known else 0
        network.stats.tick(count * known)
        network.trail.write(self.state, count)
        network.trail.write(self.state + 1, known)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def free_values(self, network: Network, x: Var) -> Int:
        """How many x has. Unless it is wide, `mask` is left holding their positions."""
        domain = network.domains + x
        shared: Int = 0
        if domain.bits == cython.NULL:
            for k in range(self.state[1]):
                shared += network.contains(x, self.free[k])
            return shared
        if domain.values != self.layout:
            self.layout = domain.values
            for w in range(domain.words):
                self.mask[w] = 0
            for k in range(self.state[1]):
                a = position_of(domain, self.free[k])
                if a >= 0:
                    set_bit(self.mask, a)
        for w in range(domain.words):
            shared += count_bits(domain.bits[w] & self.mask[w])
        return shared

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_apart(self, network: Network, x: Var, loners: Int) -> cython.bint:
        network.stats.tick(loners)
        for k in range(loners):
            if may_share(network.domains + x, network.domains + self.loners[k]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def keep_free(self, network: Network, x: Var) -> cython.bint:
        if network.domains[x].bits != cython.NULL:
            self.free_values(network, x)
            return network.keep_positions(x, self.mask)
        start: Value = network.domains[x].min
        for value in sorted([self.free[k] for k in range(self.state[1])]):
            if not network.remove_range(x, start, value - 1):
                return False
            start = value + 1
        return network.remove_range(x, start, network.domains[x].max)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def drop_free(self, network: Network, x: Var) -> cython.bint:
        if 0 < self.free_values(network, x) < network.domains[x].size:
            for k in range(self.state[1]):
                if network.has(x, self.free[k]):
                    network.remove(x, self.free[k])
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        items, result = self.variables[: self.n], self.result
        excepted = {self.free[k] for k in range(self.excepted)}
        if cite_too_many(past, items, excepted, result):
            return True
        return cite_too_few(past, items, excepted, result)


@cython.cfunc
@cython.exceptval(check=False)
def may_share(first: DomainPtr, second: DomainPtr) -> cython.bint:
    if first.min > second.max or second.min > first.max:
        return False
    if first.bits == cython.NULL or second.bits == cython.NULL:
        return True
    if first.values == second.values:
        return intersects(first.bits, second.bits, first.words)
    a = first_position(first)
    while a >= 0:
        b = position_of(second, first.values[a])
        if b >= 0 and has_position(second, b):
            return True
        a = next_position(first, a)
    return False
