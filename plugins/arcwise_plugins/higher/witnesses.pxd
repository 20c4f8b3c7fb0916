cimport cython
from arcwise.compiled cimport *

cdef enum:  # the cells of an entry
    ARC
    VALUE
    SUPPORT
    NEXT

@cython.final
cdef class Witnesses:
    cdef Network network
    cdef Vector heads  # by variable and value: the first entry of its list
    cdef Vector pool  # every entry made so far; the first `used[0]` belong to this branch
    cdef Cells used

    cdef Cells entry(self, Arc arc, Position a, Position b) except NULL
    cdef int link(self, Cells entry, Var z, Position c) except -1
    cdef Cells take(self, Var z, Position c) except? NULL
    cdef bint is_witness(self, Var z, Position c) noexcept
