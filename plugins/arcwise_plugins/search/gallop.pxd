cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Gallop:
    cdef bint enabled, at_root
    cdef bint due  # a new bound has yet to be followed up
    cdef bint aimed_at_best  # since the last improvement
    cdef Int streak  # improvements in a row that took hardly a failure
    cdef Int failures  # since the last improvement

    cdef bint is_easy(self) noexcept
    cdef void improved(self) noexcept
    cdef Int stride(self, Int span) noexcept
