"""XCSP3 keeps symbols apart from integers: they can be told apart, but not added or ordered."""

from collections.abc import Sequence

from arcwise import InputError, Variable
from arcwise.plugin import Formula, Function, Operation, Term, as_integer, split


def is_symbolic(term: Term) -> bool:
    """Whether the term yields symbols. Arithmetic on a symbol anywhere inside it is refused."""
    if isinstance(term, Operation):
        return _yields_symbols(*split(term))
    if isinstance(term, Variable):
        return not term.domain.numeric
    if isinstance(term, Function):
        return not term.image().numeric
    return as_integer(term) is None


def require_truth(formula: Formula, arguments: Sequence[Term]) -> None:
    if _yields_symbols(formula, arguments):
        raise InputError("a symbol is neither true nor false")


def _yields_symbols(formula: Formula, arguments: Sequence[Term]) -> bool:
    return formula.fold([is_symbolic(argument) for argument in arguments], _result_is_symbolic)


def _result_is_symbolic(name: str, symbolic: list[bool]) -> bool:
    if name == "if" and symbolic == [False, True, True]:
        return True
    if any(symbolic) and name not in ("eq", "ne", "in"):
        raise InputError(f"{name} takes integers: symbols can only be tested for equality")
    return False
