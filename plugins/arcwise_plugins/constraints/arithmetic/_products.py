# cython: overflowcheck=False
"""Bounds reasoning on products and absolute values."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    Var,
)
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.reasons import cite_overrun
from cython.cimports.arcwise_plugins.constraints.wide import (
    Wide,
    at_least,
    at_most,
    between,
    ceil_divide,
    floor_divide,
    times,
)
from cython.cimports.libc.math import sqrt


@cython.final
@cython.cclass
class Product(Propagator):
    """x * y == z."""

    cites = local = True
    priority = 3

    x: Var
    y: Var
    z: Var
    box: Cells  # for a reason: the low and high bounds of x, then of y

    def __init__(self, variables: Sequence[int]) -> None:
        self.x, self.y, self.z = variables

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch(self.x, BOUNDS)
        network.watch(self.y, BOUNDS)
        network.watch(self.z, BOUNDS)
        self.box = network.allocate(4)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        a: Wide = times(x.min, y.min)
        b: Wide = times(x.min, y.max)
        c: Wide = times(x.max, y.min)
        d: Wide = times(x.max, y.max)
        return (
            between(network, self.z, min(a, b, c, d), max(a, b, c, d))
            and self.divide(network, self.x, self.y)
            and self.divide(network, self.y, self.x)
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def divide(self, network: Network, quotient: Var, divisor: Var) -> cython.bint:
        z, y = network.domains + self.z, network.domains + divisor
        if y.min <= 0 <= y.max and z.min <= 0 <= z.max:
            return True
        if not avoid_centre(network, divisor, 1):
            return False
        if y.min < 0 < y.max:
            reach: Value = max(z.max, -z.min)
            return between(network, quotient, -reach, reach)
        # Over divisors of one sign, the extreme quotients are at the corners.
        low: Wide = min(
            ceil_divide(z.min, y.min),
            ceil_divide(z.min, y.max),
            ceil_divide(z.max, y.min),
            ceil_divide(z.max, y.max),
        )
        high: Wide = max(
            floor_divide(z.min, y.min),
            floor_divide(z.min, y.max),
            floor_divide(z.max, y.min),
            floor_divide(z.max, y.max),
        )
        return between(network, quotient, low, high)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The factors' bounds left no product within those of z, or a factor was too large."""
        past.suppose_not(atom)
        x, y, box = self.x, self.y, self.box
        box[0], box[1], box[2], box[3] = past.low(x), past.high(x), past.low(y), past.high(y)
        if not self.misses(past):
            return self.cite_large_factor(past, x) or self.cite_large_factor(past, y)
        past.cite_low(x, self.loosen(past, 0, past.given_low(x), min(box[0], 0)))
        past.cite_high(x, self.loosen(past, 1, past.given_high(x), max(box[1], 0)))
        past.cite_low(y, self.loosen(past, 2, past.given_low(y), min(box[2], 0)))
        past.cite_high(y, self.loosen(past, 3, past.given_high(y), max(box[3], 0)))
        if least_product(box) > past.high(self.z):
            return cite_below(past, self.z, least_product(box))
        return cite_above(past, self.z, greatest_product(box))

    @cython.cfunc
    @cython.exceptval(check=False)
    def misses(self, past: Past) -> cython.bint:
        box, z = self.box, self.z
        return least_product(box) > past.high(z) or greatest_product(box) < past.low(z)

    @cython.cfunc
    @cython.exceptval(check=False)
    def loosen(self, past: Past, side: Int, given: Value, sign: Value) -> Value:
        """Move a side of the box out to where it needs no premise, or only one about the sign."""
        tight, self.box[side] = self.box[side], given
        if not self.misses(past):
            self.box[side] = sign
        if not self.misses(past):
            self.box[side] = tight
        return self.box[side]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_large_factor(self, past: Past, factor: Var) -> cython.bint:
        """No factor is farther from 0 than a product that is not 0."""
        low, high = past.low(self.z), past.high(self.z)
        reach: Value = max(high, -low)
        if low <= 0 <= high or not cite_beyond(past, factor, reach):
            return False
        past.cite_low(self.z, 1 if low > 0 else -reach)
        past.cite_high(self.z, reach if low > 0 else -1)
        return True


