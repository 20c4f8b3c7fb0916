# cython: overflowcheck=False
"""A sum equals a constant, or does not, as a condition says: both of its bounds in one pass."""

from collections.abc import Sequence
from math import gcd
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    FALSE,
    FIXED,
    OPEN,
    REMOVED,
    TRUE,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Value,
    Var,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    cite_condition,
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._excess import cite_unequal
from cython.cimports.arcwise_plugins.constraints.arithmetic._sums import Sum
from cython.cimports.arcwise_plugins.constraints.wide import (
    Wide,
    floor_divide,
    has_value,
    times,
)


@cython.final
@cython.cclass
class SumEquals(Sum):
    """With `if_true` it holds when the condition does; with `if_false` it fails when that does."""

    cites = local = True
    if_true: cython.bint
    if_false: cython.bint

    def __init__(
        self,
        variables: Sequence[int],
        coefficients: Sequence[int],
        constant: int,
        if_true: bool,
        if_false: bool,
        condition: Any,
    ) -> None:
        Sum.__init__(self, variables, coefficients, constant, condition)
        self.if_true, self.if_false = if_true, if_false

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        Sum.subscribe(self, network)
        truth = truth_of(network, self.condition)
        events = FIXED if truth == FALSE else BOUNDS if truth == TRUE else REMOVED
        for i in range(self.count):
            network.watch(self.terms[i].x, events)
        watch_literal(network, self.condition)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        truth = truth_of(network, self.condition)
        if truth != OPEN and not (self.if_true if truth else self.if_false):
            network.entail()
            return True
        self.measure(network)
        if truth == OPEN:
            return self.decide_condition(network)
        return self.equal(network) if truth == TRUE else self.differ(network)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equal(self, network: Network) -> cython.bint:
        passes = 0
        while self.widest > -self.least or self.widest > self.most:
            if self.least > 0 or self.most < 0:
                return False
            if self.widest > -self.least:
                self.share(network, -self.least, 1)
            else:
                self.share(network, self.most, -1)
            self.measure(network)
            network.stats.tick(self.state[0])
            passes += 1
            if passes % 64 == 0 and not self.divisible(network):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def divisible(self, network: Network) -> cython.bint:
        """Bounds alone would take a step per value to refute 2x - 2y = 1."""
        divisor: Int = 0
        for i in range(self.state[0]):
            if network.domains[self.terms[i].x].size > 1:
                divisor = gcd(divisor, self.terms[i].coefficient)
        return divisor == 0 or floor_divide(self.least, divisor) * divisor == self.least

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def differ(self, network: Network) -> cython.bint:
        if self.least <= 0 and self.most >= 0:
            if self.widest == 0:
                return False
            if self.widest < self.most - self.least:
                return True
            value: Value = 0
            x = self.completion(network, cython.address(value))
            if x >= 0:
                network.remove(x, value)
        network.entail()
        return True

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def completion(self, network: Network, value: Cells) -> Var:
        """The one open variable, if it has a `value` that makes the sum equal; else -1."""
        i = 0
        while network.domains[self.terms[i].x].size == 1:
            i += 1
        x, a = self.terms[i].x, self.terms[i].coefficient
        steps: Value = cython.cast(Value, floor_divide(-self.least, max(a, -a)))
        value[0] = network.domains[x].min + steps if a > 0 else network.domains[x].max - steps
        exact = times(steps, max(a, -a)) == -self.least
        return x if exact and has_value(network, x, value[0]) else -1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def decide_condition(self, network: Network) -> cython.bint:
        value: Value = 0
        if self.least == 0 and self.most == 0:
            network.entail()
            return not self.if_false or impose(network, self.condition, TRUE)
        impossible = self.least > 0 or self.most < 0
        if not impossible and self.widest == self.most - self.least:
            impossible = self.completion(network, cython.address(value)) < 0
        if impossible:
            network.entail()
            return not self.if_true or impose(network, self.condition, FALSE)
        return True

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        holds = self.if_true and truth_of(network, self.condition) == TRUE
        return [self.side(1), self.side(-1)] if holds else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        truth = cite_condition(past, self.condition)
        if truth == TRUE and self.if_true:
            return cite_unequal(past, self.terms, self.count, self.constant)
        total: Wide = 0
        for i in range(self.count):
            if not past.is_fixed(self.terms[i].x):
                return False
            past.cite_value(self.terms[i].x)
            total += times(self.terms[i].coefficient, past.low(self.terms[i].x))
        return truth == FALSE and self.if_false and total == self.constant
