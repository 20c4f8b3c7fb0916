cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.graph cimport Graph
from arcwise_plugins.local.jump.nodes cimport Reals

@cython.final
cdef class Weights:
    cdef double growth  # of the increment, at each local minimum
    cdef double increment
    cdef Graph _graph
    cdef Reals _scales  # by node: how much a move usually changes it
    cdef list _memory

    cdef void reset(self) noexcept
    cdef void bump(self, Int root) noexcept
    cdef void decay(self) noexcept
