"""The engine's terms for Python: the enums of bits.pxd, its literal, and the size of a bitset."""

from typing import NamedTuple

REMOVED, LOWER, UPPER, BOUNDS, FIXED, VALUES = 1, 2, 4, 6, 8, 16
EQUAL, DIFFERENT, AT_MOST, ABOVE = range(4)

MAX_BITSET = 4096
"""A domain of more values is wide: it has no positions, and no relations."""


class Literal(NamedTuple):
    """`x op value`: what a decision asserts and a clause is made of. `~` negates it."""

    x: int
    op: int
    """`EQUAL`, `DIFFERENT`, `AT_MOST` or `ABOVE`."""
    value: int

    def __invert__(self) -> "Literal":
        return Literal(self.x, self.op ^ 1, self.value)
