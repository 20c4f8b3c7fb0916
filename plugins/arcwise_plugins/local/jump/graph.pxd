cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.jump.domains cimport Domains
from arcwise_plugins.local.jump.nodes cimport Nodes

@cython.final
cdef class Graph:
    cdef Network network
    cdef Domains domains
    cdef Nodes nodes  # the variables first; it moves as it grows
    cdef Int size, variable_count, passes
    cdef Int goal  # the root that demands a better objective, or -1
    cdef Vector inputs, factors, entries, roots
    cdef Vector order  # the variables and the nodes that matter, each after its inputs
    cdef list measures

    cdef Int _room, _constant
    cdef Vector _pending
    cdef dict _constants

    cdef Int add(self, int kind, Int low, Int high) except -1
    cdef int feed(self, Int node, Int source, Int factor) except -1
    cdef Int constant(self, value) except -1
    cdef int begin(self, Int constant) except -1
    cdef int term(self, Int node, Int factor) except -1
    cdef Int end(self, int kind, bint flatten=*) except -1
    cdef Int total(self, int kind, bint flatten) except -1
    cdef Int pair(self, int kind, Int left, Int right, Int constant) except -1
    cdef Int restate(self, int kind, Int node, Int sign, Int shift) except -1
    cdef Int operation(self, int kind, list operands, Int low, Int high) except -1
    cdef int require(self, Int violation) except -1
    cdef int _gather(self, Int node, bint flatten) except -1
