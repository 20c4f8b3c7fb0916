# cython: annotation_typing=False
"""Roots, exponentials and trigonometry of intervals, and their preimages.

A C library does not promise which way it errs, so the ends come from MPFR, which rounds
correctly in a given direction. Each function leaves out the numbers on which it is not defined.
"""

from collections.abc import Callable
from math import ceil, floor, inf
from typing import Any

import gmpy2

from arcwise_reals._interval import EMPTY, NOT_NEGATIVE, ZERO, Interval, between, square_roots

_DOWN: Any = gmpy2.context(gmpy2.ieee(64), round=gmpy2.RoundDown)
_UP: Any = gmpy2.context(gmpy2.ieee(64), round=gmpy2.RoundUp)
_LARGEST_ANGLE = 1e12
"""Beyond it, floats are too coarse to tell which turn an angle is in."""

PI = between(float(_DOWN.const_pi()), float(_UP.const_pi()))
UNIT = between(-1, 1)


def exp(x: Interval) -> Interval:
    return x if x.is_empty else between(_DOWN.exp(x.low), _UP.exp(x.high))


def log(x: Interval) -> Interval:
    return EMPTY if x.high <= 0 else between(_DOWN.log(max(x.low, 0.0)), _UP.log(x.high))


def root(x: Interval, degree: int) -> Interval:
    """An even root is the one that is not negative."""
    if degree == 2:
        return square_roots(x)
    x = x if degree % 2 else x & NOT_NEGATIVE
    return x if x.is_empty else between(_DOWN.rootn(x.low, degree), _UP.rootn(x.high, degree))


def real_power(x: Interval, y: Interval) -> Interval:
    """Of a positive x, or of 0 if y is positive."""
    return exp(y * log(x)) | (ZERO if 0.0 in x and y.high > 0 else EMPTY)


def asin(x: Interval) -> Interval:
    x &= UNIT
    return x if x.is_empty else between(_DOWN.asin(x.low), _UP.asin(x.high))


def acos(x: Interval) -> Interval:
    x &= UNIT
    return x if x.is_empty else between(_DOWN.acos(x.high), _UP.acos(x.low))


def atan(x: Interval) -> Interval:
    return x if x.is_empty else between(_DOWN.atan(x.low), _UP.atan(x.high))


def sin(x: Interval) -> Interval:
    return _wave(x, x / PI - 0.5, _DOWN.sin, _UP.sin)


def cos(x: Interval) -> Interval:
    return _wave(x, x / PI, _DOWN.cos, _UP.cos)


def tan(x: Interval) -> Interval:
    if x.is_empty:
        return x
    return between(-inf, inf) if may_hold_a_pole(x) else between(_DOWN.tan(x.low), _UP.tan(x.high))


def may_hold_a_pole(x: Interval) -> bool:
    """Of the tangent."""
    phase = x / PI - 0.5
    return phase.width >= 1 or ceil(phase.low) <= phase.high


def _wave(x: Interval, phase: Interval, down: Any, up: Any) -> Interval:
    """It has a crest where `phase` is an even integer, and a trough where it is an odd one."""
    if x.is_empty or phase.width >= 2:
        return EMPTY if x.is_empty else UNIT
    parities = [k % 2 for k in range(ceil(phase.low), floor(phase.high) + 1)]
    low = -1 if 1 in parities else min(down(x.low), down(x.high))
    high = 1 if 0 in parities else max(up(x.low), up(x.high))
    return between(low, high)


def power_preimage(z: Interval, x: Interval, exponent: int) -> Interval:
    roots = root(z, exponent)
    return x & roots if exponent % 2 else (x & roots) | (x & -roots)


def sin_preimage(z: Interval, x: Interval) -> Interval:
    angle = asin(z)
    return _on_branches(x, lambda k: PI * float(k) + (-angle if k % 2 else angle))


def cos_preimage(z: Interval, x: Interval) -> Interval:
    angle = acos(z)
    return _on_branches(x, lambda k: PI * float(k + k % 2) + (-angle if k % 2 else angle))


def tan_preimage(z: Interval, x: Interval) -> Interval:
    angle = atan(z)
    return _on_branches(x, lambda k: PI * float(k) + angle)


def atan_preimage(z: Interval, x: Interval) -> Interval:
    """An end of z that lies beyond a pole bounds nothing."""
    pole = PI.low / 2
    low = -inf if z.low < -pole else _DOWN.tan(min(z.low, pole))
    high = inf if z.high > pole else _UP.tan(max(z.high, -pole))
    return x & between(low, high)


def _on_branches(x: Interval, branch: Callable[[int], Interval]) -> Interval:
    """What x shares with the branches, of which the k-th lies within pi of k times pi.

    Only those near its ends can move them.
    """
    if x.is_empty or abs(x).high > _LARGEST_ANGLE:
        return EMPTY if branch(0).is_empty else x
    first, last, shared = floor(x.low / PI.low), floor(x.high / PI.low), EMPTY
    for k in {*range(first - 2, first + 4), *range(last - 3, last + 3)}:
        shared |= x & branch(k)
    return shared
