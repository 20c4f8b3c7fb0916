"""Equality of whole lists: all values equal, or no two rows equal.

All-equal copies each domain that changed to all the others, in time O(n d / 64) where the
variables began with one domain. Rows are compared when one of them is complete and the other
lacks at most one value, in time O(rows x width) for each row that gets that far.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    DIFFERENT,
    FIXED,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Var,
)
from cython.cimports.arcwise_plugins.constraints.inline import to_cells
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent, cite_overrun


@cython.cfunc
def keep_common(network: Network, x: Var, y: Var) -> cython.bint:
    """Remove from x what y lacks."""
    mine, theirs = network.domains + x, network.domains + y
    if mine.bits != cython.NULL and theirs.bits != cython.NULL and mine.values == theirs.values:
        return network.keep_positions(x, theirs.bits)
    if not (network.set_min(x, theirs.min) and network.set_max(x, theirs.max)):
        return False
    if theirs.size == theirs.max - theirs.min + 1:
        return True
    if mine.bits == cython.NULL:
        runs = network.intervals(y)
        for k in range(1, len(runs)):
            if not network.remove_range(x, runs[k - 1][1] + 1, runs[k][0] - 1):
                return False
        return True
    value = mine.min
    while value <= mine.max:
        if not (network.has(y, value) or network.remove(x, value)):
            return False
        value = network.next_value(x, value)
    return True


@cython.final
@cython.cclass
class Intersection(Propagator):
    """All-equal: every domain is the intersection of them all."""

    cites = local = True
    serves = "all-equal"
    enforces = "domain"
    exact = True
    priority = 3
    idempotent = True

    variables: Sequence[int]
    n: Int
    scope: Cells
    common: Int  # how many values they all had after the last call

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.n, self.common = variables, len(variables), -1

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.scope = to_cells(network, self.variables)
        for i in range(self.n):
            network.watch(self.scope[i])

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.n == 0:
            return True
        domains, scope = network.domains, self.scope
        for i in range(1, self.n):
            changed: cython.bint = domains[scope[i]].size != self.common
            if changed and not keep_common(network, scope[0], scope[i]):
                return False
        size = domains[scope[0]].size
        for i in range(1, self.n):
            if domains[scope[i]].size != size and not keep_common(network, scope[i], scope[0]):
                return False
        network.trail.write(cython.address(self.common), size)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Another variable had lost the value, or had that bound."""
        past.suppose_not(atom)
        x = atom.x
        for i in range(self.n if x >= 0 else 0):
            y = self.scope[i]
            if atom.op == DIFFERENT:
                if cite_absent(past, y, atom.value):
                    return True
            elif cite_overrun(past, x, 0, y) or cite_overrun(past, y, 0, x):
                return True
        return False


@cython.final
@cython.cclass
class DistinctRows(Propagator):
    """All-different on lists: a row that lacks one value may not complete a copy of another."""

    cites = local = True
    serves = "all-different-lists"
    enforces = "value"
    priority = 4

    constraint: Any
    variables: Sequence[int]
    excepting: set[tuple[int, ...]]
    height: Int
    width: Int
    scope: Cells
    lacking: Cells  # by row: how many variables were open when it was last compared; at most 2

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.height = constraint, variables, len(constraint.rows)
        self.width = len(variables) // max(self.height, 1)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.excepting = {tuple(map(network.encode, row)) for row in self.constraint.excepting}
        self.scope = to_cells(network, self.variables)
        self.lacking = to_cells(network, [2] * self.height)
        for x in self.variables:
            network.watch(x, FIXED)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for r in range(self.height):
            lacking: Int = 0
            i = 0
            while i < self.width and lacking < self.lacking[r]:
                lacking += network.domains[self.scope[r * self.width + i]].size > 1
                i += 1
            if lacking == self.lacking[r]:
                continue
            network.trail.write(self.lacking + r, lacking)
            network.stats.tick(self.height)
            for other in range(self.height):
                if other != r and lacking + self.lacking[other] <= 1:
                    complete = other if lacking else r
                    if not self.separate(network, complete, r + other - complete):
                        return False
        return True

    @cython.cfunc
    def separate(self, network: Network, complete: Int, other: Int) -> cython.bint:
        domains, last = network.domains, -1
        model, row = self.scope + complete * self.width, self.scope + other * self.width
        for i in range(self.width):
            if domains[row[i]].size > 1:
                last = i
            elif domains[row[i]].min != domains[model[i]].min:
                return True
        if self.excepting:
            values = [domains[model[i]].min for i in range(self.width)]
            if tuple(values) in self.excepting:
                return True
        network.stamp(complete * self.height + other)
        return last >= 0 and network.remove(row[last], domains[model[last]].min)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note gives the two rows that would have been equal."""
        past.suppose_not(atom)
        first, second = note // self.height, note % self.height
        for i in range(self.width):
            past.cite_value(self.scope[first * self.width + i])
            past.cite_value(self.scope[second * self.width + i])
        return True
