from arcwise.compiled cimport *
from arcwise_plugins.local.jump.graph cimport Graph

cdef class Measure:
    cdef Meter stats
    cdef Int node, arity
    cdef Int work  # done since the search last took it
    cdef Cells values  # by place
    cdef list memory

    cdef int assign(self, Int place, Value value) except -1
    cdef Int measure(self) except? -1
    cdef bint blames(self, Int place) except -1
    cdef Value suggest(self, Int place) except? -1
    cdef Int holder(self, Value value) noexcept
