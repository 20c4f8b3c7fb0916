# cython: binding=True, annotation_typing=False
"""A propagator that is yet to be posted, and the choice of one for a linear comparison."""

from collections.abc import Callable, Sequence
from math import gcd
from typing import Any, NamedTuple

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


class Step(NamedTuple):
    """`make(variables, *parameters)`, with any condition last, gives one or a list."""

    make: Callable[..., Any]
    variables: Sequence[int]
    parameters: tuple[Any, ...] = ()
    condition: Literal | None = None

    def propagators(self, variables: Sequence[int], condition: Literal | None) -> list[Any]:
        """Made on these variables, and with this condition, in place of its own."""
        made = self.make(variables, *self.parameters, *([condition] if condition else []))
        return made if isinstance(made, list) else [made]


class Comparison(NamedTuple):
    """The sum of `terms`, coefficients by variable, is "<=", "==" or "!=" the constant."""

    terms: dict[int, int]
    relation: str
    constant: int

    @classmethod
    def of(cls, terms: dict[int, int], relation: str, constant: int) -> "Comparison":
        """In lowest terms, from any of Python's six relations."""
        sign = -1 if relation in (">", ">=") else 1
        constant = sign * constant - (relation in ("<", ">"))
        relation = relation if relation in ("==", "!=") else "<="
        divisor = gcd(*terms.values()) or 1
        if constant % divisor and relation != "<=":
            return cls({}, relation, 1)
        lowest = {x: sign * a // divisor for x, a in terms.items() if a}
        return cls(lowest, relation, constant // divisor)

    def opposite(self) -> "Comparison":
        if self.relation == "<=":
            return Comparison({x: -a for x, a in self.terms.items()}, "<=", -self.constant - 1)
        return Comparison(self.terms, "!=" if self.relation == "==" else "==", self.constant)

    def precedence(self) -> tuple[int, int, int] | None:
        """(x, lead, y) if it says x + lead <= y."""
        if self.relation != "<=" or len(self.terms) != 2 or abs(self.constant) >= WORD:
            return None
        (x, a), (y, b) = self.terms.items()
        return None if a != -b else (x, -self.constant, y) if a > 0 else (y, -self.constant, x)

    def step(self, condition: Literal = ALWAYS, converse: bool = False) -> Step:
        """The condition implies the comparison and, with `converse`, is implied by it."""
        terms, relation, constant = self
        if order := self.precedence():
            x, lead, y = order
            return Step(Difference, (x, y), (lead, 1 - lead if converse else None), condition)
        magnitudes = list(map(abs, terms.values()))
        if max(magnitudes, default=0) >= WORD or sum(magnitudes) * WORD >= _MOST_REACH:
            raise TooLargeError("the sum does not fit in 128 bits")
        constant = max(-_MOST_REACH, min(constant, _MOST_REACH))
        directions: tuple[bool, ...] = True, converse
        if relation == "!=":
            condition, directions = ~condition, directions[::-1]
        if relation != "<=" and len(terms) in (2, 3) and abs(constant) < WORD:
            if len(terms) == 2 and 1 in magnitudes:
                (x, a), (y, b) = sorted(terms.items(), key=lambda term: abs(term[1]))
                return Step(Equality, (x, y), (-a * b, a * constant, *directions), condition)
            sign = sum(terms.values())
            if condition == ALWAYS and magnitudes == [1, 1, 1] and abs(sign) == 1:
                ordered = sorted(terms, key=lambda x: terms[x] != sign)
                return Step(Addition, ordered, (-sign * constant,))
        parameters = list(terms.values()), constant
        if relation == "==" and condition == ALWAYS and len(terms) >= _LONG:
            return Step(_both_sides, list(terms), parameters, condition)
        if relation != "<=":
            return Step(SumEquals, list(terms), (*parameters, *directions), condition)
        return Step(_both_halves if converse else _at_most, list(terms), parameters, condition)


def _both_halves(
    variables: Sequence[int], coefficients: Sequence[int], constant: int, condition: Literal
) -> list[SumAtMost]:
    """The condition implies `sum <= constant`, and its negation that `sum > constant`."""
    above = _at_most(variables, [-a for a in coefficients], -constant - 1, ~condition)
    return [_at_most(variables, coefficients, constant, condition), above]


def _both_sides(
    variables: Sequence[int], coefficients: Sequence[int], constant: int, condition: Literal
) -> list[SumAtMost]:
    at_least = _at_most(variables, [-a for a in coefficients], -constant, condition)
    return [_at_most(variables, coefficients, constant, condition), at_least]


def _at_most(
    variables: Sequence[int], coefficients: Sequence[int], constant: int, condition: Literal
) -> SumAtMost:
    long = len(variables) >= _LONG and condition.x not in variables
    return (LongSumAtMost if long else SumAtMost)(variables, coefficients, constant, condition)
