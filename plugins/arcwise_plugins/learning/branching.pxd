cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.learning.activity cimport Activity
from arcwise_plugins.learning.analysis cimport Analysis
from arcwise_plugins.search.chooser cimport Chooser
from arcwise_plugins.search.phases cimport SavedValues

@cython.final
cdef class Branching:
    cdef Network network
    cdef Activity activity  # or None
    cdef list turns  # one for each run, in rotation: a Chooser, or None for activity
    cdef Chooser guide  # this run's
    cdef ValueOrder values
    cdef SavedValues saved
    cdef Analysis analysis
    cdef Int known_count  # the variables that the orders know; tactics may add more
    cdef Cells halved  # by variable: whether its annotation asks for that
    cdef bint halves_wide
    cdef Int runs
    cdef bint is_plain, saves, follows_solution

    cdef Literal choose(self) except *
    cdef failed(self)
    cdef void learned(self, VectorPtr involved) noexcept
    cdef void leaving(self, Int first) noexcept
    cdef restarted(self, bint is_plain)
    cdef Var _open_late_variable(self) noexcept
    cdef solved(self)
