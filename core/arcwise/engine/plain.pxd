from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport Subscriber
from arcwise.engine.levels cimport Levels
from arcwise.engine.past cimport Past

cdef class PlainPropagator(Subscriber):
    cdef object plugin
    cdef Levels network

    cdef subscribe(self)
    cdef bint explain(self, Past past, Literal atom, Int note) except -1
    cdef bint propagate(self) except -1
    cdef tell(self, str callback, tuple details)
    cpdef domain_changed(self, Int tag)
    cpdef value_removed(self, Var x, Value value)
    cpdef relation_changed(self, Var x, Var y)
    cpdef pair_removed(self, Var x, Value v, Var y, Value w)
    cpdef edge_added(self, Var x, Var y)
    cpdef abandon(self)
