# cython: cdivision=True, infer_types=True, auto_pickle=False
"""Closed intervals of floats, and their arithmetic, rounded outwards (Moore, 1966).

Each operation is done to the nearest float, and its error is then worked out exactly. The result
moves to the next float only if it fell on the wrong side, so what is exact stays exact.
"""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import cython
from cython import double
from cython.cimports.libc.float import DBL_MAX
from cython.cimports.libc.math import INFINITY, fabs, fma, isinf, isnan, nextafter, sqrt

from arcwise import InputError

DOWN = cython.declare(double, -INFINITY)
UP = cython.declare(double, INFINITY)
TINY = cython.declare(double, 1e-280)  # below it, an error may underflow and so go unseen


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def rounded(nearest: double, error: double, towards: double) -> double:
    """`error` has the sign of the true value less `nearest`, or is NaN if that is not known."""
    is_safe = error <= 0 if towards > 0 else error >= 0
    return nearest if is_safe else nextafter(nearest, towards)


@cython.cfunc
@cython.exceptval(check=False)
def add(a: double, b: double, towards: double) -> double:
    total = a + b
    if isinf(a) or isinf(b):
        return total
    part = total - a  # Knuth's two-sum
    return rounded(total, (a - (total - part)) + (b - part), towards)


@cython.cfunc
@cython.exceptval(check=False)
def multiply(a: double, b: double, towards: double) -> double:
    if a == 0 or b == 0:
        return 0  # also of an infinity, which only stands for large numbers
    product = a * b
    if isinf(a) or isinf(b):
        return product
    if fabs(product) < TINY:
        return underflowed(product, (a > 0) == (b > 0), towards)
    return rounded(product, fma(a, b, -product), towards)


@cython.cfunc
@cython.exceptval(check=False)
def divide(a: double, b: double, towards: double) -> double:
    """For a positive b, which may be the end 0 of an open interval."""
    if a == 0:
        return 0
    quotient = a / fabs(b)
    if b == 0 or isinf(a) or isinf(b):
        return quotient
    if fabs(quotient) < TINY or fabs(a) < TINY:
        return underflowed(quotient, a > 0, towards)
    return rounded(quotient, fma(-quotient, b, a), towards)


@cython.cfunc
@cython.exceptval(check=False)
def underflowed(nearest: double, is_positive: cython.bint, towards: double) -> double:
    """One float further, but not across 0."""
    further: double = nextafter(nearest, towards)
    return max(further, 0.0) if is_positive else min(further, 0.0)


@cython.cfunc
@cython.exceptval(check=False)
def square_root(a: double, towards: double) -> double:
    root: double = sqrt(a)
    if a == 0 or isinf(a):
        return root
    return (
        underflowed(root, True, towards)
        if a < TINY
        else rounded(root, fma(-root, root, a), towards)
    )


@cython.cfunc
@cython.exceptval(check=False)
def power(a: double, exponent: cython.longlong, towards: double) -> double:
    """By squaring. A negative number needs an odd exponent."""
    if a < 0:
        return -power(-a, exponent, -towards)
    result: double = 1
    while exponent:
        if exponent & 1:
            result = multiply(result, a, towards)
        a, exponent = multiply(a, a, towards), exponent >> 1
    return result


@cython.final
@cython.freelist(256)
@cython.cclass
class Interval:
    """The real numbers from `low` to `high`. An end may be infinite, and is then left out."""

    low = cython.declare(double, visibility="readonly")
    high = cython.declare(double, visibility="readonly")

    def __init__(self, low: Any, high: Any = None) -> None:
        """A number that is not a float is rounded outwards."""
        self.low, self.high = to_float(low, DOWN), to_float(low if high is None else high, UP)
        if not self.low <= self.high or self.low == UP or self.high == DOWN:
            raise InputError(f"no real number lies from {low} to {low if high is None else high}")

    @property
    def is_empty(self) -> bool:
        return self.low > self.high

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def width(self) -> float:
        return add(self.high, -self.low, UP) if self.low <= self.high else 0.0

    @property
    def middle(self) -> float:
        """A finite float within it."""
        low, high = max(self.low, -DBL_MAX), min(self.high, DBL_MAX)
        return min(max(low / 2 + high / 2, low), high)

    def __contains__(self, item: Any) -> bool:
        """Of a number, or of all of another interval."""
        other = to_interval(item)
        return other is not None and self.low <= other.low and other.high <= self.high

    def __and__(self, other: Any) -> "Interval":
        y = to_interval(other)
        return NotImplemented if y is None else make(max(self.low, y.low), min(self.high, y.high))

    def __or__(self, other: Any) -> "Interval":
        """The least interval that holds both."""
        y = to_interval(other)
        return NotImplemented if y is None else make(min(self.low, y.low), max(self.high, y.high))

    def __neg__(self) -> "Interval":
        return make(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        return make(max(self.low, -self.high, 0.0), max(-self.low, self.high))

    def __add__(self, other: Any) -> "Interval":
        y = to_interval(other)
        return NotImplemented if y is None else plus(self, y)

    def __sub__(self, other: Any) -> "Interval":
        y = to_interval(other)
        return NotImplemented if y is None else minus(self, y)

    def __mul__(self, other: Any) -> "Interval":
        y = to_interval(other)
        return NotImplemented if y is None else times(self, y)

    def __truediv__(self, other: Any) -> "Interval":
        y = to_interval(other)
        return NotImplemented if y is None else quotients(self, y, ENTIRE)

    def __radd__(self, other: Any) -> "Interval":
        return self.__add__(other)

    def __rsub__(self, other: Any) -> "Interval":
        return (-self).__add__(other)

    def __rmul__(self, other: Any) -> "Interval":
        return self.__mul__(other)

    def __rtruediv__(self, other: Any) -> "Interval":
        x = to_interval(other)
        return NotImplemented if x is None else quotients(x, self, ENTIRE)

    def __pow__(self, exponent: int) -> "Interval":
        if exponent < 0:
            return 1 / self**-exponent
        if self.low > self.high:
            return self
        base: Interval = self if exponent % 2 else abs(self)
        return make(power(base.low, exponent, DOWN), power(base.high, exponent, UP))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Interval):
            return NotImplemented
        return self.low == other.low and self.high == other.high

    def __hash__(self) -> int:
        return hash((self.low, self.high))

    def __reduce__(self) -> tuple[Any, ...]:
        return between, (self.low, self.high)

    def __repr__(self) -> str:
        return "[]" if self.is_empty else f"[{self.low + 0.0!r}, {self.high + 0.0!r}]"


