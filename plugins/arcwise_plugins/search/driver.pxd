from arcwise.compiled cimport *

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

    cdef start(self)
    cdef bint advance(self) except -1
    cdef enter(self, Var x)
    cdef bint consistent(self, Var x)
    cdef Int step_back(self, Var x)
    cdef Int future_count(self, Checker checker) noexcept
    cdef _descend(self)
    cdef bint _next_value(self, Var x) except -1
