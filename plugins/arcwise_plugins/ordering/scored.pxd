from arcwise.compiled cimport *

cdef class Scored(VariableOrder):
    cdef bint static
    cdef Network network

    cpdef setup(self, Network network)
    cpdef ranking(self, Network network)
    cpdef Var select(self, Network network, SparseSet candidates)
    cdef double score(self, Var x, SparseSet candidates)
    cdef Int future_degree(self, Var x, SparseSet candidates) except -1
