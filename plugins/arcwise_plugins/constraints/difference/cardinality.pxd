cimport cython
from arcwise.compiled cimport *

cdef class CardinalityCounting(Propagator):
    cdef object constraint
    cdef object variables
    cdef Int n
    cdef Int k  # the distinct listed values are nodes 0 to k - 1; node k is all the others
    cdef Int words
    cdef Cells items
    cdef Cells values  # by node
    cdef list ascending
    cdef Cells counted  # by count: its node
    cdef Cells counts  # by count: its variable, or -1 for a range
    cdef Cells met  # by range: whether `low` and `high` say all that it does
    cdef Int m  # how many counts there are; a value may be listed twice
    cdef Words rows  # by item: the nodes it may take
    cdef Cells sizes  # by item: the size of its domain when its row was made
    cdef Cells sure  # by node
    cdef Cells possible
    cdef Cells low  # by node: the bounds of its count
    cdef Cells high

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cdef recount(self, Network network, Int i)
    cdef bint bound_counts(self, Network network) except -1
    cdef bint apply_count(self, Network network, Int c, Int node) except -1
    @cython.final
    cdef bint narrow(self, Network network, Int node, Int low, Int high) noexcept
    cdef bint filter_items(self, Network network) except -1
    cdef bint drop(self, Network network, Int i, Int node) except -1
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
    cdef bint cite_count(self, Past past, Int j) except -1

    cdef inline Words row(self, Int i) noexcept:
        return self.rows + i * self.words
