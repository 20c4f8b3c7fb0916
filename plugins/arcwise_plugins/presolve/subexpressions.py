# cython: binding=True, annotation_typing=False
"""What is defined twice gets one variable, and what is required twice is required once.

Rows are grouped by their sum, so that `b == (x < y)` also meets `c == (y <= x)` and `x + 2 <= y`.
Other constraints and functions are compared by structure. Rendl, Miguel, Gent and Jefferson, 2009.
"""

from collections.abc import Hashable
from math import inf
from typing import Any

from arcwise import Variable
from arcwise.plugin import Definition, Intension, Term
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._renaming import Keys
from arcwise_plugins.presolve._rows import ALWAYS, Row, clause, make_true
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import InfeasibleError, Store
from arcwise_plugins.presolve._subterms import share_subterms

_Test = tuple[int, bool, int, bool]
"""A row's position, and its comparison: whether it is `sum == c` or `sum <= c`, c, and whether
the row has the negation of that."""


class CommonSubexpressions(Step):
    """Gives one variable to what is defined twice, and drops duplicate constraints."""

    def apply(self, draft: Draft) -> None:
        for tests in _by_sum(draft).values():
            if len(tests) > 1:
                _merge_conditional(draft, tests, *_merge_required(draft, tests))
        _merge_others(draft)
        share_subterms(draft)


def _by_sum(draft: Draft) -> dict[Hashable, list[_Test]]:
    """A sum and its negative share a key, whose first coefficient is positive."""
    groups: dict[Hashable, list[_Test]] = {}
    for position, row in draft.rows():
        terms, relation, constant = row.terms, row.relation, row.constant
        variables = sorted(terms)
        is_equation, negated = relation != "<=", relation == "!="
        if terms[variables[0]] > 0:
            key = tuple(variables + [terms[x] for x in variables])
        else:
            key = tuple(variables + [-terms[x] for x in variables])
            constant, negated = (-constant, negated) if is_equation else (-constant - 1, True)
        groups.setdefault(key, []).append((position, is_equation, constant, negated))
    return groups


def _drop(draft: Draft, position: int) -> None:
    draft.items[position] = None
    draft.tally["merged"] += 1


def _merge_required(draft: Draft, tests: list[_Test]) -> tuple[float, float, dict[int, int]]:
    """Keep the tightest bounds on the sum. Returns them, and the values that it may not take."""
    items, low, high, raising, capping = draft.items, -inf, inf, -1, -1
    excluded: dict[int, int] = {}
    required = [test for test in tests if items[test[0]].condition == ALWAYS]
    for position, is_equation, constant, negated in required:
        if is_equation and negated:
            excluded[constant] = position
            continue
        if (is_equation or negated) and constant + negated > low:
            low, raising = constant + negated, position
        if not negated and constant < high:
            high, capping = constant, position
    if low > high or (low == high and low in excluded):
        raise InfeasibleError
    if low == high and raising != capping:
        row = items[capping]
        raising = capping
        if row.relation == "<=":
            draft.put(capping, Row(row.terms, "==", row.constant))
    needed = {raising, capping, *[p for value, p in excluded.items() if low <= value <= high]}
    for test in required:
        if test[0] not in needed:
            _drop(draft, test[0])
    return low, high, excluded


def _merge_conditional(
    draft: Draft, tests: list[_Test], low: float, high: float, excluded: dict[int, int]
) -> None:
    items, store = draft.items, draft.store
    equivalents: dict[tuple[bool, int], int] = {}  # for a comparison, a literal that equals it
    implied = []
    for position, is_equation, constant, negated in tests:
        row = items[position]
        if row is None or row.condition == ALWAYS:
            continue
        is_true = low == high == constant if is_equation else high <= constant
        if is_true or constant < low or (is_equation and (constant > high or constant in excluded)):
            if row.converse or is_true == negated:
                make_true(store, row.condition ^ (is_true == negated))
            _drop(draft, position)
        elif not row.converse:
            implied.append((position, is_equation, constant, negated))
        elif (is_equation, constant) in equivalents:
            _equate_literals(store, equivalents[is_equation, constant], row.condition ^ negated)
            _drop(draft, position)
        else:
            equivalents[is_equation, constant] = row.condition ^ negated
    seen = set()
    for position, is_equation, constant, negated in implied:
        condition = items[position].condition
        if (condition, is_equation, constant, negated) in seen:
            _drop(draft, position)
        elif (is_equation, constant) in equivalents:
            draft.put(
                position, clause([condition ^ 1, equivalents[is_equation, constant] ^ negated])
            )
            draft.tally["merged"] += 1
        seen.add((condition, is_equation, constant, negated))


def _equate_literals(store: Store, first: int, second: int) -> None:
    opposed = (first ^ second) & 1
    store.equate(1, first >> 1, 1 if opposed else -1, second >> 1, opposed)


def _merge_others(draft: Draft) -> None:
    keys, results = Keys(), dict[Hashable, Term]()
    for position, constraint in draft.others():
        key, result = _definition(constraint, keys, draft.store)
        if key not in results:
            results[key] = result
        elif result is None or _equate_terms(draft.store, results[key], result):
            _drop(draft, position)


def _definition(constraint: Any, keys: Keys, store: Store) -> tuple[Hashable, Term]:
    """For `something == result`, the key of the something; else its own key, and None."""
    if type(constraint) is Definition and _is_simple(constraint.result, store):
        return ("function", keys.of_part(constraint.function)), constraint.result
    if type(constraint) is not Intension:
        return keys.of_part(constraint), None
    formula, listed = constraint.formula, [keys.of_value(a) for a in constraint.arguments]
    if len(formula.steps) > 1 and formula.steps[-1][0] == "eq" and len(formula.steps[-1][1]) == 2:
        place, other = sorted(formula.steps[-1][1])
        is_free = all(place not in operands for _, operands in formula.steps[:-1])
        if place < formula.arity <= other and is_free:
            result = constraint.arguments[place]
            if _is_simple(result, store):
                listed[place] = None
                return (formula, *listed), result
    return (formula, *listed), None


def _is_simple(term: Term, store: Store) -> bool:
    return type(term) is int or (type(term) is Variable and term in store.number)


def _equate_terms(store: Store, first: Term, second: Term) -> bool:
    if type(first) is int and type(second) is int:
        if first != second:
            raise InfeasibleError
    elif type(first) is int:
        store.fix(store.number[second], first)
    elif type(second) is int:
        store.fix(store.number[first], second)
    else:
        return store.equate(1, store.number[first], -1, store.number[second], 0)
    return True
