cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Chooser:
    cdef Network network
    cdef VariableOrder order
    cdef SparseSet candidates
    cdef Cells in_tier  # by variable
    cdef Chooser later  # for the next tier, or None
    cdef Vector ranking
    cdef Cells next_ranked
    cdef Cells culprits
    cdef Int culprit_count, most_culprits
    cdef Var suspect

    cdef Var choose(self) except -2
    cdef void refuted(self, Var x) noexcept
    cdef restarted(self)
    cdef Var _culprit(self) noexcept

cdef list tiers_of(Network network)
