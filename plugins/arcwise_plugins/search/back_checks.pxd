cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.search.driver cimport DepthFirst

@cython.final
cdef class BackChecks:
    cdef Network network
    cdef Vector constraints  # by check: an arc, or ~number of a constraint
    cdef Vector levels  # by check: the deepest past level that it involves, or -1
    cdef Cells first  # by level: its first check

    cdef collect(self, DepthFirst search, Var x)
    cdef bint passes(self, Int check, Cells assignment) except -1
    cdef _insert(self, Int first, Int constraint, Int level)
