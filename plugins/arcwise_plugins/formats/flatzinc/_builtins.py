# cython: binding=True, annotation_typing=False
"""FlatZinc's comparisons, arithmetic and element."""

import operator
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from arcwise import Domain, Element, InputError, Linear, Maximum, Minimum, Rows, Table
from arcwise.plugin import Definition, Formula, Intension, Term
from arcwise_plugins.formats.flatzinc._model import Model, Predicates, intersection
from arcwise_plugins.formats.flatzinc._syntax import Integers

BUILTINS = Predicates()

RELATIONS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<"}
_SMALL = 2**12
"""Up to this many pairs, a relation is stated in a form that the engine tabulates quickly."""


@cache
def _comparison(name: str, reified: bool) -> Formula:
    """`a name b`; if reified, that equals c."""
    return (
        Formula(3, ((name, (0, 1)), ("eq", (3, 2)))) if reified else Formula(2, ((name, (0, 1)),))
    )


@cache
def _weighted_pair(name: str) -> Formula:
    """`a * x + b * y name c`"""
    return Formula(5, (("mul", (0, 1)), ("mul", (2, 3)), ("add", (5, 6)), (name, (7, 4))))


@cache
def _function(name: str, arity: int) -> Formula:
    """`name(...)` equals the last argument."""
    return Formula(arity + 1, ((name, tuple(range(arity))), ("eq", (arity + 1, arity))))


def _is_small(x: Any, y: Any) -> bool:
    (a, b), (c, d) = x.domain.bounds, y.domain.bounds
    return bool((b - a + 1) * (d - c + 1) <= _SMALL)


def collected(
    coefficients: Sequence[int], terms: Sequence[Term], constant: int
) -> tuple[tuple[int, ...], tuple[Any, ...], int]:
    """A comparison's factors, its variables once each, and its constant."""
    if len(coefficients) != len(terms):
        raise InputError(f"{len(coefficients)} coefficients do not fit {len(terms)} variables")
    weights: dict[Any, int] = {}
    for coefficient, term in zip(coefficients, terms, strict=True):
        if type(term) is int:
            constant -= coefficient * term
        else:
            weights[term] = weights.get(term, 0) + coefficient
    if 0 in weights.values():
        weights = {variable: weight for variable, weight in weights.items() if weight}
    return tuple(weights.values()), tuple(weights), constant


def add_linear(
    name: str,
    model: Model,
    coefficients: Sequence[int],
    terms: Sequence[Term],
    constant: int,
    truth: Term = 1,
) -> None:
    """The weighted sum stands in the relation `name` to the constant exactly when `truth`."""
    factors, xs, constant = collected(coefficients, terms, constant)
    if not xs:
        _equal(model, truth, int(getattr(operator, name)(0, constant)))
    elif type(truth) is not int:
        _reified(name, model, factors, xs, constant, truth)
    elif truth:
        _enforced(name, model, factors, xs, constant)
    elif name in ("eq", "ne"):
        _enforced("ne" if name == "eq" else "eq", model, factors, xs, constant)
    else:
        _enforced("lt" if name == "le" else "le", model, [-f for f in factors], xs, -constant)


def _equal(model: Model, term: Term, value: int) -> None:
    model.restrict(term, Domain.of([value]))


def _enforced(name: str, model: Model, factors: Any, xs: Any, constant: int) -> None:
    if name == "eq":
        model.tie(xs)
    if model.unbounded and name != "ne":
        model.bound("sum", constant - (name == "lt"), xs, factors)
        if name == "eq":
            model.bound("sum", -constant, xs, [-factor for factor in factors])
    small = len(xs) == 2 and _is_small(*xs)
    if len(xs) == 2 and not constant and sum(factors) == 0 and (small or name == "ne"):
        model.add(Intension, _comparison(name, False), xs if factors[0] > 0 else xs[::-1])
    elif small:
        model.add(Intension, _weighted_pair(name), (factors[0], xs[0], factors[1], xs[1], constant))
    else:
        model.add(Linear, xs, factors, RELATIONS[name], constant)


def _reified(name: str, model: Model, factors: Any, xs: Any, constant: int, truth: Any) -> None:
    model.defines(truth, xs)
    if factors in ((1,), (-1,)) and _is_small(xs[0], truth):
        sides = (xs[0], constant) if factors[0] > 0 else (-constant, xs[0])
        model.add(Intension, _comparison(name, True), (*sides, truth))
    else:
        model.add(Linear, xs, factors, RELATIONS[name], constant, truth)


def _compare(name: str, model: Model, a: Term, b: Term, truth: Term = 1) -> None:
    add_linear(name, model, (1, -1), (a, b), 0, truth)


