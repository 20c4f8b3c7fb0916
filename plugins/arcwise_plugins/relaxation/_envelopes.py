"""Rows that hold a nonlinear result between its operands. Products are McCormick's, 1976."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product
from typing import Any

from arcwise import TooLargeError
from arcwise_plugins.relaxation.forms import Form, total

_TANGENTS = 8


def apply(model: Any, name: str, operands: Sequence[Form]) -> Form:
    """The result of an operator. `TooLargeError` if it may have no value."""
    first, last = operands[0], operands[-1]
    if name == "mul":
        return reduce(partial(_product, model), operands)
    if name in ("abs", "dist"):
        return _magnitude(model, first if name == "abs" else first - last)
    if name in ("min", "max"):
        sign = 1 if name == "max" else -1
        signed = [form * sign for form in operands]
        result: Form = model.unknown(*map(max, zip(*map(model.span, signed), strict=True)))
        bound_maximum(model, result, signed)
        return result * sign
    if name == "if":
        return _product(model, first, operands[1] - last) + last
    if name == "pow" and not last.terms and last.constant == 2:
        return _product(model, first, first)
    low, high = model.span(first)
    if name == "pow" or last.terms or last.constant <= 0 or (low < 0 and "floor" not in name):
        raise TooLargeError(f"{name} has no relaxation here")
    quotient: Form = model.unknown(low // last.constant, high // last.constant)
    remainder = first - quotient * last.constant
    rest: Form = model.unknown(0, last.constant - 1)
    model.equal(remainder - rest)
    return quotient if name.endswith("div") else rest


def bound_maximum(model: Any, result: Form, operands: Sequence[Form]) -> None:
    for operand in operands:
        model.at_most(operand - result)
    lows = [model.span(operand)[0] for operand in operands]
    model.at_most(result - total(operands), max(lows) - sum(lows))


def _magnitude(model: Any, form: Form) -> Form:
    low, high = model.span(form)
    if low >= 0 or high <= 0:
        return form if low >= 0 else -form
    result: Form = model.unknown(0, max(-low, high))
    model.at_most(form - result)
    model.at_most(-form - result)
    model.at_most(result * (high - low) - form * (high + low), -2 * low * high)  # the chord
    return result


def _product(model: Any, left: Form, right: Form) -> Form:
    if not (left.terms and right.terms):
        return left * right.constant if left.terms else right * left.constant
    corners = list(product(model.span(left), model.span(right)))
    values = [a * b for a, b in corners]
    is_square = left.terms == right.terms and left.constant == right.constant
    result: Form = model.unknown(max(min(values), 0) if is_square else min(values), max(values))
    for (a, b), sign in zip(corners, (1, -1, -1, 1), strict=True):
        model.at_most((left * b + right * a - result) * sign, sign * a * b)
    low, high = corners[0][0], corners[-1][0]
    for a in range(low, high, (high - low) // _TANGENTS + 1) if is_square else ():
        model.at_most(left * (2 * a + 1) - result, a * (a + 1))  # through a and a + 1
    return result
