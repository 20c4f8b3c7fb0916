"""A comparison of some program's value with 0, and what a box settles about it."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from arcwise_reals._interval import ENTIRE, ZERO, Interval, between
from arcwise_reals._program import Box, Program

_TARGETS = {"==": ZERO, "<=": between(-inf, 0), "<": between(-inf, 0), "!=": ENTIRE}


class Comparison(NamedTuple):
    program: Program
    relation: str
    """One of ==, <=, < and !=."""

    @property
    def target(self) -> Interval:
        """A closed interval in which the value must lie."""
        return _TARGETS[self.relation]

    def verdict(self, box: Box) -> bool | None:
        """True if it holds at every point of the box, False if at none, or else None."""
        registers = self.program.forward(box)
        value = registers[self.program.result]
        allowed = value & self.target
        excludes_zero = self.relation in ("<", "!=")
        if allowed.is_empty or (excludes_zero and allowed == ZERO):
            return False
        if allowed != value or (excludes_zero and ZERO in value):
            return None
        return self.program.is_defined(registers) or None

    def exact_verdict(self, numbers: Sequence[Any]) -> bool | None:
        """In fractions. None if a constant or an operator needs more than they can give."""
        constants, steps = self.program.constants, self.program.steps
        if not all(c.is_point for c in constants) or not all(s[0].is_rational for s in steps):
            return None
        registers: list[Any] = [Fraction(n) for n in (*numbers, *(c.low for c in constants))]
        try:
            for operator, x, y in steps:
                registers.append(operator.image(registers[x], registers[y]))
        except ZeroDivisionError:
            return False
        value = registers[self.program.result]
        return bool(
            {"==": value == 0, "<=": value <= 0, "<": value < 0, "!=": value}[self.relation]
        )