for _name in RELATIONS:
    for _suffix, _truth in (("", ""), ("_reif", "b")):
        BUILTINS.add(f"int_{_name}{_suffix}", "vv" + _truth, partial(_compare, _name))
        BUILTINS.add(f"bool_{_name}{_suffix}", "bb" + _truth, partial(_compare, _name))
        BUILTINS.add(f"int_lin_{_name}{_suffix}", "IVi" + _truth, partial(add_linear, _name))
BUILTINS.add("bool2int", "bv", partial(_compare, "eq"))
BUILTINS.add("bool_not bool_xor", "bb", partial(_compare, "ne"))
BUILTINS.add("bool_xor", "bbb", partial(_compare, "ne"))
BUILTINS.add("bool_lin_le", "IBi", partial(add_linear, "le"))


@BUILTINS("bool_lin_eq", "IBv")
def _boolean_total(model: Model, coefficients: Any, flags: Any, total: Term) -> None:
    add_linear("eq", model, (*coefficients, -1), (*flags, total), 0)


@BUILTINS("int_plus", "vvv")
def _plus(model: Model, *terms: Term) -> None:
    add_linear("eq", model, (1, 1, -1), terms, 0)


@BUILTINS("int_times", "vvv")
def _times(model: Model, a: Term, b: Term, product: Term) -> None:
    if type(a) is int or type(b) is int:
        factor, other = (a, b) if type(a) is int else (b, a)
        add_linear("eq", model, (factor, -1), (other, product), 0)
    else:
        _operation("mul", model, a, b, product)


def _operation(name: str, model: Model, *terms: Term) -> None:
    model.defines(terms[-1], terms[:-1], name)
    model.add(Intension, _function(name, len(terms) - 1), terms)


BUILTINS.add("int_abs", "vv", partial(_operation, "abs"))
BUILTINS.add("int_div", "vvv", partial(_operation, "div"))
BUILTINS.add("int_mod", "vvv", partial(_operation, "mod"))
BUILTINS.add("int_pow", "vvv", partial(_operation, "pow"))
BUILTINS.add("int_pow_fixed", "viv", partial(_operation, "pow"))


def _extreme(name: str, model: Model, result: Term, terms: Sequence[Term]) -> None:
    if len({term for term in (*terms, result) if type(term) is not int}) <= 2 and terms:
        _operation(name, model, *terms, result)
    else:
        model.defines(result, terms, name)
        model.add(Definition, (Minimum if name == "min" else Maximum)(terms), result)


def _extreme_of_two(name: str, model: Model, a: Term, b: Term, result: Term) -> None:
    _extreme(name, model, result, (a, b))


for _name in ("min", "max"):
    BUILTINS.add(f"int_{_name}", "vvv", partial(_extreme_of_two, _name))
    BUILTINS.add(f"array_int_{_name}imum", "vV", partial(_extreme, _name))

BUILTINS.add("set_in", "vs", Model.restrict)


@BUILTINS("set_in_reif", "vsb")
def _member(model: Model, x: Term, members: Domain, truth: Term) -> None:
    if type(x) is int:
        _equal(model, truth, int(x in members))
    elif type(truth) is int and truth:
        model.restrict(x, members)
    elif not (runs := intersection(members, x.domain).intervals):
        _equal(model, truth, 0)
    else:
        model.defines(truth, [x])
        ends = [end for run in runs for end in run]
        model.add(Intension, _in_runs(len(runs)), (x, truth, *ends))


@cache
def _in_runs(count: int) -> Formula:
    """For the arguments x, truth, low, high, low, high...: truth is whether a run holds x."""
    arity = 2 + 2 * count
    steps: list[tuple[str, tuple[int, ...]]] = []
    for low in range(2, arity, 2):
        first = arity + len(steps)
        steps += [("le", (low, 0)), ("le", (0, low + 1)), ("and", (first, first + 1))]
    end = arity + len(steps)
    return Formula(arity, (*steps, ("or", tuple(range(arity + 2, end, 3))), ("eq", (end, 1))))


def _element(model: Model, index: Term, array: Sequence[Term], result: Term) -> None:
    model.confine([index], 1, len(array))
    if type(index) is int:
        if 1 <= index <= len(array):
            _compare("eq", model, array[index - 1], result)
        return
    model.defines(result, (index, *array) if model.hidden else ())
    model.bound("element", result, array)
    if not array:
        return
    if isinstance(array, Integers) and (type(result) is int or _is_small(index, result)):
        if ("element", array) not in model.shared:
            model.shared["element", array] = Rows.of(list(enumerate(array, 1)), 2)
        model.add(Table, (index, result), model.shared["element", array])
    else:  # the extra first member makes the numbering start at 1
        if ("padded", id(array)) not in model.shared:
            model.shared["padded", id(array)] = (0, *array), array  # which keeps its id
        model.add(Definition, Element(model.shared["padded", id(array)][0], index), result)


BUILTINS.add("array_int_element", "vIv", _element)
BUILTINS.add("array_var_int_element", "vVv", _element)
BUILTINS.add("array_bool_element array_var_bool_element", "vBb", _element)
