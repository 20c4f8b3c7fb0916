cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Test:
    cdef Int arity
    cdef Cells scope
    cdef Checker checker
    cdef Words forbidden
    cdef Cells count
    cdef object unpublished

@cython.final
cdef class Tuples:
    cdef Network network
    cdef list tests_on, due, tables
    cdef dict by_scope
    cdef Cells ranks, rank_starts, sizes, level, positions, values, chosen, due_starts
    cdef Words candidates
    cdef Int row_words, length, candidate_rows

    cpdef list linked(self, Var y, object rank=*)
    cdef bint revise(self, object scope, Var y)
    cdef publish(self)
    cdef _add_test(self, Test test)
    cdef _plan(self, object scope, Var y)
    cdef int _open(self, Int level) except -1
    cdef bint _advance(self, Int level) except -1
    cdef bint _next_dead_end(self, Int level) except -1
    cdef Int _index(self, Test table) noexcept
    cdef Test _table(self, object scope)
