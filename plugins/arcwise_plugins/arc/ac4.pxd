from arcwise.compiled cimport *
from arcwise_plugins.arc.by_value cimport ByValue

cdef class AC4(ByValue):
    cdef Vector counters, lists

    cpdef subscribe(self, Network network)
    cdef bint initialise(self, Arc arc)
    cdef bint withdraw(self, Arc arc, Position b)
    cdef bint running_out(self, Arc arc, Position a, Int count)
    cdef Cells counters_of(self, Arc arc) except NULL
    cdef Cells lists_of(self, Arc arc) except NULL
