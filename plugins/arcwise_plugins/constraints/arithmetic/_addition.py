# cython: overflowcheck=False
"""The sum of two variables is a third: the commonest equation, with a propagator of its own."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    REMOVED,
    Int,
    Literal,
    Network,
    Past,
    Var,
    Word,
    flag,
    lowest_bit,
    shifted,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._excess import Term, cite_unequal_few
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.wide import (
    Wide,
    between,
    times,
)


@cython.final
@cython.cclass
class Addition(Inequalities):
    """x + y + offset == z, on bounds or, with `by_value`, on domains that are one word each."""

    cites = local = True
    idempotent = True
    priority = 2

    x: Var
    y: Var
    z: Var
    offset: Int
    by_value: cython.bint
    shift: Int  # by value: the position in z of the sum of the first values of x and y

    def __init__(self, variables: Sequence[int], offset: int, by_value: bool = False) -> None:
        self.x, self.y, self.z = variables
        self.offset, self.by_value = offset, by_value

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        x, y, z = network.domains + self.x, network.domains + self.y, network.domains + self.z
        self.by_value &= network.journal is None  # bounds give shorter reasons
        self.by_value &= x.words == y.words == z.words == 1
        self.by_value &= x.contiguous and y.contiguous and z.contiguous
        if self.by_value:
            shift: Wide = times(1, self.offset) + x.values[0] + y.values[0] - z.values[0]
            self.shift = 128 if shift > 128 or shift < -128 else cython.cast(Int, shift)
        for variable in self.x, self.y, self.z:
            network.watch(variable, REMOVED if self.by_value else BOUNDS)
        self.watch_for_cycles(network, (self.x, self.y, self.z))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_words(self, network: Network, x: Var, y: Var) -> cython.bint:
        """Each value of y slides the whole of x along z."""
        addends, sums = network.domains[x].bits[0], network.domains[self.z].bits[0]
        left: Word = network.domains[y].bits[0]
        kept_x: Word = 0
        kept_y: Word = 0
        kept_z: Word = 0
        while left:
            b = lowest_bit(left)
            left &= left - 1
            matched = addends & shifted(sums, -b - self.shift)
            kept_x |= matched
            kept_y |= flag(matched) << b
            kept_z |= shifted(matched, b + self.shift)
        return (
            network.keep_word(self.z, kept_z)
            and (kept_x == addends or network.keep_word(x, kept_x))
            and network.keep_word(y, kept_y)
        )

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.by_value:
            if network.domains[self.x].size < network.domains[self.y].size:
                return self.add_words(network, self.y, self.x)
            return self.add_words(network, self.x, self.y)
        x, y, z = network.domains + self.x, network.domains + self.y, network.domains + self.z
        offset: Wide = self.offset
        while True:
            if not (
                between(network, self.z, offset + x.min + y.min, offset + x.max + y.max)
                and between(network, self.x, z.min - offset - y.max, z.max - offset - y.min)
                and between(network, self.y, z.min - offset - x.max, z.max - offset - x.min)
            ):
                return False
            # Only a bound that fell into a hole can leave more to do.
            if (
                offset + x.min + y.min <= z.min
                and z.min <= offset + x.min + y.max
                and offset + x.max + y.min <= z.max
                and z.max <= offset + x.max + y.max
            ):
                return True

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        below = [(self.x, 1), (self.y, 1), (self.z, -1)], -self.offset
        above = [(self.x, -1), (self.y, -1), (self.z, 1)], self.offset
        return [below, above]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        x, y, z = Term(self.x, 1), Term(self.y, 1), Term(self.z, -1)
        return cite_unequal_few(past, x, y, z, -self.offset)
