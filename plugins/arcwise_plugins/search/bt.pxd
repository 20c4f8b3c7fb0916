from arcwise.compiled cimport *
from arcwise_plugins.search.back_checks cimport BackChecks
from arcwise_plugins.search.driver cimport DepthFirst

cdef class Backtracking(DepthFirst):
    cdef BackChecks checks

    cdef start(self)
    cdef enter(self, Var x)
    cdef bint consistent(self, Var x)
    cdef Int first_failure(self, Int first) except -2
    cdef Int step_back(self, Var x)
