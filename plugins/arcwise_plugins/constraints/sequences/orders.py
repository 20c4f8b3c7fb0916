"""The orders that break symmetries: between two rows, and between first occurrences.

Both are domain consistent. The lexicographic order skips the prefix that is already equal and
filters the one position after it, in time O(n): Frisch, Hnich, Kiziltan, Miguel and Walsh, 2002.
Precedence finds, for each position, how many of the values can have appeared before it and how
many must have, in time O(n k): Law and Lee, 2004.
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
    Var,
)
from cython.cimports.arcwise_plugins.constraints.inline import to_cells
from cython.cimports.arcwise_plugins.constraints.reasons import (
    cite_absent,
    cite_among,
    cite_overrun,
    values_of,
)


@cython.final
@cython.cclass
class LexPair(Propagator):
    """One row comes before another, or equals it unless `strict`."""

    cites = local = True
    priority = 4

    rows: tuple[Sequence[int], Sequence[int]]
    strict: cython.bint
    n: Int
    left: Cells
    right: Cells
    first: Int  # before this position the rows are fixed and equal

    def __init__(self, left: Sequence[int], right: Sequence[int], strict: bool) -> None:
        self.rows, self.strict, self.n = (left, right), strict, len(left)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.left, self.right = to_cells(network, self.rows[0]), to_cells(network, self.rows[1])
        for i in range(self.n):
            network.watch(self.left[i], BOUNDS)
            network.watch(self.right[i], BOUNDS)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for i in range(self.first, self.n):
            x, y = network.domains + self.left[i], network.domains + self.right[i]
            if x.max < y.min:
                network.entail()
                return True
            gap: cython.bint = x.min < y.max and not self.may_follow_a_tie(network, i + 1)
            if not network.set_max(self.left[i], y.max - gap):
                return False
            if not network.set_min(self.right[i], x.min + gap):
                return False
            if x.min < y.max:
                if i != self.first:
                    network.trail.write(cython.address(self.first), i)
                return True
        return not self.strict

    @cython.cfunc
    def may_follow_a_tie(self, network: Network, start: Int) -> cython.bint:
        for i in range(start, self.n):
            least, most = network.domains[self.left[i]].min, network.domains[self.right[i]].max
            if least != most:
                return least < most
        return not self.strict

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The left row was at least the right one, as far as a place where it was greater."""
        past.suppose_not(atom)
        for i in range(self.n):
            if cite_overrun(past, self.left[i], 0, self.right[i]):
                return True
            if not cite_overrun(past, self.left[i], 1, self.right[i]):
                return False
        return self.strict


@cython.final
@cython.cclass
class ValuePrecedence(Propagator):
    """Precedence: domain consistency on the whole chain of values."""

    cites = local = True
    serves = "precedence"
    enforces = "domain"
    exact = True
    priority = 6
    idempotent = True

    constraint: Any
    variables: Sequence[int]
    n: Int
    k: Int
    needed: Int  # how many of the values must have appeared at the end
    scope: Cells
    values: Cells
    ascending: cython.bint
    seen: Cells  # by position: the most values that can have appeared before it

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.n = constraint, variables, len(variables)
        self.k = len(constraint.values)
        self.needed = self.k if constraint.covered else 0

    @staticmethod
    def accepts(constraint: Any) -> bool:
        return len(set(constraint.values)) == len(constraint.values)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.scope, self.seen = to_cells(network, self.variables), network.allocate(self.n)
        values = list(map(network.encode, self.constraint.values))
        self.values, self.ascending = to_cells(network, values), values == sorted(values)
        for i in range(self.n):
            network.watch(self.scope[i])

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        values = self.values
        seen: Int = 0
        for i in range(self.n):
            self.seen[i], x = seen, self.scope[i]
            for rank in range(seen + 1, self.k):
                if self.ascending and values[rank] > network.domains[x].max:
                    break
                network.stats.tick(1)
                if network.has(x, values[rank]) and not network.remove(x, values[rank]):
                    return False
            seen += seen < self.k and network.has(x, values[seen])
        needed = self.needed
        if seen < needed:
            return False
        for i in range(self.n - 1, -1, -1):
            x = self.scope[i]
            if needed > self.seen[i] and not network.fix(x, values[needed - 1]):
                return False
            if needed and network.has(x, values[needed - 1]):
                needed -= 1
            elif needed < self.seen[i]:
                needed = max(needed, self.least_rank(network, x))
        return True

    @cython.cfunc
    def least_rank(self, network: Network, x: Var) -> Int:
        """How many values must have appeared before x can take any."""
        least, listed, size = 0, 0, network.domains[x].size
        if size > self.k:
            return 0
        for rank in range(self.k):
            if network.has(x, self.values[rank]):
                least, listed = least if listed else rank, listed + 1
                if listed == size:
                    return least
        network.stats.tick(self.k)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Some variable, or the end of the list, needed more values than could come before it."""
        past.suppose_not(atom)
        ranks = {self.values[rank]: rank for rank in range(self.k)}
        seen: Int = 0
        for i in range(self.n):
            x = self.scope[i]
            if seen == self.k:
                return False
            if past.contains(x, self.values[seen]):
                seen += 1
            elif values := values_of(past, x):
                least: Int = min([ranks.get(value, 0) for value in values])
                if least > seen:
                    cite_among(past, x, {self.values[rank] for rank in range(least, self.k)})
                    return self.cite_shortage(past, i, least)
        return seen < self.needed and self.cite_shortage(past, self.n, self.needed)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_shortage(self, past: Past, end: Int, needed: Int) -> cython.bint:
        """That the first `needed` values could not all appear, in order, before position `end`."""
        while 0 < needed <= end:
            end -= 1
            if not cite_absent(past, self.scope[end], self.values[needed - 1]):
                needed -= 1
        return needed > 0
