from arcwise.engine.bits cimport *
from arcwise.engine.domains cimport Domains

cdef class Checker:
    cdef readonly object constraint
    cdef readonly Int arity
    cdef Cells scope  # the constraint's distinct variables
    cdef Cells values  # the tuple to test, one value per variable of the scope

    cdef Domains _network
    cdef bint _direct

    cdef bint holds(self) except -1
    cdef bint holds_in(self, Cells assignment) except -1
    cdef int tabulate(self, Words rows) except -1
    cdef bint evaluate(self) except -1

cdef Checker make_checker(Domains network, constraint)
