"""How many items take one of some values, to domain consistency.

The count lies between the items that must and those that may; when it is forced to either end,
so are all the undecided items. Each change costs O(k) for k values.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    REMOVED,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Var,
    Word,
    Words,
    count_bits,
    position_of,
    set_bit,
)
from cython.cimports.arcwise_plugins.constraints.reasons import cite_miscount
from cython.cimports.arcwise_plugins.constraints.wide import between


@cython.final
@cython.cclass
class Occurrences(Propagator):
    """`variables` are the n items, the fixed values that count, and the result."""

    cites = local = True
    idempotent = True
    priority = 3

    variables: Sequence[int]
    n: Int
    items: Cells
    result: Var
    values: Cells  # in order
    value_count: Int
    masks: Words  # from `starts[i]`: the positions of the values in the domain of item i
    starts: Cells
    decided: Cells  # by item
    tally: Cells  # how many items are sure to count, and how many may
    network: Network

    def __init__(self, variables: Sequence[int], n: int) -> None:
        self.variables, self.n, self.result = variables, n, variables[-1]

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n, variables = self.n, self.variables
        values = sorted({network.min(x) for x in variables[n:-1]})
        self.values, self.value_count = network.allocate(len(values)), len(values)
        for k in range(self.value_count):
            self.values[k] = values[k]
        self.items, self.starts = network.allocate(n), network.allocate(n + 1)
        self.decided, self.tally = network.allocate(n), network.allocate(2)
        self.network, self.tally[1] = network, n
        for i in range(n):
            self.items[i] = variables[i]
            network.watch(self.items[i], REMOVED, i)
            self.starts[i + 1] = self.starts[i] + network.domains[self.items[i]].words
        network.watch(self.result)
        self.masks = cython.cast(Words, network.allocate(self.starts[n]))
        for i in range(n):
            for k in range(self.value_count):
                a = position_of(network.domains + self.items[i], self.values[k])
                if a >= 0:
                    set_bit(self.masks + self.starts[i], a)

        for i in range(n):
            self.domain_changed(i)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        """Tally the item if it is now decided. Only a tally that presses on the result wakes it."""
        if not 0 <= tag < self.n or self.decided[tag]:
            return False
        network, tally = self.network, self.tally
        inside, result = self.counting_values(network, tag), network.domains + self.result
        if inside == 0:
            network.trail.write(tally + 1, tally[1] - 1)
        elif inside == network.domains[self.items[tag]].size:
            network.trail.write(tally, tally[0] + 1)
        else:
            return False
        network.trail.write(self.decided + tag, True)
        return tally[0] > result.min or tally[1] < result.max or self.is_forced()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        tally = self.tally
        if not between(network, self.result, tally[0], tally[1]):
            return False
        result = network.domains + self.result
        if self.is_forced():
            network.entail()
            for i in range(self.n):
                if not self.decided[i]:
                    self.force(network, i, result.min == tally[1])
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_forced(self) -> cython.bint:
        result = self.network.domains + self.result
        return result.max == self.tally[0] or result.min == self.tally[1]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def counting_values(self, network: Network, i: Int) -> Int:
        domain = network.domains + self.items[i]
        inside: Int = 0
        if domain.bits == cython.NULL:
            for k in range(self.value_count):
                inside += network.contains(self.items[i], self.values[k])
        for w in range(domain.words):
            common: Word = domain.bits[w] & self.masks[self.starts[i] + w]
            inside += count_bits(common)
        return inside

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def force(self, network: Network, i: Int, counts: cython.bint) -> cython.bint:
        x = self.items[i]
        if not counts:
            for k in range(self.value_count):
                network.remove(x, self.values[k])
            return True
        if network.domains[x].bits != cython.NULL:
            return network.keep_positions(x, self.masks + self.starts[i])
        start = network.domains[x].min
        for k in range(self.value_count):
            network.remove_range(x, start, self.values[k] - 1)
            start = self.values[k] + 1
        return network.remove_range(x, start, network.domains[x].max)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        least, most = past.low(self.result), past.high(self.result)
        return cite_miscount(
            past, self.items, self.n, self.values, self.value_count, self.result, least, most
        )
