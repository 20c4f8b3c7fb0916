"""array[index] == result, to domain consistency; on bounds where a domain is wide.

An index stays while its cell shares a value with the result, and a value of the result stays
while some such cell has it. Once the index is fixed, its cell equals the result. Time O(n) for
an array of constants, else O(n d), or a word for 64 values where domains are intervals or alike.
Van Hentenryck and Carillon, 1988.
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
    Value,
    Var,
    Word,
    Words,
    clear_bit,
    first_position,
    has_bit,
    has_position,
    next_position,
    position_of,
    set_bit,
)
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.inline import window
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent, cite_overrun
from cython.cimports.arcwise_plugins.constraints.wide import between


@cython.final
@cython.cclass
class ElementDomain(Inequalities):
    """An element of an array of constants or variables, value by value."""

    cites = local = True
    serves = "element"
    enforces = "domain"
    idempotent = True
    priority = 3

    variables: Sequence[int]
    count: Int
    cells: Cells
    index: Var
    result: Var
    positions: Cells  # if the cells are constants: where each is in the result's domain, or -1
    witnesses: Cells  # by cell: the value that it last shared with the result
    kept: Words  # the supported values of the result
    kept_indexes: Words
    low: Value  # the bounds of the cells that may be chosen
    high: Value
    network: Network

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.count = variables, len(variables) - 2
        self.index, self.result = variables[-2], variables[-1]

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.cells, self.witnesses = network.allocate(self.count), network.allocate(self.count)
        words, constant = network.domains[self.result].words, not network.is_wide(self.result)
        for i in range(self.count):
            self.cells[i] = self.variables[i]
            x = self.cells[i]
            if network.size(x) > 1:
                network.watch(x, REMOVED, i)
                constant = False
            words = max(words, network.domains[x].words)
        network.watch(self.index)
        network.watch(self.result)
        self.kept = cython.cast(Words, network.allocate(words))
        self.kept_indexes = cython.cast(Words, network.allocate(network.domains[self.index].words))
        self.network = network
        if constant:
            self.positions = network.allocate(self.count)
            for i in range(self.count):
                value = network.min(self.cells[i])
                self.positions[i] = position_of(network.domains + self.result, value)
        elif network.is_wide(self.result):
            self.watch_for_cycles(network, (*self.variables[:-2], self.result))

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        cases = self.cases(network)
        return cases[0] if len(cases) == 1 else []

    @cython.cfunc
    def cases(self, network: Network) -> list[Any]:
        """Some cell that may be chosen equals the result."""
        cells = [self.cells[i] for i in range(self.count) if network.contains(self.index, i)]
        return [[([(x, sign), (self.result, -sign)], 0) for sign in (1, -1)] for x in cells]

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        """A cell matters only while it may be chosen."""
        return self.network.has(self.index, tag)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        index, result = network.domains + self.index, network.domains + self.result
        if not between(network, self.index, 0, self.count - 1):
            return False
        while index.size > 1:
            for w in range(result.words):
                self.kept[w] = 0
            self.low, self.high = result.max, result.min
            if not self.filter_index(network):
                return False
            if result.bits != cython.NULL:
                if not network.keep_positions(self.result, self.kept):
                    return False
                break
            size = result.size
            if not between(network, self.result, self.low, self.high):
                return False
            if result.size == size:
                break
        return index.size > 1 or self.equate(network, self.cells[index.min])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter_index(self, network: Network) -> cython.bint:
        index = network.domains + self.index
        network.stats.tick(index.size)
        if index.bits == cython.NULL:
            i = index.min
            while i <= index.max:
                if not (self.may_choose(network, i) or network.remove(self.index, i)):
                    return False
                i = network.next_value(self.index, i)
            return True
        for w in range(index.words):
            self.kept_indexes[w] = index.bits[w]
        a = first_position(index)
        while a >= 0:
            if not self.may_choose(network, index.values[a]):
                clear_bit(self.kept_indexes, a)
            a = next_position(index, a)
        return network.keep_positions(self.index, self.kept_indexes)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def may_choose(self, network: Network, i: Int) -> cython.bint:
        """Whether cell i can equal the result. Notes the values that it supports."""
        result = network.domains + self.result
        if self.positions != cython.NULL:
            a = self.positions[i]
            if a < 0 or not has_position(result, a):
                return False
            set_bit(self.kept, a)
            return True
        x = self.cells[i]
        cell = network.domains + x
        if cell.min > result.max or cell.max < result.min:
            return False
        if result.bits != cython.NULL:
            return self.mark_common(network, self.result, x, self.witnesses + i)
        if not meets(network, x, self.result):
            return False
        self.low, self.high = min(self.low, cell.min), max(self.high, cell.max)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def mark_common(self, network: Network, x: Var, y: Var, witness: Cells) -> cython.bint:
        """Add to `kept` the values of x, a small domain, that y has too. False if none."""
        mine, theirs = network.domains + x, network.domains + y
        if mine.min > theirs.max or mine.max < theirs.min:
            return False
        if theirs.size == 1:
            a = position_of(mine, theirs.min)
            if a < 0 or not has_position(mine, a):
                return False
            set_bit(self.kept, a)
            return True
        in_step: cython.bint = mine.contiguous and theirs.contiguous
        if theirs.bits != cython.NULL and (in_step or mine.values == theirs.values):
            shift: Int = mine.values[0] - theirs.values[0]
            common: Word = 0
            for w in range(mine.words):
                both: Word = mine.bits[w] & window(theirs, 64 * w + shift)
                self.kept[w] |= both
                common |= both
            return common != 0
        found = network.has(x, witness[0]) and network.has(y, witness[0])
        fewer = theirs if theirs.bits != cython.NULL and theirs.size < mine.size else mine
        network.stats.tick(fewer.size)
        b = first_position(fewer)
        while b >= 0:
            value = fewer.values[b]
            a = b if fewer == mine else position_of(mine, value)
            due = a >= 0 and has_position(mine, a) and not (found and has_bit(self.kept, a))
            if due and (fewer == theirs or network.has(y, value)):
                set_bit(self.kept, a)
                found, witness[0] = True, value
            b = next_position(fewer, b)
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equate(self, network: Network, x: Var) -> cython.bint:
        cell, result = network.domains + x, network.domains + self.result
        while self.confine(network, x, self.result) and self.confine(network, self.result, x):
            if cell.min == result.min and cell.max == result.max:
                if cell.size == 1:
                    network.entail()
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def confine(self, network: Network, x: Var, y: Var) -> cython.bint:
        if network.domains[x].bits == cython.NULL:
            return between(network, x, network.domains[y].min, network.domains[y].max)
        for w in range(network.domains[x].words):
            self.kept[w] = 0
        self.mark_common(network, x, y, self.witnesses)
        return network.keep_positions(x, self.kept)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Each cell either could not be chosen, or could not equal the result."""
        past.suppose_not(atom)
        index, result = self.index, self.result
        first, last = max(past.given_low(index), 0), min(past.given_high(index), self.count - 1)
        if past.is_fixed(index):
            past.cite_value(index)
            first, last = max(first, past.low(index)), min(last, past.low(index))
        for i in range(first, last + 1):
            x = self.cells[i]
            if past.given_low(x) > past.given_high(result):
                continue
            if past.given_high(x) < past.given_low(result):
                continue
            if not (cite_absent(past, index, i) or cite_disjoint(self.network, past, x, result)):
                return False
        return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def meets(network: Network, x: Var, y: Var) -> cython.bint:
    value = network.domains[y].min
    while True:
        value = network.next_value(x, value - 1)
        if value > network.domains[x].max or value > network.domains[y].max:
            return False
        if network.has(y, value):
            return True
        value = network.next_value(y, value)


@cython.cfunc
@cython.exceptval(-1, check=False)
def cite_disjoint(network: Network, past: Past, x: Var, y: Var) -> cython.bint:
    if cite_overrun(past, x, 0, y) or cite_overrun(past, y, 0, x):
        return True
    if past.is_fixed(y) or network.domains[x].bits == cython.NULL:
        x, y = y, x
    if past.is_fixed(x):
        past.cite_value(x)
        return cite_absent(past, y, past.low(x))
    domain = network.domains + x
    for a in range(domain.capacity):
        if not (cite_absent(past, x, domain.values[a]) or cite_absent(past, y, domain.values[a])):
            return False
    return domain.capacity > 0
