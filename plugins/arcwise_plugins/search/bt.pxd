from arcwise.compiled cimport *
from arcwise_plugins.search.driver cimport DepthFirst

cdef class Backtracking(DepthFirst):
    cdef Vector tests  # an arc, or ~number of a constraint
    cdef Vector test_levels  # the deepest past level that each test involves, or -1
    cdef Cells first_test  # by level

    cdef start(self)
    cdef enter(self, Var x)
    cdef bint consistent(self, Var x)
    cdef Int first_failure(self, Int first) except -2
    cdef bint passes(self, Int test) except -1
    cdef _add_test(self, Int test, Int level)
