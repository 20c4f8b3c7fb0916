"""Literals: the tests `x op value` that clauses are made of and that switch constraints on."""

from typing import TypeAlias

from arcwise.plugin import EQUAL

Triple: TypeAlias = tuple[int, int, int]
"""A variable, one of EQUAL, DIFFERENT, AT_MOST and ABOVE, and a value."""

ALWAYS: Triple = (-1, EQUAL, 0)


def negated(literal: Triple) -> Triple:
    return literal[0], literal[1] ^ 1, literal[2]
