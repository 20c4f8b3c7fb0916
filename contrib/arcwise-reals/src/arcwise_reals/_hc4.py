# cython: annotation_typing=False
"""HC4: Benhamou, Goualard, Granvilliers and Puget, 1999."""

from arcwise_reals._interval import Interval
from arcwise_reals._narrowing import Narrowing
from arcwise_reals._program import Box, Program


class HC4(Narrowing):
    """Hull consistency on real constraints: up each expression tree, then down again."""

    def revise(self, program: Program, target: Interval, box: Box) -> bool:
        return hc4_revise(program, target, box)


def hc4_revise(program: Program, target: Interval, box: Box) -> bool:
    registers = program.forward(box)
    value = registers[program.result]
    if not value.is_empty and value in target and program.is_defined(registers):
        return True  # it holds throughout the box
    registers[program.result] &= target
    z = len(registers)
    for operator, x, y in reversed(program.steps):
        z -= 1
        if registers[z].is_empty:
            return False
        for_x, for_y = operator.narrow(registers[z], registers[x], registers[y])
        registers[x] &= for_x
        registers[y] &= for_y
    for x, narrowed in zip(program.variables, registers, strict=False):
        box[x] &= narrowed
    return not any(register.is_empty for register in registers[:z])
