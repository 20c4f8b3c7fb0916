cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.graph cimport Graph
from arcwise_plugins.local.jump.measures cimport Measure
from arcwise_plugins.local.jump.nodes cimport Nodes

@cython.final
cdef class State:
    cdef Graph graph
    cdef Nodes nodes
    cdef bint is_torn  # an exception cut a move short, so all must be recomputed
    cdef Int work  # done since the search last took it
    cdef Cells first_use, users, use_factors  # the inputs reversed; a measure's factor is a place
    cdef Cells is_flat  # by variable: whether it feeds nothing but the totals of roots
    cdef Cells violated  # the roots whose value is positive
    cdef Int violated_count
    cdef Cells touched  # the nodes that the last move reached
    cdef Int touched_count

    cdef Cells _slots, _heap, _told
    cdef Int _heap_size, _told_count
    cdef list _memory

    cdef int recompute(self) except -1
    cdef double price(self, Var x, Value value) except? -1
    cdef void begin(self) noexcept
    cdef int change(self, Int node, Value value) except -1
    cdef double propagate(self) except? -1
    cdef int undo(self) except -1
    cdef void commit(self) noexcept
    cdef void file(self, Int root) noexcept
    cdef Measure measure(self, Int node)
    cdef Int _evaluate(self, Int number) except? -1
    cdef void _touch(self, Int number) noexcept
    cdef Int _pop(self) noexcept
