"""Runs a formula as a straight-line program on 64-bit registers, a tuple or a row at a time."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Cells, Checker, Int, Network, Value, Word, Words
from cython.cimports.libc.stdlib import calloc, free

from arcwise import Variable
from arcwise.plugin import Intension
from arcwise_plugins.constraints.evaluation._program import fits_machine_integers, lower

if not cython.compiled:  # declared in the .pxd
    NEG, ABS, ADD, SUB, MUL, DIV, MOD, FLOORDIV, FLOORMOD, POW, DIST, MIN, MAX = range(13)
    LT, LE, EQ, NE, NOT, AND, OR, XOR, CHOOSE = range(9)

UNDEFINED = cython.declare(Value, -9223372036854775807)


@cython.cclass
class FormulaChecker(Checker):
    network: Network
    code: Cells
    steps: Int
    inputs: Int
    places: Cells  # for each argument, its place in the scope, or -1 for a constant
    registers: Cells

    def __init__(self, network: Network, constraint: Intension) -> None:
        Checker.__init__(self, network, constraint)
        self.network, code = network, lower(constraint.formula)
        self.steps, self.inputs = len(code) // 4, constraint.formula.arity
        cells = 5 * self.steps + 2 * self.inputs
        self.code = cython.cast(Cells, calloc(cells + 1, 8))
        if self.code == cython.NULL:
            raise MemoryError
        self.places = self.code + 4 * self.steps
        self.registers = self.places + self.inputs
        for i in range(4 * self.steps):
            self.code[i] = code[i]
        place = dict(zip(constraint.scope, range(self.arity), strict=True))
        for i in range(self.inputs):
            argument = constraint.arguments[i]
            self.places[i] = place[argument] if isinstance(argument, Variable) else -1
            self.registers[i] = 0 if self.places[i] >= 0 else argument

    def __dealloc__(self) -> None:
        free(self.code)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def evaluate(self) -> cython.bint:
        self.network.stats.tick(self.steps)
        registers = self.registers
        for i in range(self.inputs):
            if self.places[i] >= 0:
                registers[i] = self.values[self.places[i]]
        for i in range(self.steps):
            step = self.code + 4 * i
            a, b, c = registers[step[1]], registers[step[2]], registers[step[3]]
            registers[self.inputs + i] = apply(step[0], a, b, c)
        return registers[self.inputs + self.steps - 1] != 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def tabulate(self, rows: Words) -> cython.int:
        """A row at a time, redoing only the steps whose operands changed since the last row."""
        network = self.network
        first, second = network.domains + self.scope[0], network.domains + self.scope[1]
        count, lanes, result = (
            self.inputs + self.steps,
            second.capacity,
            self.inputs + self.steps - 1,
        )
        memory = bytearray(8 * count * (lanes + 2))
        varies = cython.cast(Cells, cython.cast(cython.p_char, memory))  # from lane to lane
        changed, file = varies + count, varies + 2 * count
        for i in range(self.inputs):
            varies[i] = self.places[i] == 1
            for b in range(lanes if varies[i] else 1):
                file[i * lanes + b] = second.values[b] if varies[i] else self.registers[i]
        for a in range(first.capacity):
            network.stats.tick(self.steps * lanes)
            for i in range(self.inputs):
                changed[i] = self.places[i] == 0
                if changed[i]:
                    file[i * lanes] = first.values[a]
            for i in range(self.inputs, count):
                step, before = self.code + 4 * (i - self.inputs), file[i * lanes]
                varies[i] = varies[step[1]] | varies[step[2]] | varies[step[3]]
                changed[i] = a == 0 or changed[step[1]] or changed[step[2]] or changed[step[3]]
                if changed[i]:
                    apply_to_lanes(step, varies, file, lanes, i)
                    changed[i] = a == 0 or varies[i] or file[i * lanes] != before
            row = rows + a * second.words
            for w in range(second.words):
                row[w] = 0 if changed[result] else row[w - second.words]
            for b in range(lanes if changed[result] else 0):
                row[b >> 6] |= cython.cast(Word, file[result * lanes + b * varies[result]]) << (
                    b & 63
                )
        return 0


@cython.cfunc
@cython.exceptval(check=False)
def apply_to_lanes(step: Cells, varies: Cells, file: Cells, lanes: Int, result: Int) -> Int:
    a, b, c = file + step[1] * lanes, file + step[2] * lanes, file + step[3] * lanes
    da, db, dc = varies[step[1]], varies[step[2]], varies[step[3]]
    opcode, target = step[0], file + result * lanes
    for i in range(lanes if varies[result] else 1):
        target[i] = apply(opcode, a[i * da], b[i * db], c[i * dc])
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
@cython.cdivision(True)
def apply(opcode: Int, a: Value, b: Value, c: Value) -> Value:
    """One instruction, with the meaning that `OPERATORS` gives it."""
    if a == UNDEFINED or b == UNDEFINED:
        if opcode < NOT:
            return UNDEFINED if opcode < LT else 0
        a = 0 if a == UNDEFINED else a
        b = 0 if b == UNDEFINED and opcode != CHOOSE else b
    if opcode == NEG:
        return -a
    if opcode == ABS:
        return max(a, -a)
    if opcode == ADD:
        return a + b
    if opcode == SUB:
        return a - b
    if opcode == MUL:
        return a * b
    if opcode == DIST:
        return max(a - b, b - a)
    if opcode == MIN:
        return min(a, b)
    if opcode == MAX:
        return max(a, b)
    if opcode == LT:
        return a < b
    if opcode == LE:
        return a <= b
    if opcode == EQ:
        return a == b
    if opcode == NE:
        return a != b
    if opcode == NOT:
        return a == 0
    if opcode == AND:
        return (a != 0) & (b != 0)
    if opcode == OR:
        return (a != 0) | (b != 0)
    if opcode == XOR:
        return (a != 0) != (b != 0)
    if opcode == CHOOSE:
        return b if a else c
    if opcode == POW:
        return power(a, b)
    if b == 0:
        return UNDEFINED
    quotient, remainder = a // b, a % b  # C's: they truncate
    if opcode >= FLOORDIV and remainder != 0 and (remainder < 0) != (b < 0):
        quotient, remainder = quotient - 1, remainder + b
    return quotient if opcode in (DIV, FLOORDIV) else remainder


@cython.cfunc
@cython.exceptval(check=False)
def power(base: Value, exponent: Value) -> Value:
    if base == 0:
        return UNDEFINED if exponent < 0 else exponent == 0
    if base in (1, -1):
        return base if exponent & 1 else 1
    result: Value = exponent >= 0
    for _ in range(exponent):
        result *= base
    return result


def formula_checker(network: Network, constraint: Any) -> Any:
    """None unless it is an expression on integers that cannot leave 63 bits."""
    if isinstance(constraint, Intension):
        bounds = []
        largest: int = 1024
        for argument in constraint.arguments:
            if isinstance(argument, Variable) and argument.domain.numeric:
                bounds.append(argument.domain.bounds)
            elif isinstance(argument, int):
                bounds.append((argument, argument))
            else:
                return None
            while largest < bounds[-1][1] or -largest > bounds[-1][0]:
                largest *= 32
        # Most constraints pass on the coarse bounds, which they share and so find cached.
        coarse = ((-largest, largest),) * len(bounds)
        formula = constraint.formula
        if fits_machine_integers(formula, coarse) or fits_machine_integers(formula, tuple(bounds)):
            return FormulaChecker(network, constraint)
    return None
