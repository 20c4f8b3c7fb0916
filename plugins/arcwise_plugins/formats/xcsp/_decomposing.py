"""The cases of global constraints that the format's tools refuse or misread, said another way.

Each rule gives constraints that together mean the same, or None if the global form will do.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise
from typing import Any

import arcwise
from arcwise import AllDifferent, Constraint, Count, Element, Expression, Linear
from arcwise.plugin import Function, Operation, Term, bounds_of, domain_of
from arcwise_plugins.formats.xcsp._conditions import RELATIONS, total, weighted
from arcwise_plugins.formats.xcsp._document import Document

OPERATOR_OF = {symbol: name for name, symbol in RELATIONS.items()}

_FEW = 20
"""Beyond so many items, a form that the checker takes is not split up to suit some solver."""

Pieces = list[Constraint | Expression | bool] | None


def decompose(out: Document, constraint: Constraint) -> Pieces:
    rule = _RULES.get(type(constraint))
    pieces = rule(out, constraint) if rule else None
    if pieces is not None:
        out.plain(constraint.terms)  # an undefined term fails it, even if no piece has that term
    return pieces


def as_operation(out: Document, f: Function) -> Term:
    """What a function with next to nothing to range over amounts to; None for any other."""
    value: Term = None
    if isinstance(f, Count) and (len(f.items) < 2 or not possible(f.values, f.items)):
        tests = [Operation("in", out.plain([item, *f.values])) for item in f.items]
        value = total(tests) if possible(f.values, f.items) else 0
    elif isinstance(f, arcwise.NValues) and len(f.terms) < 2:
        value = total([~Operation("in", out.plain([term, *f.excepting])) for term in f.terms])
    elif isinstance(f, arcwise.Balance) and (not f.terms or len(f.values or f.terms) < 2):
        value = 0
    elif isinstance(f, arcwise.Minimum | arcwise.Maximum) and len(f.terms) < 2:
        value = out.plain(f.terms)[0]
    if value is not None:
        out.plain(f.terms)
    return value


def possible(values: Iterable[Term], terms: Iterable[Term]) -> list[Term]:
    """The values, once each, less the constants that none of the terms can take."""
    domains = set(map(domain_of, terms)) if (given := dict.fromkeys(values)) else ()
    return [v for v in given if isinstance(v, Expression) or any(v in d for d in domains)]


def attainable(count: Term, most: int) -> range:
    """The numbers in 0..most that a constant count, or a range of counts, allows."""
    allowed = count if isinstance(count, range) else range(int(count), int(count) + 1)
    ascending = allowed if allowed.step > 0 else allowed[::-1]
    first = ascending.start if ascending.start >= 0 else ascending.start % ascending.step
    return range(first, min(ascending.stop, most + 1), ascending.step)


def _op(name: str, *operands: Term) -> Operation:
    return Operation(name, operands)


def _least(terms: Iterable[Term]) -> int:
    return min((bounds_of(term)[0] for term in terms), default=1)


def _at_least_two(out: Document, c: AllDifferent | arcwise.AllEqual) -> Pieces:
    return [] if len(c.terms) < 2 else None


def _lists(out: Document, c: arcwise.AllDifferentLists) -> Pieces:
    if len(c.rows) < 2:
        return []
    if len(c.rows[0]) == 1:
        return [AllDifferent(c.terms, [row[0] for row in c.excepting if len(row) == 1])]
    return None


def _matrix(out: Document, c: arcwise.AllDifferentMatrix) -> Pieces:
    if len(c.rows) == len(c.rows[0]) > 1 and not c.excepting:  # the checker takes it for square
        return None
    return [AllDifferent(line, c.excepting) for line in (*c.rows, *zip(*c.rows, strict=True))]


def _linear(out: Document, c: Linear) -> Pieces:
    if c.truth is not None or not c.items:
        met = _op(
            OPERATOR_OF[c.relation], total(weighted(out.plain(c.items), c.coefficients)), c.constant
        )
        return [met if c.truth is None else _op("iff", *out.plain([c.truth]), met)]
    if 0 not in c.coefficients:
        return None
    kept = [i for i, weight in enumerate(c.coefficients) if weight]
    items, weights = [c.items[i] for i in kept], [c.coefficients[i] for i in kept]
    return [Linear(items, weights, c.relation, c.constant)]


def _sum(terms: Sequence[Term], weights: Sequence[int], relation: str, limit: Term) -> Linear:
    if isinstance(limit, Expression):
        return Linear([*terms, limit], [*weights, -1], relation, 0)
    return Linear(terms, weights, relation, limit)


def _clause(out: Document, c: arcwise.Clause) -> Pieces:
    if len(c.terms) > 1 and all(bounds_of(term) == (0, 1) for term in c.terms):
        return None
    return [_op("or", *out.plain(c.positive), *(_op("eq", x, 0) for x in out.plain(c.negative)))]


def _cardinality(out: Document, c: arcwise.Cardinality) -> Pieces:
    fixed = [count for count in c.counts if not isinstance(count, Expression)]
    if (
        len(c.items) > 1
        and len(possible(c.values, c.items)) == len(c.values) > 0
        and len(fixed) in (0, len(c.counts))
        and all((run := attainable(count, len(c.items))) and run.step == 1 for count in fixed)
    ):
        return None
    pieces: list[Any] = [Count(c.items, list(c.values)) == len(c.items)] if c.closed else []
    for value, count in zip(c.values, c.counts, strict=True):
        found = Count(c.items, [value])
        if isinstance(count, range):
            pieces.append(arcwise.Within(found, attainable(count, len(c.items))))
        else:
            pieces.append(found == count)
    return pieces


def _bin_packing(out: Document, c: arcwise.BinPacking) -> Pieces:
    if len(c.loads) > 1 and (len(c.bins) > _FEW or (len(c.bins) > 2 and min(c.sizes) > 0)):
        return None
    bins, relation = out.plain(c.bins), "==" if c.exact else "<="
    pieces: list[Any] = [arcwise.Within(chosen, range(len(c.loads))) for chosen in bins]
    for number, load in enumerate(c.loads):
        pieces.append(_sum([_op("eq", chosen, number) for chosen in bins], c.sizes, relation, load))
    return pieces


def _knapsack(out: Document, c: arcwise.Knapsack) -> Pieces:
    if len(c.amounts) > 1 and 0 not in (*c.weights, *c.profits):
        return None
    return [
        _sum(c.amounts, c.weights, "<=", c.capacity),
        _sum(c.amounts, c.profits, ">=", c.profit),
    ]


def _inverse(out: Document, c: arcwise.Inverse) -> Pieces:
    if len(c.forward) == len(c.backward) > 1:
        return None
    pointed = (Element(c.backward, j - c.backward_start) for j in c.forward)
    return [back == i for i, back in enumerate(pointed, c.forward_start)]


def _channel(out: Document, c: arcwise.Channel) -> Pieces:
    if len(c.flags) > 1 and all(bounds_of(flag) == (0, 1) for flag in c.flags):
        return None
    *flags, index = out.plain(c.terms)
    tied = [_op("iff", _op("eq", f, 1), _op("eq", index, i)) for i, f in enumerate(flags, c.start)]
    return [arcwise.Within(index, range(c.start, c.start + len(flags))), *tied]


def _circuit(out: Document, c: arcwise.Circuit) -> Pieces:
    if len(c.terms) > 1:  # XCSP3's tours have two nodes or more
        return None
    return [False if c.partial else _op("eq", c.terms[0], c.start)]


def _apart(out: Document, origins: Any, sizes: Any, ignore_empty: bool) -> Pieces:
    # Solvers differ on where an empty task may lie, whatever `zeroIgnored` says.
    usual = len(origins) > 2 and len(origins[0]) <= 2 and all(_least(row) > 0 for row in sizes)
    if usual or len(origins) > _FEW:
        return None
    boxes = [
        list(zip(out.plain(o), out.plain(s), strict=True))
        for o, s in zip(origins, sizes, strict=True)
    ]
    pieces: list[Any] = []
    for first, second in combinations(boxes, 2):
        ways: list[Term] = []
        for (a, length), (b, other) in zip(first, second, strict=True):
            ways += _op("le", a + length, b), _op("le", b + other, a)
            if ignore_empty:
                ways += [_op("eq", size, 0) for size in (length, other) if 0 in domain_of(size)]
        pieces.append(_op("or", *ways))
    return pieces


def _no_overlap(out: Document, c: arcwise.NoOverlap) -> Pieces:
    return _apart(out, [[x] for x in c.starts], [[x] for x in c.lengths], c.ignore_empty)


def _boxes(out: Document, c: arcwise.NoOverlapBoxes) -> Pieces:
    if c.origins and len(c.origins[0]) == 1:
        starts, lengths = ([row[0] for row in rows] for rows in (c.origins, c.sizes))
        return [arcwise.NoOverlap(starts, lengths, c.ignore_empty)]
    return _apart(out, c.origins, c.sizes, c.ignore_empty)


def _cumulative(out: Document, c: arcwise.Cumulative) -> Pieces:
    usual = len(c.starts) > 1 and _least([*c.lengths, *c.heights, c.capacity]) >= 0
    if usual or (len(c.starts) > _FEW and max(bounds_of(n)[0] for n in c.lengths) >= 0):
        return None
    tasks = list(zip(*map(out.plain, (c.starts, c.lengths, c.heights)), strict=True))
    # The load can rise only as a task starts, or as one of negative height ends.
    times = [start for start, _, _ in tasks]
    times += [start + length for start, length, height in tasks if _least([height]) < 0]
    capacity = out.plain([c.capacity])[0]
    pieces: list[Any] = [_op("ge", capacity, 0)]
    for time in times:
        running = [(_op("le", s, time) & _op("lt", time, s + n)) * h for s, n, h in tasks]
        pieces.append(_op("le", total(running), capacity))
    return pieces


def _ordered(out: Document, c: arcwise.Ordered) -> Pieces:
    if len(c.items) < 2:
        return []
    if not any(isinstance(gap, Expression) for gap in c.gaps):
        return None
    steps = zip(pairwise(c.items), c.gaps, strict=True)
    return [
        _op(OPERATOR_OF[c.relation], _op("add", item, gap), after) for (item, after), gap in steps
    ]


def _lex(out: Document, c: arcwise.Lex) -> Pieces:
    if len(c.rows) < 2:
        return []
    return [arcwise.Ordered(c.terms, c.relation)] if len(c.rows[0]) == 1 else None


def _precedence(out: Document, c: arcwise.Precedence) -> Pieces:
    room = len(c.terms) > (len(c.values) if c.covered else 1)
    if room and len(possible(c.values, c.terms)) == len(c.values) > 1:
        return None
    terms = out.plain(c.terms)
    pieces: list[Any] = [Count(terms, [value]) > 0 for value in c.values if c.covered]
    for earlier, later in pairwise(c.values):
        if earlier != later and len(terms) > 1 and len(possible((earlier, later), terms)) == 2:
            pieces.append(arcwise.Precedence(terms, (earlier, later)))
        else:
            pieces.append(Count(terms, [later]) == 0)
    return pieces


_RULES: dict[type, Callable[[Document, Any], Pieces]] = {
    AllDifferent: _at_least_two,
    arcwise.AllDifferentLists: _lists,
    arcwise.AllDifferentMatrix: _matrix,
    arcwise.AllEqual: _at_least_two,
    arcwise.BinPacking: _bin_packing,
    arcwise.Cardinality: _cardinality,
    arcwise.Channel: _channel,
    arcwise.Circuit: _circuit,
    arcwise.Clause: _clause,
    arcwise.Cumulative: _cumulative,
    arcwise.Inverse: _inverse,
    arcwise.Knapsack: _knapsack,
    arcwise.Lex: _lex,
    Linear: _linear,
    arcwise.NoOverlap: _no_overlap,
    arcwise.NoOverlapBoxes: _boxes,
    arcwise.Ordered: _ordered,
    arcwise.Precedence: _precedence,
}
