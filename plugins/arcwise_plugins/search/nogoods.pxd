from arcwise.compiled cimport *

cdef struct Decision:
    Var x
    Int op
    Value value

ctypedef Decision* Decisions

cdef class Nogoods(Propagator):
    cdef Network network
    cdef bint splits
    cdef Vector decisions  # three cells each; a nogood's first two are the watched ones
    cdef Cells watching  # by variable: the address of its lists of watches, or 0
    cdef Vector changed
    cdef Vector culprits

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef domain_changed(self, Int tag)
    cpdef abandon(self)
    cdef bint record(self, Decisions nogood, Int length) except -1
    cdef bint _visit(self, VectorPtr watches) except -1
    cdef _watch(self, Decisions nogood, Int start, Int length, Int side)
