from arcwise.compiled cimport *
from arcwise_plugins.search.driver cimport DepthFirst

cdef class ForwardChecking(DepthFirst):
    cdef start(self)
    cdef bint advance(self) except -1
    cdef bint consistent(self, Var x)
    cdef filtered(self, Var y, Int constraint, bint failed)
    cdef bint filter_arc(self, Arc arc) except -1
    cdef bint filter_last(self, Int number) except -1
