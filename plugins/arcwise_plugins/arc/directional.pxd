from arcwise.compiled cimport *
from arcwise_plugins.arc.queue cimport Queue

cdef class Directional(Propagator):
    cdef Network network
    cdef object options
    cdef Cells order, rank, due
    cdef Int last_due

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef domain_changed(self, Int tag)
    cpdef relation_changed(self, Var x, Var y)
    cpdef abandon(self)
    cdef bint process(self, Var k)
