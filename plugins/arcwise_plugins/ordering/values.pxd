from arcwise.compiled cimport *

cdef class ScoredValues(ValueOrder):
    cdef bint static
    cdef Network network
    cdef Int scored  # how many variables have their scores stored
    cdef Cells first_score  # by variable
    cdef double* scores

    cpdef setup(self, Network network)
    cpdef Value select(self, Network network, Var x)
    cdef double score(self, Var x, Position a)
