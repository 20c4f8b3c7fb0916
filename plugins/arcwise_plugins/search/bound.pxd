cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Bound:
    cdef Network network, shadow
    cdef object objective, best
    cdef list scope  # the objective's variables
    cdef Var operand  # the objective in the shadow network, or -1
    cdef int better  # AT_MOST or ABOVE once there is a limit, else -1
    cdef Value limit

    cdef bint admits(self, Int level, Var x) except -1
    cdef bint improved(self) except -1
    cdef _tighten(self, best)