@cython.cfunc
@cython.inline
def make(low: double, high: double) -> Interval:
    made: Interval = Interval.__new__(Interval)
    made.low, made.high = (low, high) if low <= high else (UP, DOWN)
    return made


def between(low: double, high: double) -> Interval:
    """Unchecked, and empty if the ends are the wrong way round."""
    return make(low, high)


EMPTY = between(UP, DOWN)
ENTIRE = between(DOWN, UP)
ZERO = between(0, 0)
ONE = between(1, 1)
NOT_NEGATIVE = between(0, UP)


@cython.cfunc
def to_float(number: Any, towards: double) -> double:
    if not isinstance(number, Real | Decimal) or number != number:
        raise InputError(f"expected a number, not {number!r}")
    exact: Any = number.item() if hasattr(number, "item") else number  # NumPy's compare inexactly
    try:
        nearest: Any = float(exact)
    except OverflowError:
        nearest = UP if exact > 0 else DOWN
    return rounded(nearest, int(exact > nearest) - int(exact < nearest), towards)


@cython.cfunc
@cython.inline
def to_interval(item: Any) -> Interval:
    """None for what is not a number."""
    if type(item) is Interval:
        return item
    if type(item) is float and not (isnan(item) or isinf(item)):
        return make(item, item)
    return Interval(item) if isinstance(item, Real | Decimal) else cython.cast(Interval, None)


@cython.cfunc
def plus(x: Interval, y: Interval) -> Interval:
    if x.low > x.high or y.low > y.high:
        return EMPTY
    return make(add(x.low, y.low, DOWN), add(x.high, y.high, UP))


@cython.cfunc
def minus(x: Interval, y: Interval) -> Interval:
    if x.low > x.high or y.low > y.high:
        return EMPTY
    return make(add(x.low, -y.high, DOWN), add(x.high, -y.low, UP))


@cython.cfunc
def times(x: Interval, y: Interval) -> Interval:
    """For each end of x, the signs say which end of y makes the extreme product."""
    if x.low > x.high or y.low > y.high:
        return EMPTY
    a, b, c, d = x.low, x.high, y.low, y.high
    low = min(multiply(a, c if a > 0 else d, DOWN), multiply(b, c if b > 0 else d, DOWN))
    high = max(multiply(a, d if a > 0 else c, UP), multiply(b, d if b > 0 else c, UP))
    return make(low, high)


@cython.cfunc
def over_positive(x: Interval, low: double, high: double, within: Interval) -> Interval:
    """x divided by the positive numbers from `low` to `high`."""
    if high <= 0 or x.low > x.high:
        return EMPTY
    low = max(low, 0.0)
    least = divide(x.low, high if x.low > 0 else low, DOWN)
    greatest = divide(x.high, low if x.high > 0 else high, UP)
    return make(max(least, within.low), min(greatest, within.high))


@cython.ccall
def quotients(x: Interval, y: Interval, within: Interval) -> Interval:
    """Those of x / y that lie `within`. There is a gap among them if y holds 0."""
    if y.low >= 0:
        return over_positive(x, y.low, y.high, within)
    return over_positive(x, y.low, y.high, within) | over_positive(-x, -y.high, -y.low, within)


def factors(product: Interval, other: Interval, within: Interval) -> Interval:
    """The numbers `within` that make the product, with some number of `other`."""
    if product.low <= 0 <= product.high and other.low <= 0 <= other.high:
        return within
    return quotients(product, other, within)


def square_roots(x: Interval) -> Interval:
    if x.high < 0:
        return EMPTY
    return make(square_root(max(x.low, 0.0), DOWN), square_root(x.high, UP))


def dot(weights: Sequence[float], intervals: Sequence[Interval]) -> Interval:
    """For finite weights, and intervals that are not empty."""
    low: double = 0
    high: double = 0
    weight: double
    x: Interval
    for i in range(len(weights)):
        weight, x = weights[i], intervals[i]
        low = add(low, multiply(weight, x.low if weight > 0 else x.high, DOWN), DOWN)
        high = add(high, multiply(weight, x.high if weight > 0 else x.low, UP), UP)
    return make(low, high)
