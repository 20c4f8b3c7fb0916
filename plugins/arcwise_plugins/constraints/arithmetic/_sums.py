# cython: overflowcheck=False
"""Bounds reasoning on sums: each term gets at most the slack that the others leave.

The primitive is `condition -> sum <= constant`; a reified comparison is two of them.
Sums are taken in 128 bits where 64 might not do. Time O(n) a pass, over the terms that are not
fixed. Harvey and Schimpf, 2002.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    FALSE,
    LOWER,
    TRUE,
    UPPER,
    Int,
    Literal,
    Network,
    Past,
    Value,
    Var,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    cite_condition,
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._excess import Terms, cite_excess
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.wide import (
    Wide,
    floor_divide,
    times,
    to_wide,
)

SMALL = cython.declare(Int, 2**62)


class Sum(Inequalities):
    """What the comparisons of a sum with a constant share."""

    idempotent = True

    def __init__(
        self, variables: Sequence[int], coefficients: Sequence[int], constant: int, condition: Any
    ) -> None:
        self.given, self.count = (variables, coefficients, constant), len(variables)
        self.constant, self.condition = to_wide(constant), to_literal(condition)

    @property
    def priority(self) -> int:
        return 2 if self.count <= 3 else 4 if self.count <= 32 else 5

    def subscribe(self, network: Network) -> None:
        variables, coefficients, _ = self.given
        self.state = network.allocate(2 + 2 * self.count)
        self.terms, self.state[0] = cython.cast(Terms, self.state + 2), self.count
        reach: Wide = 0
        for i in range(self.count):
            x: Var = variables[i]
            a: Int = coefficients[i]
            self.terms[i].x, self.terms[i].coefficient = x, a
            reach += times(max(a, -a), max(network.max(x), -network.min(x)))
        self.folds = reach < SMALL
        self.watch_for_cycles(network, variables)

    def measure(self, network: Network) -> cython.bint:
        """Work out `least`, `most` and `widest`, and set the fixed terms aside."""
        if not self.folds:
            return self.measure_wide(network)
        terms, domains = self.terms, network.domains
        count, settled = self.state[0], self.state[1]
        least: Int = 0
        spans: Int = 0
        widest: Int = 0
        for i in range(count - 1, -1, -1):
            term = terms[i]
            domain, a = domains + term.x, term.coefficient
            if domain.size == 1:
                count -= 1
                settled += a * domain.min
                terms[i] = terms[count]
                terms[count] = term
                continue
            first, last = a * domain.min, a * domain.max
            span = max(first, last) - min(first, last)
            least, spans, widest = least + min(first, last), spans + span, max(widest, span)
        if count != self.state[0]:
            network.trail.write(self.state, count)
            network.trail.write(self.state + 1, settled)
        self.least = -self.constant + least + settled
        self.most, self.widest = self.least + spans, widest
        return True

    def measure_wide(self, network: Network) -> cython.bint:
        self.least, self.most, self.widest = -self.constant, -self.constant, 0
        for i in range(self.count):
            domain, a = network.domains + self.terms[i].x, self.terms[i].coefficient
            self.least += times(a, domain.min if a > 0 else domain.max)
            self.most += times(a, domain.max if a > 0 else domain.min)
            span: Wide = times(max(a, -a), domain.max - domain.min)
            if span > self.widest:
                self.widest = span
        return True

    def share(self, network: Network, slack: Wide, sign: Int) -> cython.bint:
        """Let no term of `sign * sum` rise more than `slack` above its least value."""
        if slack < 0:
            return False
        if self.widest <= slack:
            return True
        for i in range(self.state[0]):
            x, a = self.terms[i].x, sign * self.terms[i].coefficient
            domain = network.domains + x
            if times(max(a, -a), domain.max - domain.min) > slack:
                room: Value = cython.cast(Value, floor_divide(slack, max(a, -a)))
                if a > 0:
                    network.set_max(x, domain.min + room)
                else:
                    network.set_min(x, domain.max - room)
        return True

    def side(self, sign: Int) -> tuple[Any, ...]:
        """The inequality `sign * sum <= sign * constant`."""
        variables, coefficients, constant = self.given
        return [
            (x, sign * a) for x, a in zip(variables, coefficients, strict=True)
        ], sign * constant


class SumAtMost(Sum):
    """If the condition holds, `sum <= constant`."""

    cites = local = True

    def subscribe(self, network: Network) -> None:
        Sum.subscribe(self, network)
        for i in range(self.count):
            network.watch(self.terms[i].x, LOWER if self.terms[i].coefficient > 0 else UPPER)
        watch_literal(network, self.condition)

    def propagate(self, network: Network) -> cython.bint:
        truth = truth_of(network, self.condition)
        if truth != FALSE:
            self.measure(network)
        if truth == FALSE or self.most <= 0:
            network.entail()
            return True
        if truth == TRUE:
            return self.share(network, -self.least, 1)
        if self.least > 0:
            network.entail()
            return impose(network, self.condition, FALSE)
        return True

    def inequalities(self, network: Network) -> list[Any]:
        return [self.side(1)] if truth_of(network, self.condition) == TRUE else []

    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        holds: cython.bint = cite_condition(past, self.condition) == TRUE
        return holds and cite_excess(past, self.terms, self.count, 1, self.constant)
