from arcwise.engine.bits cimport *
from arcwise.engine.checker cimport Checker
from arcwise.engine.relations cimport Relations

cdef class Constraints(Relations):
    cdef readonly object constraints  # a list of those that are not merged into a relation

    cdef list _checkers, _constraints_on
    cdef Cells _confirmed

    cpdef list constraints_on(self, Var x)
    cpdef Checker checker(self, Int number)
    cpdef list solution(self)
    cpdef confirm(self)
    cdef _drop_constraints(self, Int count)

    cdef inline list constraint_numbers(self, Var x):
        # `constraints_on` without the copy.
        return self._constraints_on[x] if x < self.variable_count else []
