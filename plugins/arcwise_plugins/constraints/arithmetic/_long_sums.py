# cython: overflowcheck=False
"""`condition -> sum <= constant` for many terms, at a cost that does not grow with their number.

The least value of the sum is kept up to date as bounds move. The terms stand in order of falling
span, so that those which the slack can narrow come first. Harvey and Schimpf, 2002.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    FALSE,
    LOWER,
    TRUE,
    UPPER,
    Cells,
    Int,
    Network,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._sums import Sum, SumAtMost

SMALL = cython.declare(Int, 2**61)


@cython.final
@cython.cclass
class LongSumAtMost(SumAtMost):
    cites = local = True

    network: Network  # None if the sum may leave 64 bits, and so is measured afresh each time
    slack: Int  # reversible, as are the next two
    first: Int  # the terms before it are fixed
    lows: Cells  # by term: the least value of it that `slack` allows for
    spans: Cells  # by term, as they were at the start

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        variables, coefficients, constant = self.given
        ranked, reach = [], abs(constant)
        for i in range(self.count):
            x, a = variables[i], coefficients[i]
            ranked.append((abs(a) * (network.min(x) - network.max(x)), i))
            reach += abs(a) * max(network.max(x), -network.min(x))
        if reach >= SMALL:
            SumAtMost.subscribe(self, network)
            return
        ranked.sort()
        self.given = (
            [variables[r[1]] for r in ranked],
            [coefficients[r[1]] for r in ranked],
            constant,
        )
        Sum.subscribe(self, network)
        self.network, self.slack, self.first = network, constant, 0
        self.lows, self.spans = network.allocate(self.count), network.allocate(self.count + 1)
        for i in range(self.count):
            self.lows[i], self.spans[i] = self.low(i), -ranked[i][0]
            self.slack -= self.lows[i]
            network.watch(self.terms[i].x, LOWER if self.terms[i].coefficient > 0 else UPPER, i)
        watch_literal(network, self.condition)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        trail, low = self.network.trail, self.low(tag)
        trail.write(cython.address(self.slack), self.slack - (low - self.lows[tag]))
        trail.write(self.lows + tag, low)
        return self.slack < self.spans[self.first]

    @cython.ccall
    @cython.cdivision(True)
    def propagate(self, network: Network) -> cython.bint:
        if self.network is None:
            return SumAtMost.propagate(self, network)
        network.stats.tick(-self.count)  # the engine has counted a step for each term
        truth = truth_of(network, self.condition)
        if truth == FALSE:
            network.entail()
            return True
        if self.slack < 0:
            return truth != TRUE and impose(network, self.condition, FALSE)
        i = first = self.first
        while truth == TRUE and self.spans[i] > self.slack:
            x, a = self.terms[i].x, self.terms[i].coefficient
            domain, room = network.domains + x, self.slack // max(a, -a)
            if domain.max - domain.min > room and a > 0:
                network.set_max(x, domain.min + room)
            elif domain.max - domain.min > room:
                network.set_min(x, domain.max - room)
            first += 1 if first == i and domain.size == 1 else 0
            i += 1
        if first != self.first:
            network.trail.write(cython.address(self.first), first)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def low(self, i: Int) -> Int:
        domain, a = self.network.domains + self.terms[i].x, self.terms[i].coefficient
        low: Int = a * (domain.min if a > 0 else domain.max)
        return low
