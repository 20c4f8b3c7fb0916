cimport cython
from arcwise.compiled cimport *

cdef struct Atom:  # `x == value` or `x <= value`; literal 2a asserts atom a, and 2a + 1 denies it
    Literal literal
    Words open_word  # where its bit is in `Index.open`
    Word open_bit

cdef struct Index:  # the atoms of one variable
    Vector bounds  # by rising value
    Vector equalities  # of a wide variable
    Cells by_position  # of any other: its equality's literal + 1, or 0
    Words open  # the positions whose equality is undecided
    Int events  # what must be watched for

ctypedef Atom* AtomPtr
ctypedef Index* IndexPtr
ctypedef unsigned char* Bytes

@cython.final
cdef class Atoms:
    cdef Network network
    cdef AtomPtr atoms
    cdef Bytes truth  # by literal: FALSE, TRUE or OPEN
    cdef Cells decided  # the true literals, in order
    cdef Int count, room, decided_count
    cdef Cells committed  # how many of those the domains agree with; backtracking lowers it
    cdef Vector late  # literals that were decided before they had a number
    cdef Vector indexes  # by variable: the address of its Index, or 0
    cdef Word unused

    cdef Int number(self, Literal literal) except -1
    cdef int update(self, Var x) except -1
    cdef void undo(self) noexcept
    cdef int restore_late(self) except -1
    cdef IndexPtr index_of(self, Var x) except NULL
    cdef Int _bound(self, IndexPtr index, Var x, Value value) except -1
    cdef Int _equality(self, IndexPtr index, Var x, Value value) except -1
    cdef Int _new(self, Literal literal, Words open_word, Word open_bit) except -1
    cdef Int _rank(self, IndexPtr index, Value value) noexcept
    cdef _grow(self)

    cdef inline Literal literal(self, Int number) noexcept:
        cdef Literal literal = self.atoms[number >> 1].literal
        literal.op ^= number & 1
        return literal

    cdef inline void mark(self, Int number) noexcept:
        cdef AtomPtr atom = self.atoms + (number >> 1)
        self.truth[number], self.truth[number ^ 1] = TRUE, FALSE
        atom.open_word[0] &= ~atom.open_bit
        self.decided[self.decided_count] = number
        self.decided_count += 1

    cdef inline void commit(self) noexcept:
        if self.committed[0] != self.decided_count:
            self.network.trail.write(self.committed, self.decided_count)
