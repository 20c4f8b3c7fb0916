"""Tells each function that a condition seems to guard. Where undefined, it fails all the same."""

from collections.abc import Iterable, Sequence

from arcwise.model.constraint import Constraint, Definition, Intension
from arcwise.model.expression import Function, Operation, Term, split
from arcwise.model.formula import Formula
from arcwise.model.operators import OPERATORS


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
            if inside := guarded or register in conditional:
                argument.in_condition()
            check_terms(argument.terms, inside)
