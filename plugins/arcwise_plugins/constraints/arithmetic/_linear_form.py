"""Reads parts of an expression as linear forms, in machine integers. It declines all else."""

from array import array
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, Var, Vector, VectorPtr

from arcwise import Expression
from arcwise.plugin import OPERATORS

if not cython.compiled:  # declared in the .pxd
    EQ, NE, LE, GT, LT, GE, NOT, AND, OR, IMP, IFF, XOR, IN = range(13)
    ADD, SUB, NEG, MUL, OTHER, ARGUMENT = range(13, 19)

_NAMES = "eq ne le gt lt ge not and or imp iff xor in add sub neg mul"
_OPCODES = {name: opcode for opcode, name in enumerate(_NAMES.split())}
MOST_FACTOR = cython.declare(Int, 2**31 - 1)  # and the largest constant argument
MOST_CONSTANT = cython.declare(Int, 2**61)


class FormReader:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        places: Vector
        pending: Vector
        room: int

        def opcode(self, register: int) -> int: ...
        def count(self, register: int) -> int: ...
        def operand(self, register: int, i: int) -> int: ...
        def variable(self, register: int) -> int: ...
        def push(self, stack: VectorPtr, first: int, second: int) -> int: ...

    def __init__(self, network: Network) -> None:
        self.network = network
        self.programs: dict[Any, Any] = {}

    def load(self, constraint: Any, variables: Any) -> cython.bint:
        """Take up a constraint, unless one of its constants is large or is no plain integer."""
        formula, arguments = constraint.formula, tuple(constraint.arguments)
        key: Int = cython.cast(Int, cython.cast(cython.p_void, formula))
        program = self.programs.get(key)
        if program is None:
            program = self.programs[key] = _program(formula)
        self.code = cython.cast(Cells, cython.cast(cython.size_t, program[0]))
        self.arity, self.root, self.patience = program[1], program[2], 8 * program[2] + 8
        if self.root < 0 or len(arguments) != self.arity:
            return False
        if self.arity > self.room:
            self.room, self.memory = 2 * self.arity, bytearray(80 * self.arity)
            self.values = cython.cast(Cells, cython.cast(cython.p_char, self.memory))
            self.varies, self.numbers = self.values + self.room, self.values + 2 * self.room
            self.factors, self.listed = self.values + 3 * self.room, self.values + 4 * self.room
            self.places.size = 0
        places: dict[Any, Any] = {}
        for i in range(self.arity):
            given = arguments[i]
            self.varies[i] = type(given) is not int
            if not (isinstance(given, Expression) if self.varies[i] else abs(given) <= MOST_FACTOR):
                return False
            self.values[i] = places.setdefault(given, len(places)) if self.varies[i] else given
        for i in range(len(places)):
            self.numbers[i] = variables[i]
        return True

    def visit(self, register: Int) -> Int:
        """Its opcode, or OTHER once parts that are used many times over have taken too long."""
        self.network.stats.tick(5)
        self.patience -= 1
        return self.opcode(register) if self.patience >= 0 else OTHER

    def is_truth(self, register: Int) -> cython.bint:
        if register >= self.arity:
            return self.opcode(register) < ADD
        x: Var = self.variable(register)
        return x >= 0 and self.network.domains[x].min >= 0 and self.network.domains[x].max <= 1

    def read_difference(self, register: Int) -> cython.bint:
        """Of the step's two operands. False unless it is linear, and no variable cancels out."""
        pending = cython.address(self.pending)
        for i in range(self.places.size):
            self.listed[self.places.items[i]] = False
        self.places.size = self.constant = pending.size = 0
        self.push(pending, self.operand(register, 1), -1)
        self.push(pending, self.operand(register, 0), 1)
        while pending.size:
            pending.size -= 2
            if not self._expand(pending.items[pending.size], pending.items[pending.size + 1]):
                return False
        for i in range(self.places.size):
            if not self.factors[self.places.items[i]]:
                return False
        return self.places.size > 0

    def terms(self) -> dict[Any, Any]:
        places = self.places.items
        return {self.numbers[places[i]]: self.factors[places[i]] for i in range(self.places.size)}

    def _expand(self, register: Int, factor: Int) -> cython.bint:
        opcode, pending = self.visit(register), cython.address(self.pending)
        if not -MOST_FACTOR <= factor <= MOST_FACTOR:
            return False
        if opcode == ARGUMENT and not self.varies[register]:
            self.constant += factor * self.values[register]
            return -MOST_CONSTANT <= self.constant <= MOST_CONSTANT
        if opcode == ARGUMENT:
            place = self.values[register]
            if not self.listed[place]:
                self.listed[place], self.factors[place] = True, 0
                self.network.append(cython.address(self.places), place)
            self.factors[place] += factor
            return True
        if opcode in (ADD, SUB, NEG):
            for i in range(self.count(register) - 1, -1, -1):
                negated = opcode == NEG or (opcode == SUB and i == 1)
                self.push(pending, self.operand(register, i), -factor if negated else factor)
            return True
        for i in range(2 if opcode == MUL and self.count(register) == 2 else 0):
            scale = self.operand(register, i)
            if scale < self.arity and not self.varies[scale]:
                self.push(pending, self.operand(register, 1 - i), factor * self.values[scale])
                return True
        return False


def _program(formula: Any) -> tuple[Any, ...]:
    """Its code's address, its arity, its last register (-1 if malformed), and what to keep."""
    arity: Int = formula.arity
    steps: list[Any] = []
    operands: list[Any] = []
    start: Int = 3 * len(formula.steps)
    root: Int = arity - 1
    for name, used in formula.steps:
        known, root = OPERATORS[name], root + 1
        if not known.fewest <= len(used) <= (known.most or len(used)):
            return 0, arity, -1
        if min(used) < 0 or max(used) >= root:
            return 0, arity, -1
        steps += _OPCODES.get(name, OTHER), start, start + len(used)
        operands += used
        start += len(used)
    code = array("q", steps + operands)
    return code.buffer_info()[0], arity, root, code, formula
