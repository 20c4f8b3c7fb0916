cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.graph cimport Graph
from arcwise_plugins.local.jump.state cimport State

@cython.final
cdef class Promising:
    cdef Cells members
    cdef Int count
    cdef Cells wishes  # by variable: the value that a violated constraint last asked of it

    cdef State _state
    cdef Graph _graph
    cdef Meter _stats
    cdef Cells _is_member, _waiting, _steps
    cdef Int _waiting_count
    cdef list _memory

    cdef void add(self, Var x) noexcept
    cdef void clear(self) noexcept
    cdef Var take(self) except -1
    cdef int blame(self, Int root, Int most) except -1
    cdef int _pass_down(self, Int number, Int step, Int most) except -1
    cdef bint _ask(self, Int number, Int step) noexcept
