# cython: annotation_typing=False
"""A network's domains as a box of intervals, and back."""

from collections.abc import Iterable
from math import ceil, floor, inf

from arcwise import Network
from arcwise.plugin import MAX_VALUE
from arcwise_reals import _grid as grid
from arcwise_reals._interval import ZERO, Interval, between
from arcwise_reals._model import RealVariable
from arcwise_reals._program import Box

_INTEGERS = Interval(-MAX_VALUE, MAX_VALUE)


class Boxes:
    """A box is indexed as the network's variables are. Only those given here are filled in."""

    def __init__(self, network: Network, variables: Iterable[int]) -> None:
        self.network, self.variables = network, sorted(set(variables))
        self.reals = [x for x in self.variables if isinstance(network.variable(x), RealVariable)]
        self.integers = frozenset(self.variables).difference(self.reals)

    def read(self) -> Box:
        network, box = self.network, [ZERO] * (max(self.variables, default=0) + 1)
        for x in self.reals:
            box[x] = grid.span(network.min(x), network.max(x))
        for x in self.integers:
            box[x] = Interval(network.min(x), network.max(x))
        return box

    def write(self, box: Box, variables: Iterable[int]) -> bool:
        """False if a domain is left empty."""
        for x in variables:
            low, high = integer_ends(box[x]) if x in self.integers else grid.codes(box[x])
            if not (self.network.set_min(x, low) and self.network.set_max(x, high)):
                return False
        return True


def integer_ends(interval: Interval) -> tuple[int, int]:
    interval &= _INTEGERS
    return (1, 0) if interval.is_empty else (ceil(interval.low), floor(interval.high))


def whole(interval: Interval) -> Interval:
    """From its least integer to its greatest. These are floats, as its ends are."""
    return between(*integer_ends(interval))


def has_shrunk(before: Interval, after: Interval, gain: float) -> bool:
    """By this share of its width or, if it is unbounded, of its orders of magnitude."""
    if before.width < inf:
        return after.width < (1 - gain) * before.width
    (a, b), (c, d) = grid.codes(before), grid.codes(after)
    return after.width < inf or d - c < (1 - gain) * (b - a)
