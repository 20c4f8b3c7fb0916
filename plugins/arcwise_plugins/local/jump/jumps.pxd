cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.domains cimport Domains
from arcwise_plugins.local.jump.nodes cimport Nodes, Reals
from arcwise_plugins.local.jump.state cimport State

@cython.final
cdef class Jumps:
    # The jump that was found last:
    cdef Value value
    cdef Var partner  # takes the value that the variable leaves, or -1
    cdef double price

    cdef State _state
    cdef Domains _domains
    cdef Nodes _nodes
    cdef Meter _stats
    cdef Var _x
    cdef Int _ties, _swapping
    cdef Reals _breakpoints, _rises, _flips
    cdef list _memory

    cdef int find(self, Var x, Value wish) except -1
    cdef int _try(self, Value value) except -1
    cdef int _offer(self, Value value, Var partner, double price) except -1
    cdef int _try_step(self, double step) except -1
    cdef int _try_breakpoints(self) except -1
    cdef double _lowest_point(self, double slope, Int count) except? -1
    cdef int _try_samples(self) except -1
