# cython: binding=True, annotation_typing=False
"""What each operator of an expression means, exactly, and the bounds of its result.

None stands for "undefined" (a division by zero). It spreads up to the nearest
comparison or logical operator, which takes it as false.
"""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

from arcwise.errors import TooLargeError

Bounds = tuple[int, int]
_MAX_POWER_BITS = 100_000


class Operator(NamedTuple):
    apply: Callable[..., Any]
    fewest: int
    most: int | None = None
    """The numbers of operands it takes; None for no upper limit."""
    symbol: str | None = None
    boolean: bool = False


def _truncated_quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        return _truncated_quotient(1, _power(base, -exponent) if abs(base) <= 1 else 2)
    if abs(base) > 1 and exponent * int(base).bit_length() > _MAX_POWER_BITS:
        raise TooLargeError(f"the power {base} ** {exponent} is too large to work out exactly")
    result: int = base**exponent
    return result


def _number(
    function: Callable[..., Any], fewest: int, most: int | None, symbol: str | None = None
) -> Operator:
    def apply(*operands: Any) -> Any:
        try:
            return None if None in operands else function(*operands)
        except ZeroDivisionError:
            return None

    return Operator(apply, fewest, most, symbol)


def _test(
    function: Callable[..., Any], fewest: int, most: int | None, symbol: str | None = None
) -> Operator:
    def apply(*operands: Any) -> int:
        return 1 if None not in operands and function(*operands) else 0

    return Operator(apply, fewest, most, symbol, boolean=True)


def _logic(
    function: Callable[..., bool], fewest: int, most: int | None, symbol: str | None = None
) -> Operator:
    return Operator(lambda *operands: int(function(*operands)), fewest, most, symbol, boolean=True)


OPERATORS: dict[str, Operator] = {
    "neg": _number(operator.neg, 1, 1),
    "abs": _number(abs, 1, 1),
    "add": _number(lambda *terms: reduce(operator.add, terms), 1, None, "+"),
    "sub": _number(operator.sub, 2, 2, "-"),
    "mul": _number(lambda *terms: reduce(operator.mul, terms), 1, None, "*"),
    "div": _number(_truncated_quotient, 2, 2),
    "mod": _number(lambda a, b: a - b * _truncated_quotient(a, b), 2, 2),
    "floordiv": _number(operator.floordiv, 2, 2, "//"),
    "floormod": _number(operator.mod, 2, 2, "%"),
    "pow": _number(_power, 2, 2, "**"),
    "dist": _number(lambda a, b: abs(a - b), 2, 2),
    "min": _number(lambda *terms: min(terms), 1, None),
    "max": _number(lambda *terms: max(terms), 1, None),
    "if": Operator(lambda test, then, otherwise: then if test else otherwise, 3, 3),
    "lt": _test(operator.lt, 2, 2, "<"),
    "le": _test(operator.le, 2, 2, "<="),
    "gt": _test(operator.gt, 2, 2, ">"),
    "ge": _test(operator.ge, 2, 2, ">="),
    "eq": _test(lambda *terms: terms.count(terms[0]) == len(terms), 2, None, "=="),
    "ne": _test(operator.ne, 2, 2, "!="),
    "in": _test(lambda term, *members: term in members, 1, None),
    "not": _logic(operator.not_, 1, 1),
    "and": _logic(lambda *terms: all(terms), 1, None, "&"),
    "or": _logic(lambda *terms: any(terms), 1, None, "|"),
    "xor": _logic(lambda *terms: sum(map(bool, terms)) % 2 == 1, 1, None, "^"),
    "iff": _logic(lambda *terms: all(bool(a) == bool(b) for a, b in pairwise(terms)), 2, None),
    "imp": _logic(lambda premise, conclusion: bool(not premise or conclusion), 2, 2),
}


def result_bounds(name: str, operands: Sequence[Bounds]) -> Bounds:
    """An interval that holds every defined result of the operator."""
    if name == "mul":  # the commonest in large models, and it needs none of what follows
        return reduce(_product_bounds, operands)
    lows, highs = zip(*operands, strict=True)
    reach = [max(-low, high) for low, high in operands]
    natural = min(lows) >= 0
    match name:
        case "neg":
            return -highs[0], -lows[0]
        case "abs":
            return max(lows[0], -highs[0], 0), reach[0]
        case "add":
            return sum(lows), sum(highs)
        case "sub":
            return lows[0] - highs[1], highs[0] - lows[1]
        case "div" | "floordiv":
            return 0 if natural else -reach[0], reach[0]
        case "mod" | "floormod":
            return 0 if natural else -reach[1], reach[1]
        case "pow":
            largest = max(1, _power(reach[0], max(highs[1], 0)))
            return 0 if lows[0] >= 0 else -largest, largest
        case "dist":
            return result_bounds("abs", [result_bounds("sub", operands)])
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "if":
            return min(lows[1:]), max(highs[1:])
    return 0, 1


def _product_bounds(left: Bounds, right: Bounds) -> Bounds:
    (a, b), (c, d) = left, right
    corners = a * c, a * d, b * c, b * d
    return min(corners), max(corners)
