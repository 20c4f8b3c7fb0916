cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.relaxation.matrix cimport Entries, Matrix

cdef struct Sum:  # followed by its entries, which add up to at most the limit
    Int count
    Int limit

ctypedef Sum* SumPtr

@cython.final
cdef class ImpliedSums:
    cdef Network network
    cdef Matrix matrix
    cdef Vector cells, touched
    cdef Int used  # reversible: the cells of the sums on this branch
    cdef Int latest  # reversible: where the last of them starts, or -1

    cdef bint derive(self, Cells rows, list multipliers) except -1
    cdef bint prune(self) except -1
    cdef bint cite(self, Past past, Literal atom, Int start) except -1
    cdef int _store(self, Int limit, Int negligible) except -1
    cdef Int _rise(self, Past past, Entries entry) except -1

    cdef inline SumPtr _sum(self, Int start) noexcept:
        return <SumPtr>(self.cells.items + start)
