from arcwise.compiled cimport *
from arcwise_plugins.search.bound cimport Bound

cdef class Search:
    cdef Network network
    cdef object options

    cdef start(self)
    cdef bint advance(self) except -1

cdef class DepthFirst(Search):
    cdef VariableOrder variables
    cdef ValueOrder values
    cdef SparseSet future
    cdef Cells ranking
    cdef Cells path  # the variable at each level
    cdef Cells level_of
    cdef Cells assignment  # by variable
    cdef Int level
    cdef Int solved_level  # the deepest level whose variable has taken part in a solution
    cdef Bound bound  # None without an objective

    cdef start(self)
    cdef bint advance(self) except -1
    cdef enter(self, Var x)
    cdef bint consistent(self, Var x)
    cdef Int step_back(self, Var x)
    cdef cut_off(self)
    cdef require_static_order(self, str name, str reason)
    cdef Int future_count(self, Checker checker) noexcept
    cdef _descend(self)
    cdef bint _next_value(self, Var x) except -1
    cdef bint _within_bound(self, Var x, bint complete) except -1
