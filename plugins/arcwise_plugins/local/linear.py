"""The conflicts of a linear comparison or a clause: how far its sum is from an allowed one.

An unassigned variable stands for the whole range of its domain. Each count costs O(1).
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    Cells,
    Int,
    Network,
    Value,
)
from cython.cimports.arcwise_plugins.local.counter import Counter

from arcwise_plugins.local.forms import as_comparison


@cython.final
@cython.cclass
class LinearCounter(Counter):
    """Counts how far a linear sum is from satisfying its comparison."""

    network: Network
    relation: Int  # of the sum to zero
    constant: Int
    arity: Int
    scope: Cells
    coefficients: Cells
    lows: Cells  # by place: the bounds of its part of the sum
    highs: Cells
    low: Int
    high: Int

    @staticmethod
    def accepts(constraint: Any) -> bool:
        return as_comparison(constraint) is not None

    def __init__(self, constraint: Any, network: Network) -> None:
        comparison: Any = as_comparison(constraint)
        total, relation = comparison
        self.relation = AT_MOST if relation == "<=" else EQUAL if relation == "==" else DIFFERENT
        self.network, self.constant, self.arity = network, total.constant, len(constraint.scope)
        self.scope = network.allocate(4 * self.arity)
        self.coefficients = self.scope + self.arity
        self.lows, self.highs = self.scope + 2 * self.arity, self.scope + 3 * self.arity
        for place, variable in enumerate(constraint.scope):
            self.scope[place] = network.number(variable)
            self.coefficients[place] = total.coefficients[variable]
        self.clear()

    @cython.ccall
    def clear(self) -> None:
        self.low = self.high = self.constant
        for place in range(self.arity):
            domain, coefficient = self.network.domains + self.scope[place], self.coefficients[place]
            self.lows[place] = min(coefficient * domain.min, coefficient * domain.max)
            self.highs[place] = max(coefficient * domain.min, coefficient * domain.max)
            self.low += self.lows[place]
            self.high += self.highs[place]

    @cython.ccall
    def count_if(self, place: Int, value: Value) -> Int:
        part = self.coefficient(place) * value
        low, high = self.low - self.lows[place] + part, self.high - self.highs[place] + part
        if self.relation == DIFFERENT:
            return 1 if low == 0 and high == 0 else 0
        if low > 0:
            return low
        return -high if self.relation == EQUAL and high < 0 else 0

    @cython.ccall
    def assign(self, place: Int, value: Value) -> None:
        part = self.coefficient(place) * value
        self.low = self.low - self.lows[place] + part
        self.high = self.high - self.highs[place] + part
        self.lows[place] = self.highs[place] = part

    @cython.ccall
    def suggest(self, place: Int) -> Any:
        """The value that brings the sum to zero, or just below."""
        coefficient, others = self.coefficient(place), self.low - self.lows[place]
        if coefficient == 0 or self.relation == DIFFERENT:
            return None
        return -others // coefficient if coefficient > 0 else -(-others // -coefficient)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def coefficient(self, place: Int) -> Int:
        if not 0 <= place < self.arity:
            raise IndexError(f"the constraint has no place {place}")
        return self.coefficients[place]
