"""The functions of real terms. Each also takes a number or an integer expression."""

from arcwise import InputError
from arcwise.plugin import Term, as_integer
from arcwise_reals import _operators as operators
from arcwise_reals._elementary import PI
from arcwise_reals._model import RealOperation, apply

pi = RealOperation(PI)


def real(term: Term) -> RealOperation:
    """An integer expression or a number as a real term, so that `/` divides it."""
    return apply(operators.Power(1), term)


def sqrt(term: Term) -> RealOperation:
    return root(term, 2)


def root(term: Term, degree: int) -> RealOperation:
    """An odd root takes negative numbers too."""
    whole = as_integer(degree)
    if whole is None or not 1 <= whole <= 2**30:
        raise InputError(f"the degree of a root is a whole number from 1 up, not {degree!r}")
    return apply(operators.Root(whole), term)


def exp(term: Term) -> RealOperation:
    return apply(operators.Exp(), term)


def log(term: Term) -> RealOperation:
    """The natural logarithm."""
    return apply(operators.Log(), term)


def sin(term: Term) -> RealOperation:
    return apply(operators.Sin(), term)


def cos(term: Term) -> RealOperation:
    return apply(operators.Cos(), term)


def tan(term: Term) -> RealOperation:
    return apply(operators.Tan(), term)


def asin(term: Term) -> RealOperation:
    return apply(operators.Asin(), term)


def acos(term: Term) -> RealOperation:
    return apply(operators.Acos(), term)


def atan(term: Term) -> RealOperation:
    return apply(operators.Atan(), term)
