# cython: binding=True, annotation_typing=False
"""The half-reified builtins: their last argument implies the constraint, and not the converse."""

from collections.abc import Sequence
from functools import cache, partial

from arcwise.plugin import Formula, Intension, Term
from arcwise_plugins.formats.flatzinc._builtins import RELATIONS, add_linear, collected
from arcwise_plugins.formats.flatzinc._connectives import add_clause
from arcwise_plugins.formats.flatzinc._model import Model, Predicates

IMPLIED = Predicates()


@cache
def _implied_sum(name: str, count: int) -> Formula:
    """For the arguments a, b... x, y... constant, truth: truth implies `sum name constant`."""
    arity, total = 2 * count + 2, 3 * count + 2
    products = [("mul", (i, count + i)) for i in range(count)]
    comparison = ("add", tuple(range(arity, total))), (name, (total, arity - 2))
    return Formula(arity, (*products, *comparison, ("imp", (arity - 1, total + 1))))


def _linear(
    name: str,
    model: Model,
    coefficients: Sequence[int],
    terms: Sequence[Term],
    constant: int,
    truth: Term,
) -> None:
    factors, xs, constant = collected(coefficients, terms, constant)
    if type(truth) is not int:
        factors, xs = (factors, xs) if xs else ((0,), (truth,))
        model.add(Intension, _implied_sum(name, len(xs)), (*factors, *xs, constant, truth))
    elif truth:
        add_linear(name, model, factors, xs, constant)


def _compare(name: str, model: Model, a: Term, b: Term, truth: Term) -> None:
    _linear(name, model, (1, -1), (a, b), 0, truth)


for _name in RELATIONS:
    IMPLIED.add(f"int_{_name}_imp", "vvb", partial(_compare, _name))
    IMPLIED.add(f"bool_{_name}_imp", "bbb", partial(_compare, _name))
    IMPLIED.add(f"int_lin_{_name}_imp", "IVib", partial(_linear, _name))


@IMPLIED("bool_clause_imp", "BBb")
def _clause(model: Model, positive: Sequence[Term], negative: Sequence[Term], truth: Term) -> None:
    add_clause(model, positive, (*negative, truth))


@IMPLIED("array_bool_or_imp", "Bb")
def _some(model: Model, terms: Sequence[Term], truth: Term) -> None:
    add_clause(model, terms, (truth,))


@IMPLIED("array_bool_and_imp", "Bb")
def _every(model: Model, terms: Sequence[Term], truth: Term) -> None:
    for term in terms:
        add_clause(model, (term,), (truth,))
