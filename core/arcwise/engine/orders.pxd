from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport Plugin
from arcwise.engine.network cimport Network
from arcwise.engine.reversible cimport SparseSet

cdef class VariableOrder(Plugin):
    cpdef setup(self, Network network)
    cpdef ranking(self, Network network)
    cpdef Var select(self, Network network, SparseSet candidates)
    cpdef conflict(self, Network network)
    cpdef restarted(self, Network network)

cdef class ValueOrder(Plugin):
    cpdef setup(self, Network network)
    cpdef Value select(self, Network network, Var x)

cpdef VariableOrder variable_order(Network network, spec)
cpdef ValueOrder value_order(Network network, spec)
