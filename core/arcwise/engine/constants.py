"""The enums of bits.pxd, for plugins written in Python."""

REMOVED, LOWER, UPPER, BOUNDS, FIXED, VALUES = 1, 2, 4, 6, 8, 16
EQUAL, DIFFERENT, AT_MOST, ABOVE = range(4)
