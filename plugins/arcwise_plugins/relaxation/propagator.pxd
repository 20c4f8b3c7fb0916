cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.relaxation.implied cimport ImpliedSums
from arcwise_plugins.relaxation.matrix cimport Matrix
from arcwise_plugins.relaxation.simplex cimport Simplex

cdef class Relaxation(Propagator):
    cdef Network network
    cdef Matrix matrix
    cdef Simplex simplex
    cdef ImpliedSums sums
    cdef object cliques  # None without cuts
    cdef list separators
    cdef list root_bounds  # before each round of cuts
    cdef bint makes_cuts, is_awake, is_steered
    cdef Int failures
    cdef Int all_failures  # of the whole search, when it last woke or went to sleep
    cdef Int fruitless, to_skip  # solves, and calls

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
    cdef bint cut_root(self) except -1
    cdef bint _solve(self, Int iterations) except -1
    cdef bint _add_violated(self) except -1
    cdef list _violated_cuts(self, cuts)
