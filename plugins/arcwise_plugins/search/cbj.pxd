from arcwise.compiled cimport *
from arcwise_plugins.search.bt cimport Backtracking
from arcwise_plugins.search.conflicts cimport ConflictSets

cdef class ConflictDirectedBackjumping(Backtracking):
    cdef ConflictSets conflicts

    cdef start(self)
    cdef enter(self, Var x)
    cdef bint consistent(self, Var x)
    cdef cut_off(self)
    cdef Int step_back(self, Var x)
