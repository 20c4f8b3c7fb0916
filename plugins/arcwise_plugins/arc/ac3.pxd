from arcwise.compiled cimport *
from arcwise_plugins.arc.queue cimport Queue

cdef class AC3(Propagator):
    cdef Network network
    cdef Queue queue

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef bint revise(self, Arc arc)
    cpdef domain_changed(self, Int tag)
    cpdef relation_changed(self, Var x, Var y)
    cpdef abandon(self)
    cdef queue_arcs_into(self, Var x, Arc skipped)
    cdef bint drop_unsupported(self, Arc arc)
