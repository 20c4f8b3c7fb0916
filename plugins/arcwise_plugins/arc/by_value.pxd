from arcwise.compiled cimport *
from arcwise_plugins.arc.queue cimport Queue

cdef class ByValue(Propagator):
    cdef Network network
    cdef Queue stale
    cdef Vector deleted
    cdef Int done

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef value_removed(self, Var x, Value value)
    cpdef relation_changed(self, Var x, Var y)
    cpdef edge_added(self, Var x, Var y)
    cpdef abandon(self)
    cdef bint initialise(self, Arc arc)
    cdef bint withdraw(self, Arc arc, Position b)
    cdef bint delete(self, Var x, Position a)
    cdef note_deletion(self, Var x, Position a)
