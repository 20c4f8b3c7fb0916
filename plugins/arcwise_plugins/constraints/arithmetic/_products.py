# cython: overflowcheck=False
"""Bounds reasoning on products and absolute values."""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    Var,
)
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

    def __init__(self, variables: Sequence[int]) -> None:
        self.x, self.y, self.z = variables

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch(self.x, BOUNDS)
        network.watch(self.y, BOUNDS)
        network.watch(self.z, BOUNDS)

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
        """For factors that were not negative: the product was too large, or too small."""
        past.suppose_not(atom)
        x, y, z = self.x, self.y, self.z
        if past.low(x) < 0 or past.low(y) < 0:
            return False
        least: Wide = times(past.low(x), past.low(y))
        most: Wide = times(past.high(x), past.high(y))
        if least > past.high(z):
            past.cite_low(x, past.low(x))
            past.cite_low(y, past.low(y))
            if least <= past.given_high(z):
                past.cite_high(z, cython.cast(Value, least - 1))
            return True
        if most >= past.low(z):
            return False
        if past.high(y) == 0:
            x, y = y, x
        past.cite_low(x, 0)
        past.cite_high(x, past.high(x))
        if past.high(x):
            past.cite_high(y, past.high(y))
        past.cite_low(z, cython.cast(Value, most + 1))
        return True


@cython.final
@cython.cclass
class Magnitude(Propagator):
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
        """For an absolute value: x lay beyond z on one side, or short of it on both."""
        past.suppose_not(atom)
        x, z = self.x, self.z
        if self.squared:
            return False
        if cite_overrun(past, x, 0, z):
            return True
        reach = max(past.high(x), -past.low(x))
        if -past.high(x) > past.high(z):
            past.cite_high(x, -past.high(z) - 1)
            past.cite_high(z, past.high(z))
        elif reach < past.low(z):
            past.cite_low(z, reach + 1)
            past.cite_low(x, -reach)
            past.cite_high(x, reach)
        else:
            return False
        return True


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
