"""A variable lies in some intervals exactly when a condition holds."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    OPEN,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Var,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    cite_condition,
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent, is_listable


@cython.final
@cython.cclass
class Membership(Propagator):
    """x lies in one of some intervals exactly when the condition holds."""

    cites = local = True
    idempotent = True
    priority = 1

    x: Var
    intervals: Any
    condition: Literal
    count: Int
    edges: Cells  # run i is edges[i] to edges[i + 1] - 1; the odd runs are the intervals

    def __init__(self, variables: Sequence[int], intervals: Any, condition: Any) -> None:
        self.x, self.intervals, self.condition = variables[0], intervals, to_literal(condition)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.count = 2 * len(self.intervals) + 1
        self.edges = network.allocate(self.count + 1)
        self.edges[0], self.edges[self.count] = network.min(self.x), network.max(self.x) + 1
        for i in range(self.count // 2):
            self.edges[2 * i + 1] = self.intervals[i][0]
            self.edges[2 * i + 2] = self.intervals[i][1] + 1
        truth = truth_of(network, self.condition)
        if truth == OPEN:
            network.watch(self.x)
            watch_literal(network, self.condition)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        truth = truth_of(network, self.condition)
        network.stats.tick(self.count)
        if truth == OPEN:
            inside = self.meets(network, 1)
            if inside and self.meets(network, 0):
                return True
            network.entail()
            return impose(network, self.condition, inside)
        network.entail()
        for i in range(0 if truth else 1, self.count, 2):
            if not network.remove_range(self.x, self.edges[i], self.edges[i + 1] - 1):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def meets(self, network: Network, parity: Int) -> cython.bint:
        for i in range(parity, self.count, 2):
            value = network.next_value(self.x, self.edges[i] - 1)
            if value < self.edges[i + 1] and value <= network.domains[self.x].max:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """x had no value in the runs that the condition asked for."""
        past.suppose_not(atom)
        truth, x = cite_condition(past, self.condition), self.x
        if truth == OPEN:
            return False
        low, high = past.low(x), past.high(x)
        floor, ceiling = past.given_low(x), past.given_high(x)  # the weakest bounds that will do
        for i in range(1 if truth else 0, self.count, 2):
            first, last = self.edges[i], self.edges[i + 1] - 1
            if first < low:
                floor = max(floor, min(last + 1, low))
            if last > high:
                ceiling = min(ceiling, max(first - 1, high))
            first, last = max(first, low), min(last, high)
            if not is_listable(first, last):
                return False
            for value in range(first, last + 1):
                if not cite_absent(past, x, value):
                    return False
        past.cite_low(x, floor)
        past.cite_high(x, ceiling)
        return True
