cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class SavedValues:
    cdef Network network
    cdef object memory
    cdef Cells values
    cdef Int size

    cpdef bint has(self, Var x) except -1
    cpdef Value get(self, Var x) except? -1
    cpdef save_fixed(self)
    cpdef clear(self)
