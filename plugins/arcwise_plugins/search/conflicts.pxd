cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.search.driver cimport DepthFirst

@cython.final
cdef class ConflictSets:
    cdef VectorPtr sets  # by level: earlier levels, in increasing order

    cdef clear(self, DepthFirst search)
    cdef blame(self, DepthFirst search, Int constraint)
    cdef blame_objective(self, DepthFirst search)
    cdef Int jump(self, DepthFirst search) except -2
    cdef _blame_variable(self, DepthFirst search, Var y)
    cdef _add(self, Network network, Int level, Int culprit)
