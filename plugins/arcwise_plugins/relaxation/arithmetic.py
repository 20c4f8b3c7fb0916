# cython: binding=True, annotation_typing=False
"""The linearisers of expressions, sums, clauses and lookups."""

from itertools import pairwise
from typing import Any

from arcwise import ANY, Expression
from arcwise_plugins.relaxation._envelopes import bound_maximum
from arcwise_plugins.relaxation._formulas import Same, compared
from arcwise_plugins.relaxation.forms import Form, total
from arcwise_plugins.relaxation.model import LinearModel

_MOST_CELLS = 3000
_MOST_CELLS_TIED = 64
_MOST_TIED = 20
_ALWAYS = Form({}, 1)


def expression(constraint: Any, model: LinearModel) -> None:
    formulas = model._formulas
    formulas.imply(_ALWAYS, formulas.truth(formulas.run(constraint.formula, constraint.arguments)))


def linear(constraint: Any, model: LinearModel) -> None:
    form = total(map(model.form, constraint.items), constraint.coefficients)
    truth: Any = compared(form.absorb(-constraint.constant), constraint.relation)
    if constraint.truth is not None:
        truth = Same(compared(model.truth(constraint.truth), "!="), truth)
    model._formulas.imply(_ALWAYS, truth)


def clause(constraint: Any, model: LinearModel) -> None:
    true = total(map(model.truth, constraint.positive))
    false = total([model.equals(term, 0) for term in constraint.negative])
    model.at_most(-true - false, -1)


def all_equal(constraint: Any, model: LinearModel) -> None:
    for left, right in pairwise(map(model.form, constraint.terms)):
        model.equal(left - right)


def ordered(constraint: Any, model: LinearModel) -> None:
    gaps = constraint.gaps or [0] * len(constraint.items)
    for (left, right), gap in zip(pairwise(map(model.form, constraint.items)), gaps, strict=False):
        test = compared(left + model.form(gap) - right, constraint.relation)
        model._formulas.imply(_ALWAYS, test)


def extremum(constraint: Any, model: LinearModel) -> None:
    sign = 1 if constraint.kind == "maximum" else -1
    *operands, result = (model.form(term) * sign for term in constraint.terms)
    bound_maximum(model, result, operands)


def knapsack(constraint: Any, model: LinearModel) -> None:
    amounts = list(map(model.form, constraint.amounts))
    model.at_most(total(amounts, constraint.weights) - model.form(constraint.capacity))
    model.at_most(model.form(constraint.profit) - total(amounts, constraint.profits))


def element(constraint: Any, model: LinearModel) -> None:
    array, result = constraint.function.array, model.form(constraint.result)
    encoding = model.encoding(constraint.function.index)
    chosen = [flag for i, flag in encoding.items() if 0 <= i < len(array)]
    cells = [model.form(array[i]) for i in encoding if 0 <= i < len(array)]
    lows, highs = [model.span(c)[0] for c in cells], [model.span(c)[1] for c in cells]
    if lows == highs:
        model.equal(total(chosen, lows) - result)
        return
    model.at_most(total(chosen, lows) - result)
    model.at_most(result - total(chosen, highs))
    for flag, cell in zip(chosen, cells, strict=True) if len(cells) <= _MOST_CELLS_TIED else ():
        model.at_most(result - cell, 0, flag)
        model.at_most(cell - result, 0, flag)


def table(constraint: Any, model: LinearModel) -> None:
    """A mixture of its rows. Where the first term's value names the row, that is its weight."""
    terms = constraint.terms
    if (
        not constraint.allowed
        or constraint.rows.symbols
        or len(constraint.rows.cells) > _MOST_CELLS
    ):
        return
    rows = list(constraint.rows)
    keys = [row[0] for row in rows]
    if ANY not in keys and len(set(keys)) == len(keys):
        encoding = model.encoding(terms[0])
        rows = [row for row in rows if row[0] in encoding]
        weights = [encoding[row[0]] for row in rows]
        places = range(1, len(terms))
    else:
        weights = [model.unknown(0, 1) for _ in rows]
        model.equal(total(weights), 1)
        places = range(len(terms))
    for place in places:
        _tie_column(model, terms[place], [row[place] for row in rows], weights)


def _tie_column(model: LinearModel, term: Any, values: list[Any], weights: list[Form]) -> None:
    by_value: dict[Any, Form] = {}
    for value, weight in zip(values, weights, strict=True):
        by_value.setdefault(value, Form({})).absorb(weight)
    is_exact = by_value.pop(ANY, None) is None
    if is_exact and (not isinstance(term, Expression) or len(by_value) > _MOST_TIED):
        model.equal(total(by_value.values(), by_value) - model.form(term))
        return
    for value, weight in by_value.items():
        (model.equal if is_exact else model.at_most)(weight - model.equals(term, value))
