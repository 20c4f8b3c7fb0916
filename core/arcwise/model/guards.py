"""Finds an `Element` that a condition seems to guard. It confines its index all the same."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from arcwise.model.border import warn
from arcwise.model.constraint import Constraint, Definition, Intension
from arcwise.model.expression import (
    Function,
    Operation,
    Term,
    bounds_of,
    evaluate,
    is_numeric,
    split,
    variables_of,
)
from arcwise.model.formula import Formula
from arcwise.model.functions import Element
from arcwise.model.operators import OPERATORS

_MOST_INDEXES_TRIED = 10_000


def check_constraint(constraint: Constraint) -> None:
    if isinstance(constraint, Intension):
        _check_formula(constraint.formula, constraint.arguments, required=True)
    elif isinstance(constraint, Definition):
        check_terms([constraint.function, constraint.result])
    else:
        reified = getattr(constraint, "truth", None) is not None
        check_terms(constraint.terms, guarded=reified or constraint.kind == "clause")


def check_terms(terms: Iterable[Term], guarded: bool = False) -> None:
    for term in terms:
        if isinstance(term, (Operation, Function)):
            _check_formula(*split(term), guarded=guarded)


def _check_formula(
    formula: Formula, arguments: Sequence[Term], *, required: bool = False, guarded: bool = False
) -> None:
    """A `required` formula is a constraint, whose outermost comparisons are no conditions."""
    if not any(isinstance(argument, Function) for argument in arguments):
        return
    musts = {formula.arity + len(formula.steps) - 1} if required else set()
    conditional: set[int] = set()
    for register, (name, operands) in reversed(list(enumerate(formula.steps, formula.arity))):
        if register in musts and name == "and":
            musts.update(operands)
        is_test = OPERATORS[name].boolean and (register not in musts or name in ("or", "imp"))
        if register in conditional or is_test or name in ("if", "not", "xor", "iff"):
            conditional.update(operands)
    for register, argument in enumerate(arguments):
        if isinstance(argument, Function):
            _check_function(argument, guarded or register in conditional)


def _check_function(function: Function, guarded: bool) -> None:
    if not isinstance(function, Element):
        check_terms(function.terms, guarded)
        return
    check_terms(function.array, guarded=True)
    check_terms([function.index], guarded)
    if guarded and _may_leave(function.index, len(function.array)):
        warn(
            f"an Element keeps its index {function.index} within 0..{len(function.array) - 1}, "
            "whatever the condition around it says: to allow the other values, pad the array, or "
            "index it with if_then_else(in_range, index, 0)"
        )


def _may_leave(index: Term, length: int) -> bool:
    if is_numeric(index) and bounds_of(index)[0] >= 0 and bounds_of(index)[1] < length:
        return False
    scope = variables_of([index])
    if prod(variable.domain.size for variable in scope) > _MOST_INDEXES_TRIED:
        return True
    assignments = (dict(zip(scope, v, strict=True)) for v in product(*(x.domain for x in scope)))
    return any(evaluate(index, values) not in range(length) for values in assignments)
