"""Posts the expressions that are one clause or one linear comparison, perhaps with a condition.

Most constraints of a large model are such, each with constants of its own, so that no plan could
be shared. They come down to the same primitives as through a plan, without the cost of one.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    ABOVE,
    AT_MOST,
    DIFFERENT,
    EQUAL,
    Int,
    Literals,
    Network,
    Vector,
    negation,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._linear_form import (
    AND,
    ARGUMENT,
    EQ,
    GE,
    IFF,
    IMP,
    LE,
    LT,
    NE,
    NOT,
    OR,
    FormReader,
)
from cython.cimports.arcwise_plugins.constraints.clauses.store import ClauseStore

from arcwise import TooLargeError
from arcwise.plugin import Literal as Condition
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison

_RELATIONS = ("==", "!=", "<=", ">", "<", ">=")
"""By opcode, from EQ on. Each is next to its opposite."""


@cython.final
@cython.cclass
class DirectPoster:
    network: Network
    reader: FormReader
    store: ClauseStore  # None until there is a clause
    pending: Vector  # registers, each followed by whether it is to be true
    literals: Vector  # of the disjunction that is being read
    comparison: Any  # its one part with several variables, or None
    mentions: Int  # of variables, in the parts read so far

    def __init__(self, network: Any) -> None:
        self.network, self.reader = network, FormReader(network)

    def post(self, constraint: Any, variables: Any) -> bool:
        """False, with nothing posted, if it has no such shape."""
        if not self.reader.load(constraint, variables):
            return False
        self.literals.size = self.mentions = 0
        self.comparison, root = None, self.reader.root
        converse: cython.bint = self.is_equivalence(root)
        if not (self.read_equivalence(root) if converse else self.read_disjunction(root, True)):
            return False
        if self.mentions != len(variables):  # a plan merges the tests on one variable
            return False
        if self.comparison is None:
            return self.post_clauses(converse)
        try:
            return self.post_comparison(constraint, sorted(variables), converse)
        except TooLargeError:
            return False

    def finish(self) -> None:
        if self.store is not None:
            self.network.wake(self.store)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def post_clauses(self, converse: cython.bint) -> cython.bint:
        """With `converse`, the first literal also rules out each of the others."""
        if self.store is None:
            self.store = self.network.shared(ClauseStore)
        literals, count = cython.cast(Literals, self.literals.items), self.literals.size // 3
        self.store.add_literals(literals, count)
        literals[0] = negation(literals[0])
        for i in range(1, count if converse else 0):
            literals[1] = negation(literals[i])
            self.store.add_literals(literals, 2)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def post_comparison(self, constraint: Any, scope: Any, converse: cython.bint) -> cython.bint:
        items, condition = self.literals.items, ALWAYS
        if self.literals.size == 3:
            condition = Condition(items[0], items[1] ^ 1, items[2])
        elif self.literals.size or self.may_be_tabulated():
            return False
        step = self.comparison.step(condition, converse)
        for propagator in step.propagators(step.variables, step.condition):
            self.network.post(propagator, constraint, scope)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def may_be_tabulated(self) -> cython.bint:
        if self.comparison.relation != "==" or len(self.comparison.terms) != 3:
            return False
        return not max([self.network.is_wide(x) for x in self.comparison.terms])

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_equivalence(self, register: Int) -> cython.bint:
        """Of two truths, at least one of which is more than a variable."""
        reader = self.reader
        if reader.opcode(register) not in (EQ, NE, IFF) or reader.count(register) != 2:
            return False
        left, right = reader.operand(register, 0), reader.operand(register, 1)
        return max(left, right) >= reader.arity and reader.is_truth(left) and reader.is_truth(right)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_equivalence(self, root: Int) -> cython.bint:
        """As a disjunction whose first literal is false exactly when one of the rest is true."""
        reader, same = self.reader, self.reader.opcode(root) != NE
        flag, other = reader.operand(root, 0), reader.operand(root, 1)
        if other < flag:  # an argument comes before any step
            flag, other = other, flag
        sign: cython.bint = reader.opcode(other) != AND
        if not self.read_disjunction(flag, sign != same) or self.literals.size != 3:
            return False
        return self.comparison is None and self.read_disjunction(other, sign)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_disjunction(self, register: Int, sign: Int) -> cython.bint:
        reader, pending = self.reader, cython.address(self.pending)
        pending.size = 0
        reader.push(pending, register, sign)
        while pending.size:
            pending.size -= 2
            register, sign = pending.items[pending.size], pending.items[pending.size + 1]
            opcode = reader.visit(register)
            if opcode == NOT:
                reader.push(pending, reader.operand(register, 0), not sign)
            elif opcode == (OR if sign else AND):
                for i in range(reader.count(register) - 1, -1, -1):
                    reader.push(pending, reader.operand(register, i), sign)
            elif opcode == IMP and sign:
                reader.push(pending, reader.operand(register, 1), True)
                reader.push(pending, reader.operand(register, 0), False)
            elif opcode == ARGUMENT and reader.variable(register) >= 0:
                x = reader.variable(register)
                op: Int = ABOVE if self.network.domains[x].min >= 0 else DIFFERENT
                self.add_literal(x, op if sign else op ^ 1, 0)
            elif not (EQ <= opcode <= GE and self.read_comparison(register, opcode ^ (1 - sign))):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_comparison(self, register: Int, opcode: Int) -> cython.bint:
        reader = self.reader
        if reader.count(register) != 2 or not reader.read_difference(register):
            return False
        constant, place = -reader.constant, reader.places.items[0]
        if reader.places.size > 1 or abs(reader.factors[place]) != 1:
            if self.comparison is not None or reader.places.size == 1:
                return False
            self.comparison = Comparison.of(reader.terms(), _RELATIONS[opcode - EQ], constant)
            self.mentions += reader.places.size
            return len(self.comparison.terms) > 0
        x, sign = reader.numbers[place], reader.factors[place]
        if opcode in (EQ, NE):
            return self.add_literal(x, EQUAL if opcode == EQ else DIFFERENT, sign * constant)
        constant -= 1 if opcode >= LT else 0  # now it is `<=` or `>`
        at_most: cython.bint = (opcode in (LE, LT)) == (sign > 0)
        value = constant if sign > 0 else -constant - 1
        return self.add_literal(x, AT_MOST if at_most else ABOVE, value)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_literal(self, x: Int, op: Int, value: Int) -> cython.bint:
        self.reader.push(cython.address(self.literals), x, op)
        self.network.append(cython.address(self.literals), value)
        self.mentions += 1
        return True
