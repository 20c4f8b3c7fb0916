cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.graph cimport Graph
from arcwise_plugins.local.jump.state cimport State

@cython.final
cdef class Goal:
    cdef object to_beat  # the loss that a solution must be below, or None
    cdef object sign  # of the objective in the loss
    cdef Graph _graph
    cdef object _term, _low, _high, _allowed

    cdef loss(self)
    cdef bint is_out_of_reach(self) except -1
    cdef int demand(self, State state, loss) except -1
