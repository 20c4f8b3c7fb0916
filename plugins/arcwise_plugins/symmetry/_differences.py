"""Recognises the constraints that say no more and no less than `x != y`."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from arcwise import AllDifferent, Constraint, Domain, Predicate, Problem, Table, Variable
from arcwise.plugin import Intension

_NOT_EQUAL = (("ne", (0, 1)),)
_MOST_PAIRS = 2**12
"""A meaning is tried pair by pair only on domains that have no more pairs than this."""

Difference = tuple[Variable, Variable]


class Differences:
    """Decides once for each distinct table or formula and pair of domains."""

    def __init__(self, problem: Problem) -> None:
        numbers: dict[Domain, int] = {}
        self._domain = {x: numbers.setdefault(x.domain, len(numbers)) for x in problem.variables}
        self._verdicts: dict[Any, bool] = {}

    def pair(self, constraint: Constraint) -> Difference | None:
        """The two variables, if the constraint is their difference within their domains."""
        meaning: Any
        if type(constraint) is Intension:
            terms, meaning = constraint.arguments, constraint.formula.steps
            if meaning == _NOT_EQUAL and type(terms[0]) is type(terms[1]) is Variable:
                return None if terms[0] is terms[1] else (terms[0], terms[1])
        elif type(constraint) is Table:
            terms, meaning = constraint.terms, (constraint.rows, constraint.allowed)
        elif type(constraint) is Predicate:
            terms, meaning = constraint.terms, id(constraint.function)
        else:
            return _stated_pair(constraint)
        if len(terms) == 2:
            x, y = terms
            if type(x) is not Variable or type(y) is not Variable or x is y:
                return None
        elif len(constraint.scope) == 2 and (pattern := _pattern(terms, constraint.scope[0])):
            (x, y), meaning = constraint.scope, (meaning, pattern)
        else:
            return None
        key = meaning, self._domain[x], self._domain[y]
        verdict = self._verdicts.get(key)
        if verdict is None:
            verdict = self._verdicts[key] = _means_difference(constraint, x, y)
        return (x, y) if verdict else None


def _pattern(terms: tuple[Any, ...], first: Variable) -> tuple[Any, ...] | None:
    """The terms without their variables' names; None unless each is a variable or an integer."""
    if any(type(term) not in (Variable, int) for term in terms):
        return None
    return tuple(t if type(t) is int else "x" if t is first else "y" for t in terms)


def _stated_pair(constraint: Any) -> Difference | None:
    if type(constraint) is AllDifferent:
        stated = not constraint.excepting
    elif constraint.kind == "linear" and getattr(constraint, "relation", None) == "!=":
        weights = constraint.coefficients
        stated = len(weights) == 2 and weights[0] == -weights[1] != 0 and constraint.constant == 0
    else:
        return None
    if not stated or len(constraint.terms) != 2:
        return None
    x, y = constraint.terms
    return (x, y) if type(x) is type(y) is Variable and x is not y else None


def _means_difference(constraint: Constraint, x: Variable, y: Variable) -> bool:
    first, second = x.domain, y.domain
    pairs = first.size * second.size
    if type(constraint) is Table and len(constraint.terms) == 2 and not constraint.rows.starred:
        return _lists_difference(constraint, first, second)
    if pairs > _MOST_PAIRS:
        return False
    if any(constraint.satisfied_by({x: v, y: v}) for v in _shared(first, second)):
        return False
    return all(v == w or constraint.satisfied_by({x: v, y: w}) for v, w in product(first, second))


def _lists_difference(table: Table, first: Domain, second: Domain) -> bool:
    smaller, larger = sorted((first.size, second.size))
    if table.allowed and len(table.rows) < smaller * (larger - 1):
        return False
    if smaller > _MOST_PAIRS:
        return False
    listed = set()
    for v, w in table.rows:
        if v in first and w in second:
            if (v == w) == table.allowed:
                return False
            listed.add((v, w))
    equal = sum(1 for _ in _shared(first, second))
    return len(listed) == (smaller * larger - equal if table.allowed else equal)


def _shared(first: Domain, second: Domain) -> Iterator[Any]:
    smaller, larger = (first, second) if first.size <= second.size else (second, first)
    return (value for value in smaller if value in larger)
