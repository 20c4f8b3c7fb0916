"""A propagator that is yet to be posted, and the choice of one for a linear comparison."""

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int

from arcwise import TooLargeError
from arcwise.plugin import EQUAL, Literal
from arcwise_plugins.constraints.arithmetic._addition import Addition
from arcwise_plugins.constraints.arithmetic._difference import Difference
from arcwise_plugins.constraints.arithmetic._equality import Equality
from arcwise_plugins.constraints.arithmetic._equations import SumEquals
from arcwise_plugins.constraints.arithmetic._long_sums import LongSumAtMost
from arcwise_plugins.constraints.arithmetic._sums import SumAtMost

ALWAYS = Literal(-1, EQUAL, 0)
"""The condition of a constraint that has none."""
WORD = 2**62
"""Values and coefficients lie below this, so two can be added in 64 bits."""
_MOST_REACH = 2**124
_LONG = 48  # terms


@cython.final
@cython.cclass
class Step:
    """`make(variables, *parameters)`, with any condition last, gives one or a list."""

    make = cython.declare(object, visibility="readonly")
    variables = cython.declare(object, visibility="readonly")
    parameters = cython.declare(tuple, visibility="readonly")
    condition = cython.declare(object, visibility="readonly")

    def __init__(
        self,
        make: Callable[..., Any],
        variables: Sequence[int],
        parameters: tuple[Any, ...] = (),
        condition: Any = None,
    ) -> None:
        self.make, self.variables = make, variables
        self.parameters, self.condition = parameters, condition

    def propagators(self, variables: Sequence[int], condition: Any) -> list[Any]:
        """Made on these variables, and with this condition, in place of its own."""
        if condition is None:
            made = self.make(variables, *self.parameters)
        else:
            made = self.make(variables, *self.parameters, condition)
        return made if isinstance(made, list) else [made]


@cython.final
@cython.cclass
class Comparison:
    """The sum of `terms`, coefficients by variable, is "<=", "==" or "!=" the constant."""

    terms = cython.declare(dict, visibility="readonly")
    relation = cython.declare(str, visibility="readonly")
    constant = cython.declare(object, visibility="readonly")

    def __init__(self, terms: dict[Any, Any], relation: str, constant: Any) -> None:
        self.terms, self.relation, self.constant = terms, relation, constant

    def __iter__(self) -> Iterator[Any]:
        return iter((self.terms, self.relation, self.constant))

    @staticmethod
    def of(terms: dict[Any, Any], relation: str, constant: Any) -> "Comparison":
        """In lowest terms, from any of Python's six relations."""
        sign: Int = -1 if relation in (">", ">=") else 1
        constant = sign * constant - (1 if relation in ("<", ">") else 0)
        relation = relation if relation in ("==", "!=") else "<="
        divisor = gcd(*terms.values()) or 1
        if constant % divisor and relation != "<=":
            return Comparison({}, relation, 1)
        unit = sign * divisor
        return Comparison(
            {x: a // unit for x, a in terms.items() if a}, relation, constant // divisor
        )

    def opposite(self) -> "Comparison":
        if self.relation == "<=":
            return Comparison({x: -a for x, a in self.terms.items()}, "<=", -self.constant - 1)
        return Comparison(self.terms, "!=" if self.relation == "==" else "==", self.constant)

    @cython.ccall
    def precedence(self) -> Any:
        """(x, lead, y) if it says x + lead <= y."""
        if self.relation != "<=" or len(self.terms) != 2 or abs(self.constant) >= WORD:
            return None
        (x, a), (y, b) = self.terms.items()
        return None if a != -b else (x, -self.constant, y) if a > 0 else (y, -self.constant, x)

    def step(self, condition: Any = ALWAYS, converse: cython.bint = False) -> Step:
        """The condition implies the comparison and, with `converse`, is implied by it."""
        terms, relation, constant = self.terms, self.relation, self.constant
        if order := self.precedence():
            x, lead, y = order
            return Step(Difference, (x, y), (lead, 1 - lead if converse else None), condition)
        variables, weights = list(terms), list(terms.values())
        magnitude: Any = 0
        for weight in weights:
            magnitude += abs(weight)
        if magnitude >= WORD:
            raise TooLargeError("the sum does not fit in 128 bits")
        if abs(constant) > _MOST_REACH:
            constant = _MOST_REACH if constant > 0 else -_MOST_REACH
        if relation == "<=":
            make = _both_halves if converse else _at_most
            return Step(make, variables, (weights, constant), condition)
        forward: cython.bint = relation == "==" or converse
        backward: cython.bint = relation == "!=" or converse
        condition = ~condition if relation == "!=" else condition
        if len(terms) == 2 and abs(constant) < WORD and 1 in (abs(weights[0]), abs(weights[1])):
            i = 0 if abs(weights[0]) == 1 else 1
            slope, offset = -weights[i] * weights[1 - i], weights[i] * constant
            pair = variables[i], variables[1 - i]
            return Step(Equality, pair, (slope, offset, forward, backward), condition)
        if len(terms) == 3 == magnitude and abs(constant) < WORD and condition == ALWAYS:
            sign = sum(weights)
            if abs(sign) == 1:
                variables.append(variables.pop(weights.index(-sign)))
                return Step(Addition, variables, (-sign * constant,))
        if len(terms) >= _LONG and not backward and condition == ALWAYS:
            return Step(_both_sides, variables, (weights, constant), condition)
        return Step(SumEquals, variables, (weights, constant, forward, backward), condition)


def _both_halves(
    variables: Sequence[int], coefficients: Sequence[int], constant: Any, condition: Any
) -> list[Any]:
    """The condition implies `sum <= constant`, and its negation that `sum > constant`."""
    above = _at_most(variables, [-a for a in coefficients], -constant - 1, ~condition)
    return [_at_most(variables, coefficients, constant, condition), above]


def _both_sides(
    variables: Sequence[int], coefficients: Sequence[int], constant: Any, condition: Any
) -> list[Any]:
    at_least = _at_most(variables, [-a for a in coefficients], -constant, condition)
    return [_at_most(variables, coefficients, constant, condition), at_least]


def _at_most(
    variables: Sequence[int], coefficients: Sequence[int], constant: Any, condition: Any
) -> SumAtMost:
    is_long = len(variables) >= _LONG and condition.x not in variables
    return (LongSumAtMost if is_long else SumAtMost)(variables, coefficients, constant, condition)
