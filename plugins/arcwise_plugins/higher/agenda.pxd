cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Agenda:
    cdef list queues, arities
    cdef Int arity

    cdef add_arity(self, Network network, Int arity)
    cdef push(self, Var y)
    cdef bint is_empty(self) except -1
    cdef Var pop(self) except -1
    cdef clear(self)
    cdef Int _first_waiting(self) except -2
