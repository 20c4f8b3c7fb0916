from arcwise.compiled cimport *

cdef class Counter:
    cpdef clear(self)
    cpdef Int count_if(self, Int place, Value value)
    cpdef assign(self, Int place, Value value)
    cpdef culprits(self, Int place)
    cpdef suggest(self, Int place)
