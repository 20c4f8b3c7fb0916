"""The engine's constants for Python: the enums of bits.pxd, and the size of a bitset."""

REMOVED, LOWER, UPPER, BOUNDS, FIXED, VALUES = 1, 2, 4, 6, 8, 16
EQUAL, DIFFERENT, AT_MOST, ABOVE = range(4)

MAX_BITSET = 4096
"""A domain of more values is wide: it has no positions, and no relations."""
