# cython: binding=True, annotation_typing=False
"""Turns a row back into a constraint, in a shape that the propagators take directly."""

from functools import lru_cache
from typing import Any

from arcwise import Clause, Constraint, Linear
from arcwise.plugin import Formula, Intension
from arcwise_plugins.presolve._rows import ALWAYS, Row
from arcwise_plugins.presolve._store import Store

_NAMES = {"==": "eq", "!=": "ne", "<=": "le"}
_Steps = list[tuple[str, tuple[int, ...]]]


def write(row: Row, store: Store) -> Constraint:
    """A `Linear` stays one and so does an expression, since they are filtered differently."""
    source, variables = row.source, store.variables
    marks: dict[str, Any] = {} if source is None else {"label": source.label, "line": source.line}
    if row.converse and row.condition & 1:
        row = row.opposite(row.condition ^ 1, True)
    literals, condition, converse = row.literals(store), row.condition, row.converse
    if converse and literals is None and (literals := row.opposite().literals(store)):
        condition ^= 1
    flag = () if condition == ALWAYS else (variables[condition >> 1],)
    sign = None if condition == ALWAYS else condition & 1
    if literals:
        positive = tuple([variables[one >> 1] for one in literals if not one & 1])
        negative = tuple([variables[one >> 1] for one in literals if one & 1])
        if not flag and len(literals) > 2:
            return Clause(positive, negative, **marks)
        formula = _disjunction(len(positive), len(negative), sign, converse)
        return Intension(formula, (*positive, *negative, *flag), **marks)
    items, weights = tuple([variables[x] for x in row.terms]), tuple(row.terms.values())
    if type(source) is not Intension and (converse or not flag):
        return Linear(items, weights, row.relation, row.constant, *flag, **marks)
    if weights == (1,):
        count, arguments = 0, (items[0], row.constant)
    elif weights == (-1,):
        count, arguments = 0, (-row.constant, items[0])
    elif weights in ((1, -1), (-1, 1)) and not row.constant:
        count, arguments = 0, items[:: weights[0]]
    else:
        count, arguments = len(items), (*weights, *items, row.constant)
    return Intension(_comparison(row.relation, count, sign, converse), (*arguments, *flag), **marks)


@lru_cache(maxsize=1024)
def _disjunction(positive: int, negative: int, sign: int | None, converse: bool) -> Formula:
    count = positive + negative
    arity = count + (sign is not None)
    steps: _Steps = [("not", (i,)) for i in range(positive, count)]
    steps.append(("or", (*range(positive), *range(arity, arity + negative))))
    return _conditional(arity, steps, sign, converse)


@lru_cache(maxsize=1024)
def _comparison(relation: str, count: int, sign: int | None, converse: bool) -> Formula:
    """Of `count` weights, as many variables and a constant; or, with no count, of two terms."""
    arity = (2 * count + 1 if count else 2) + (sign is not None)
    steps: _Steps = [("mul", (i, count + i)) for i in range(count)]
    if count:
        steps.append(("add", tuple(range(arity, arity + count))))
    steps.append((_NAMES[relation], (arity + count, 2 * count) if count else (0, 1)))
    return _conditional(arity, steps, sign, converse)


def _conditional(arity: int, steps: _Steps, sign: int | None, converse: bool) -> Formula:
    """Puts the last step under the last argument, which a `sign` of 1 negates."""
    test, flag = arity + len(steps) - 1, arity - 1
    if converse:
        steps.append(("ne" if sign else "eq", (test, flag)))
    elif sign is not None:
        steps.append(("or" if sign else "imp", (flag, test)))
    return Formula(arity, tuple(steps))
