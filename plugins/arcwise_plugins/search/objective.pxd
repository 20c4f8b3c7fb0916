cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class ObjectiveBound:
    cdef Network network
    cdef readonly Var x  # the variable that equals the objective, or -1 if there is none
    cdef readonly bint is_set
    cdef Literal bound  # what the next solution must satisfy

    cpdef improve_on(self, Value best)
    cpdef report(self)
    cpdef bint impose(self) except -1
    cdef Literal ahead_by(self, Int stride) noexcept
