"""Recognises the constraints that say no more and no less than `x != y`."""

from itertools import product
from typing import Any

from arcwise import AllDifferent, Constraint, Domain, Predicate, Problem, Table, Variable
from arcwise.plugin import Intension

_NOT_EQUAL = (("ne", (0, 1)),)
_SPELLINGS = {  # a formula's steps, and its arguments
    ((("eq", (0, 1)), ("not", (2,))), ("x", "y")),
    ((("sub", (0, 1)), ("ne", (3, 2))), ("x", "y", 0)),
    ((("dist", (0, 1)), ("gt", (3, 2))), ("x", "y", 0)),
    ((("sub", (0, 1)), ("abs", (3,)), ("gt", (4, 2))), ("x", "y", 0)),
}
_MOST_VALUES = 2**12
_TRIALS = 1000
"""How many pairs of values may be tried on unfamiliar meanings, for the whole problem."""

Difference = tuple[Variable, Variable]


class Differences:
    """Decides once for each distinct table or formula and pair of domains."""

    def __init__(self, problem: Problem) -> None:
        numbers: dict[Domain, int] = {}
        self._domain = {x: numbers.setdefault(x.domain, len(numbers)) for x in problem.variables}
        self._values: dict[int, frozenset[Any]] = {}
        self._verdicts: dict[Any, bool] = {}
        self._trials = _TRIALS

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
        pattern: tuple[Any, ...] | None = ("x", "y")
        if len(terms) == 2:
            x, y = terms
            if type(x) is not Variable or type(y) is not Variable or x is y:
                return None
        elif len(constraint.scope) == 2 and (pattern := _pattern(terms, constraint.scope[0])):
            x, y = constraint.scope
        else:
            return None
        key = meaning, pattern, self._domain[x], self._domain[y]
        verdict = self._verdicts.get(key)
        if verdict is None:
            verdict = key[:2] in _SPELLINGS or self._means_difference(constraint, x, y)
            self._verdicts[key] = verdict
        return (x, y) if verdict else None

    def _means_difference(self, constraint: Constraint, x: Variable, y: Variable) -> bool:
        first, second = self._listed(x), self._listed(y)
        if not first or not second:
            return False
        if type(constraint) is Table and len(constraint.terms) == 2 and not constraint.rows.starred:
            return _lists_difference(constraint, first, second)
        if len(first) * len(second) > self._trials:
            return False
        for v, w in product(x.domain, y.domain):
            self._trials -= 1
            if constraint.satisfied_by({x: v, y: w}) == (v == w):
                return False
        return True

    def _listed(self, x: Variable) -> frozenset[Any]:
        """Empty for a wide domain."""
        number = self._domain[x]
        if number not in self._values:
            self._values[number] = frozenset(x.domain if x.domain.size <= _MOST_VALUES else ())
        return self._values[number]


def _pattern(terms: tuple[Any, ...], first: Variable) -> tuple[Any, ...] | None:
    """The terms without their variables' names; None unless each is a variable or an integer."""
    pattern: list[Any] = []
    for term in terms:
        if type(term) is Variable:
            pattern.append("x" if term is first else "y")
        elif type(term) is int:
            pattern.append(term)
        else:
            return None
    return tuple(pattern)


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


def _lists_difference(table: Table, first: frozenset[Any], second: frozenset[Any]) -> bool:
    equal = len(first & second)
    wanted = len(first) * len(second) - equal if table.allowed else equal
    if len(table.rows) < wanted:
        return False
    listed = set()
    for v, w in table.rows:
        if v in first and w in second:
            if (v == w) == table.allowed:
                return False
            listed.add((v, w))
    return len(listed) == wanted
