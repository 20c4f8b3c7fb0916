cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.learning.analysis cimport Analysis

@cython.final
cdef class Assumptions:
    cdef Network network
    cdef object memory
    cdef Literals literals  # one that has been given up has an x of -1
    cdef Int count
    cdef Cells granted  # reversible: those before this one hold
    cdef Int reached  # how many have had their turn
    cdef bint lenient

    cdef load(self, given, bint lenient)
    cdef bint are_pending(self) except -1
    cdef list core(self, Analysis analysis)

    cdef inline Literal next(self) noexcept:
        return self.literals[self.granted[0]]
