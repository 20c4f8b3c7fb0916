from arcwise.compiled cimport *

cdef class AllDifferentValue(Propagator):
    cdef object constraint, variables
    cdef set excepting
    cdef Cells scope  # by place
    cdef Cells places  # the first `open` of them are those whose variable is not fixed
    cdef Int open
    cdef Cells tally

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
    cdef Int largest_hall_set(self, Network network) noexcept