@cython.final
@cython.cclass
class Magnitude(Inequalities):
    """abs(x) == z or, if `squared`, x * x == z."""

    cites = local = True
    priority = 2

    x: Var
    z: Var
    squared: cython.bint

    def __init__(self, variables: Sequence[int], squared: bool) -> None:
        self.x, self.z = variables
        self.squared = squared

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch(self.x, BOUNDS)
        network.watch(self.z, BOUNDS)
        if not self.squared:
            self.watch_for_cycles(network, (self.x, self.z))

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        return [([(self.x, sign), (self.z, -1)], 0) for sign in (1, -1)]

    @cython.cfunc
    def cases(self, network: Network) -> list[Any]:
        return [[([(self.x, sign), (self.z, 1)], 0)] for sign in (1, -1)]

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, z = network.domains + self.x, network.domains + self.z
        low: Value = max(x.min, -x.max, 0)
        high: Value = max(x.max, -x.min)
        if not between(
            network,
            self.z,
            times(low, low if self.squared else 1),
            times(high, high if self.squared else 1),
        ):
            return False
        low, high = z.min, z.max
        if self.squared:
            low, high = square_root(low - 1) + 1 if low else 0, square_root(high)
        return between(network, self.x, -high, high) and avoid_centre(network, self.x, low)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """x lay too far from 0 on one side, or too near it on both."""
        past.suppose_not(atom)
        x, z = self.x, self.z
        if not self.squared and cite_overrun(past, x, 0, z):
            return True
        near: Value = max(past.low(x), -past.high(x), 0)
        far: Value = max(past.high(x), -past.low(x))
        if self.image(near) > past.high(z):
            return cite_beyond(past, x, near - 1) and cite_below(past, z, self.image(near))
        if self.image(far) >= past.low(z):
            return False
        past.cite_low(x, -far)
        past.cite_high(x, far)
        return cite_above(past, z, self.image(far))

    @cython.cfunc
    @cython.exceptval(check=False)
    def image(self, distance: Value) -> Wide:
        return times(distance, distance if self.squared else 1)


@cython.cfunc
@cython.exceptval(-1, check=False)
def avoid_centre(network: Network, x: Var, radius: Value) -> cython.bint:
    """Move the bounds of x out of the values nearer to 0 than `radius`."""
    if network.domains[x].min > -radius:
        return at_least(network, x, radius)
    return network.domains[x].max >= radius or at_most(network, x, -radius)


@cython.cfunc
@cython.exceptval(check=False)
def square_root(number: Value) -> Value:
    root = cython.cast(Value, sqrt(cython.cast(cython.double, number))) + 1
    while root * root > number:
        root -= 1
    return root


@cython.cfunc
@cython.exceptval(check=False)
def least_product(box: Cells) -> Wide:
    return min(
        times(box[0], box[2]), times(box[0], box[3]), times(box[1], box[2]), times(box[1], box[3])
    )


@cython.cfunc
@cython.exceptval(check=False)
def greatest_product(box: Cells) -> Wide:
    return max(
        times(box[0], box[2]), times(box[0], box[3]), times(box[1], box[2]), times(box[1], box[3])
    )


@cython.cfunc
@cython.exceptval(-1, check=False)
def cite_below(past: Past, x: Var, limit: Wide) -> cython.bint:
    """That x < limit, which held. Always True."""
    if limit <= past.given_high(x):
        past.cite_high(x, cython.cast(Value, limit - 1))
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def cite_above(past: Past, x: Var, limit: Wide) -> cython.bint:
    """That x > limit, which held. Always True."""
    if limit >= past.given_low(x):
        past.cite_low(x, cython.cast(Value, limit + 1))
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def cite_beyond(past: Past, x: Var, radius: Value) -> cython.bint:
    """That x lay farther from 0 than `radius`, on one side, if it did."""
    if past.low(x) > radius:
        return cite_above(past, x, radius)
    return past.high(x) < -radius and cite_below(past, x, -radius)
