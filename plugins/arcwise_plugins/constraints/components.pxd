cimport cython
from arcwise.compiled cimport *

ctypedef Words* Rows

@cython.final
cdef class Components:
    cdef Int words  # in every set of nodes
    cdef Rows rows  # the successors of each node; the caller fills them
    cdef Words unvisited  # the nodes to look at; the caller fills it, and `find` empties it
    cdef Int count
    cdef Cells numbers  # by node: its component
    cdef Words members  # by component
    cdef Cells path
    cdef Words stacked, earlier, reach

    cdef int find(self) except -1

    cdef inline Words component_of(self, Int node) noexcept:
        return self.members + self.numbers[node] * self.words
