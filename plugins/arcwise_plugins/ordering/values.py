"""The simple value orders, and the base of those that take the value with the least score."""

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import (
    Network,
    Position,
    Value,
    ValueOrder,
    Var,
    first_position,
    next_position,
)

from arcwise.plugin import options


@frozen
class ScoredValuesOptions:
    static: bool = options.flag(False, "score the values once, before the search")


class ScoredValues(ValueOrder):
    """Ties go to the least value. A wide domain has too many values to score."""

    Options = ScoredValuesOptions

    def __init__(self, options: ScoredValuesOptions) -> None:
        self.static = options.static

    def setup(self, network: Network) -> None:
        self.network, self.scored = network, network.total_count if self.static else 0
        self.first_score = network.allocate(self.scored + 1)
        for x in range(self.scored):
            self.first_score[x + 1] = self.first_score[x] + network.domains[x].capacity
        self.scores = cython.cast(cython.p_double, network.allocate(self.first_score[self.scored]))
        for x in range(self.scored):
            a = first_position(network.domains + x)
            while a >= 0:
                self.scores[self.first_score[x] + a] = self.score(x, a)
                a = next_position(network.domains + x, a)

    def select(self, network: Network, x: Var) -> Value:
        if network.is_wide(x) or network.size(x) == 1:
            return network.min(x)
        domain, least = network.domains + x, 0.0
        best: Position = -1
        a = first_position(domain)
        while a >= 0:
            score = self.scores[self.first_score[x] + a] if x < self.scored else self.score(x, a)
            if best < 0 or score < least:
                best, least = a, score
            a = next_position(domain, a)
        network.stats.tick(domain.size)
        return domain.values[best]

    def score(self, x: Var, a: Position) -> cython.double:
        raise NotImplementedError


@cython.cclass
class Random(ScoredValues):
    """Any value, drawn from the run's seed."""

    @cython.cfunc
    def score(self, x: Var, a: Position) -> cython.double:
        return self.network.stats.uniform()

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        if not network.is_wide(x):
            return ScoredValues.select(self, network, x)
        low = network.min(x)
        return network.next_value(x, low - 1 + network.stats.draw(network.max(x) - low + 1))


@cython.cclass
class Min(ValueOrder):
    """The least value first."""

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        return network.min(x)


@cython.cclass
class Max(ValueOrder):
    """The greatest value first."""

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        return network.max(x)
