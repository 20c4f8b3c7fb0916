# cython: annotation_typing=False
"""An expression as a list of steps, which run forwards for its value and backwards for the rest."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from arcwise_reals._interval import ONE, ZERO, Interval
from arcwise_reals._operators import Operator

Box = list[Interval]
"""An interval for each variable."""
Step = tuple[Operator, int, int]
"""An operator, and the registers of its operands. Its result takes the next register."""


class Tangent(NamedTuple):
    value: Interval
    slopes: dict[int, Interval]
    """The partial derivatives, by variable."""


class Program:
    """The registers hold the variables, then the constants, then the result of each step."""

    def __init__(
        self, variables: Sequence[int], constants: list[Interval], steps: list[Step], result: int
    ) -> None:
        self.variables, self.constants, self.steps, self.result = (
            variables,
            constants,
            steps,
            result,
        )

    def on(self, variables: Sequence[int]) -> "Program":
        """The same, with its variables at other places in the box."""
        return Program(variables, self.constants, self.steps, self.result)

    def forward(self, box: Box) -> list[Interval]:
        registers = [box[x] for x in self.variables] + self.constants
        for operator, x, y in self.steps:
            registers.append(operator.image(registers[x], registers[y]))
        return registers

    def value(self, box: Box) -> Interval:
        """Holds its value at every point of the box where it has one."""
        return self.forward(box)[self.result]

    def is_defined(self, registers: list[Interval]) -> bool:
        """Whether it is continuous on the whole box that gave these registers."""
        for operator, x, y in self.steps:
            if not operator.is_defined(registers[x], registers[y]):
                return False
        return True

    def tangent(self, box: Box) -> Tangent | None:
        """By the chain rule, backwards. None unless it is continuous, with bounded slopes."""
        registers = self.forward(box)
        if not self.is_defined(registers):
            return None
        adjoints = [ZERO] * len(registers)
        adjoints[self.result], z = ONE, len(registers)
        for operator, x, y in reversed(self.steps):
            z -= 1
            by_x, by_y = operator.slopes(registers[z], registers[x], registers[y])
            adjoints[x] += adjoints[z] * by_x
            adjoints[y] += adjoints[z] * by_y
        slopes: dict[int, Interval] = {}
        for x, slope in zip(self.variables, adjoints, strict=False):
            if slope.is_empty or slope.width == inf:
                return None
            slopes[x] = slopes[x] + slope if x in slopes else slope
        return Tangent(registers[self.result], slopes)
