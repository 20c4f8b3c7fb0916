from arcwise.compiled cimport *

cdef class Inequalities(Propagator):
    cdef list inequalities(self, Network network)
    cdef list cases(self, Network network)
    cdef watch_for_cycles(self, Network network, variables)

cdef struct Changes:  # of one variable's bounds, since search last moved
    Int epoch
    Int count

ctypedef Changes* ChangesPtr

cdef class CycleDetector(Propagator):
    cdef Network network
    cdef dict sources  # by variable: the propagators on it
    cdef Int watched  # how many of those variables; each one's tag is its place among them
    cdef bytearray memory
    cdef ChangesPtr changes  # by tag
    cdef Vector culprits
    cdef Int threshold, epoch
    cdef bint due

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef domain_changed(self, Int tag)
    cpdef abandon(self)
    cdef enrol(self, Inequalities source, variables)
