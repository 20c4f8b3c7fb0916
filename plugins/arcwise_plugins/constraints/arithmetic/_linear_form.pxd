cimport cython
from arcwise.compiled cimport *

cdef enum:  # the truths come first, and opcode ^ 1 is the opposite of a comparison
    EQ, NE, LE, GT, LT, GE, NOT, AND, OR, IMP, IFF, XOR, IN, ADD, SUB, NEG, MUL, OTHER, ARGUMENT

@cython.final
cdef class FormReader:
    cdef Int arity, root
    cdef Cells numbers  # by place among the constraint's variables
    cdef Cells factors  # of the form last read, by place
    cdef Vector places  # those that it has
    cdef Int constant

    cdef Network network
    cdef dict programs  # by the identity of a formula
    cdef object memory
    cdef Cells code  # by step: its opcode, and where in `code` its operands begin and end
    cdef Cells values  # by argument: a constant's value, or a variable's place
    cdef Cells varies
    cdef Cells listed  # by place: whether it is in `places`
    cdef Vector pending  # registers, each followed by its factor
    cdef Int room, patience

    cdef bint load(self, constraint, variables) except -1
    cdef Int visit(self, Int register) except -1
    cdef bint is_truth(self, Int register) noexcept
    cdef bint read_difference(self, Int register) except -1
    cdef dict terms(self)
    cdef bint _expand(self, Int register, Int factor) except -1

    cdef inline Int opcode(self, Int register) noexcept:
        return ARGUMENT if register < self.arity else self.code[3 * (register - self.arity)]

    cdef inline Int count(self, Int register) noexcept:
        cdef Cells step = self.code + 3 * (register - self.arity)
        return step[2] - step[1]

    cdef inline Int operand(self, Int register, Int i) noexcept:
        return self.code[self.code[3 * (register - self.arity) + 1] + i]

    cdef inline Var variable(self, Int register) noexcept:
        # Of an argument; -1 for a constant.
        return self.numbers[self.values[register]] if self.varies[register] else -1

    cdef inline int push(self, VectorPtr stack, Int first, Int second) except -1:
        self.network.append(stack, first)
        return self.network.append(stack, second)
