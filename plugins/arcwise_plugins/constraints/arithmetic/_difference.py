# cython: overflowcheck=False
"""One variable is at least so far below another, if a condition holds."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    EQUAL,
    FALSE,
    LOWER,
    OPEN,
    TRUE,
    UPPER,
    Int,
    Literal,
    Network,
    Past,
    Var,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    cite_condition,
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.reasons import cite_overrun
from cython.cimports.arcwise_plugins.constraints.wide import (
    at_least,
    at_most,
)

from arcwise_plugins.constraints.arithmetic._chains import PrecedenceSweep


@cython.final
@cython.cclass
class Difference(Inequalities):
    """`x + lead <= y` if the condition holds and, unless `lag` is None, `y + lag <= x` if not."""

    cites = local = True
    idempotent = True
    priority = 1

    x: Var
    y: Var
    lead: Int
    lag: Int
    if_false: cython.bint
    condition: Literal

    def __init__(self, variables: Sequence[int], lead: int, lag: Any, condition: Any) -> None:
        self.x, self.y = variables
        self.lead, self.lag, self.if_false = lead, lag or 0, lag is not None
        self.condition = to_literal(condition)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch(self.x, BOUNDS if self.if_false else LOWER)
        network.watch(self.y, BOUNDS if self.if_false else UPPER)
        watch_literal(network, self.condition)
        self.watch_for_cycles(network, (self.x, self.y))
        if self.condition.x < 0 and self.condition.op == EQUAL:
            network.shared(PrecedenceSweep).precedences.append((self.x, self.lead, self.y))

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        truth = truth_of(network, self.condition)
        if truth == OPEN:
            if x.min + self.lead > y.max:
                truth = FALSE
            elif self.if_false and y.min + self.lag > x.max:
                truth = TRUE
            else:
                return True
            impose(network, self.condition, truth)
        if truth:
            return self.precede(network, self.x, self.lead, self.y)
        if self.if_false:
            return self.precede(network, self.y, self.lag, self.x)
        network.entail()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def precede(self, network: Network, x: Var, gap: Int, y: Var) -> cython.bint:
        first, second = network.domains + x, network.domains + y
        if not (at_least(network, y, first.min + gap) and at_most(network, x, second.max - gap)):
            return False
        if first.max + gap <= second.min:
            network.entail()
        return True

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        truth = truth_of(network, self.condition)
        if truth == TRUE:
            return [([(self.x, 1), (self.y, -1)], -self.lead)]
        return (
            [([(self.y, 1), (self.x, -1)], -self.lag)] if truth == FALSE and self.if_false else []
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        truth = cite_condition(past, self.condition)
        if truth == TRUE:
            return cite_overrun(past, self.x, self.lead, self.y)
        return truth == FALSE and self.if_false and cite_overrun(past, self.y, self.lag, self.x)
