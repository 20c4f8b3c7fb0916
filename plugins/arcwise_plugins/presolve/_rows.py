"""One normal form for clauses, gates and linear comparisons, reified or not.

A clause is the row `sum of its literals >= 1`, and a gate is a reified clause. A literal is a
number: 2x says that the 0/1 variable x is 1, and 2x + 1 that it is 0.
"""

from collections.abc import Iterable
from math import gcd
from typing import Any

import cython

from arcwise_plugins.presolve._store import InfeasibleError, Store

ALWAYS = -1
"""The condition of a row that has none."""


@cython.final
@cython.cclass
class Row:
    """`condition` implies that the sum of `terms` is "<=", "==" or "!=" the constant.

    With `converse`, it is also implied by that. Only `source` and `rewritten` ever change.
    """

    terms = cython.declare(dict, visibility="readonly")  # coefficients, by variable
    relation = cython.declare(str, visibility="readonly")
    constant = cython.declare(object, visibility="readonly")
    condition = cython.declare(object, visibility="readonly")
    converse = cython.declare(cython.bint, visibility="readonly")
    source = cython.declare(object, visibility="public")  # the constraint that it came from
    rewritten = cython.declare(cython.bint, visibility="public")  # so `source` cannot stand for it

    def __init__(
        self,
        terms: dict[Any, Any],
        relation: str,
        constant: Any,
        condition: Any = ALWAYS,
        converse: cython.bint = False,
    ) -> None:
        """Takes any of Python's six relations, and brings the row to lowest terms."""
        unit: Any = 0
        for a in terms.values():
            unit = 1 if a in (1, -1) else gcd(unit, a)
            if unit == 1:
                break
        unit = unit or 1
        if relation in ("==", "!="):
            if constant % unit:
                terms, constant, unit = {}, 1, 1
        else:
            if relation in (">", ">="):
                unit = -unit
            if relation in ("<", ">"):
                constant += -1 if unit > 0 else 1
            relation = "<="
        if unit != 1:
            terms, constant = {x: a // unit for x, a in terms.items()}, constant // unit
        self.terms, self.relation, self.constant = terms, relation, constant
        self.condition, self.converse = condition, converse
        self.source, self.rewritten = None, True

    @cython.ccall
    def replacing(self, old: Any, rewritten: cython.bint = True) -> Any:
        self.source, self.rewritten = old.source, rewritten or old.rewritten
        return self

    @cython.ccall
    def opposite(self, condition: Any = ALWAYS, converse: cython.bint = False) -> Any:
        relation = ">" if self.relation == "<=" else "!=" if self.relation == "==" else "=="
        return Row(self.terms, relation, self.constant, condition, converse)

    @cython.ccall
    def span(self, store: Any) -> tuple[Any, ...]:
        """The least and the greatest value of the sum."""
        lows: list[Any] = store.lows
        highs: list[Any] = store.highs
        least: Any = 0
        most: Any = 0
        for x, a in self.terms.items():
            low, high = (lows[x], highs[x]) if a > 0 else (highs[x], lows[x])
            least, most = least + a * low, most + a * high
        return least, most

    @cython.ccall
    def literals(self, store: Any) -> Any:
        """The clause that the comparison amounts to, or None."""
        if self.relation != "<=":
            return None
        lows: list[Any] = store.lows
        highs: list[Any] = store.highs
        excess = -self.constant
        for x, a in self.terms.items():
            if lows[x] != 0 or highs[x] != 1:
                return None
            if a > 0:
                excess += a
        for a in self.terms.values():
            if not 0 < excess <= abs(a):
                return None
        return [2 * x + (a > 0) for x, a in self.terms.items()] or None

    @cython.ccall
    def mentions(self, variables: set[Any]) -> cython.bint:
        for x in self.terms:
            if x in variables:
                return True
        return self.condition >> 1 in variables


def clause(literals: Iterable[int], condition: Any = ALWAYS, converse: Any = False) -> Row:
    terms: dict[Any, Any] = {}
    constant: Any = -1
    for literal in literals:
        terms[literal >> 1] = terms.get(literal >> 1, 0) + (1 if literal & 1 else -1)
        constant += literal & 1
    return Row(without_zeros(terms), "<=", constant, condition, converse)


@cython.ccall
def without_zeros(terms: dict[Any, Any]) -> dict[Any, Any]:
    for a in terms.values():
        if not a:
            return {x: a for x, a in terms.items() if a}
    return terms


def make_true(store: Store, literal: int) -> None:
    store.fix(literal >> 1, 1 - (literal & 1))


def simplified(row: Row, store: Any) -> Any:
    """The row on roots alone, or None if the store now says all that it did."""
    row = _substituted(row, store)
    if row is None:
        return None
    holds = _truth(row, store)
    if holds is not None:
        if row.condition == ALWAYS and not holds:
            raise InfeasibleError
        if row.condition != ALWAYS and (row.converse or not holds):
            make_true(store, row.condition ^ (not holds))
        return None
    if row.condition == ALWAYS and len(row.terms) == 1:
        _restrict(row, store)
        return None
    if row.condition != ALWAYS and not row.converse and (literals := _as_clause(row, store)):
        return simplified(clause([*literals, row.condition ^ 1]).replacing(row, True), store)
    return row


@cython.cfunc
def _as_clause(row: Row, store: Any) -> Any:
    """Of a comparison that the domains leave open."""
    if row.relation != "<=" and len(row.terms) == 1:
        for x in row.terms:
            if store.lows[x] == 0 and store.highs[x] == 1:
                return [2 * x + ((row.constant == 0) == (row.relation == "=="))]
    return row.literals(store)


@cython.cfunc
def _substituted(row: Row, store: Any) -> Any:
    """None if its condition is false, and nothing follows from that."""
    parents: dict[Any, Any] = store.parents
    lows: list[Any] = store.lows
    highs: list[Any] = store.highs
    flag = row.condition >> 1
    if flag < 0 or not (flag in parents or lows[flag] == highs[flag]):
        for x in row.terms:
            if x in parents or lows[x] == highs[x]:
                break
        else:
            return row
    terms: dict[Any, Any] = {}
    constant, condition = row.constant, row.condition
    for x, a in row.terms.items():
        if x in parents or lows[x] == highs[x]:
            scale, x, offset = store.resolve(x)
            a, constant = a * scale, constant - a * offset
        terms[x] = terms.get(x, 0) + a
    terms = without_zeros(terms)
    if condition != ALWAYS:
        scale, flag, offset = store.resolve(flag)
        if scale:
            condition = 2 * flag + ((condition & 1) ^ (scale < 0))
        elif offset != condition & 1:
            condition = ALWAYS
        elif row.converse:
            return Row(terms, row.relation, constant).opposite().replacing(row)
        else:
            return None
    converse = row.converse and condition != ALWAYS
    return Row(terms, row.relation, constant, condition, converse).replacing(row)


@cython.cfunc
def _truth(row: Row, store: Any) -> Any:
    """Of the comparison, or None if the domains leave it open."""
    (least, most), constant = row.span(store), row.constant
    if row.relation == "<=":
        return True if most <= constant else False if least > constant else None
    possible = least <= constant <= most
    if possible and len(row.terms) == 1:
        for x, a in row.terms.items():
            possible = store.allows(x, a * constant)
    if possible and least < most:
        return None
    return possible == (row.relation == "==")


@cython.cfunc
def _restrict(row: Row, store: Any) -> None:
    ((x, a),) = row.terms.items()
    value, low, high = a * row.constant, store.lows[x], store.highs[x]
    if row.relation == "<=":
        store.restrict(x, [(low, value) if a > 0 else (value, high)])
    elif row.relation == "==":
        store.fix(x, value)
    else:
        store.restrict(x, [(low - 1, value - 1), (value + 1, high + 1)])
