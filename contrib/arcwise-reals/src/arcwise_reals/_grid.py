# cython: infer_types=True
"""The real line as integers, so that Arcwise trails and watches a real variable like any other.

Every fourth float is a grid point, since all of them would need more than Arcwise's 63 bits.
An even code stands for one grid point, and an odd code for all that lies between two.
"""

import cython
from cython import double, longlong
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy

from arcwise_reals._interval import Interval, between


@cython.ccall
def code_of(number: double) -> longlong:
    """The bits of a positive float, read as an integer, grow as the float does."""
    bits: longlong = 0
    size: double = fabs(number)
    memcpy(cython.address(bits), cython.address(size), 8)
    code: longlong = (bits >> 2 << 1) + (1 if bits & 3 else 0)
    return -code if number < 0 else code


@cython.ccall
def point_at(code: longlong) -> double:
    """For an even code."""
    bits: longlong = (-code if code < 0 else code) << 1
    size: double = 0
    memcpy(cython.address(size), cython.address(bits), 8)
    return -size if code < 0 else size


def span(first: longlong, last: longlong) -> Interval:
    """The least closed interval that holds all that these codes stand for."""
    return between(point_at(first - (first & 1)), point_at(last + (last & 1)))


LAST_CODE = code_of(float("inf")) - 1


def codes(interval: Interval) -> tuple[int, int]:
    """The first and last that it meets."""
    return max(code_of(interval.low), -LAST_CODE), min(code_of(interval.high), LAST_CODE)


def outer_codes(interval: Interval) -> tuple[int, int]:
    """Those of the nearest grid points around it."""
    first, last = code_of(interval.low), code_of(interval.high)
    return first - (first & 1), last + (last & 1)


def roundest(interval: Interval) -> float:
    """Its float with the fewest binary digits. Exact solutions tend to be such numbers."""
    if 0.0 in interval or interval.is_point:
        return max(interval.low, min(interval.high, 0.0))
    first, last = codes(abs(interval))
    shift = ((first - 1) ^ last).bit_length() - 1
    size = point_at(last >> shift << shift) if shift else abs(interval).middle
    return size if interval.low > 0 else -size


def cut(interval: Interval) -> float:
    """Where to split it: off centre, where roots are rarer, or by magnitude if it is vast."""
    size = abs(interval)
    if size.high <= 1e9 * max(size.low, 1):
        return 0.51 * interval.low + 0.49 * interval.high
    if interval.low < 0 < interval.high:
        return 0.0
    first, last = codes(between(max(size.low, 1), size.high))
    halfway = point_at((first + last) // 4 * 2)
    return halfway if interval.low >= 0 else -halfway
