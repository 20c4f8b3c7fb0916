cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.relaxation.matrix cimport Matrix

cdef enum:
    UNFINISHED, OPTIMAL, INFEASIBLE

@cython.final
cdef class Simplex:
    cdef Matrix matrix
    cdef object highs, statuses, valid, refused
    cdef Int objective, sign  # its column, or -1; and 1 to minimise it
    cdef Vector columns, rows  # by place
    cdef Vector sent  # by place: the two bounds that the solver has of a column
    cdef Int entry_count, solutions
    cdef bint is_current  # the last solution is still optimal
    cdef list multipliers  # by place, after OPTIMAL or INFEASIBLE

    cdef int send_bounds(self) except -1
    cdef int solve(self, Int iterations) except -1
    cdef add_rows(self, list numbers)
    cdef drop_idle_rows(self, Int patience)
    cdef double bound(self) noexcept
    cdef double gap(self) noexcept
    cdef list inverse_row(self, Int position)
    cdef list basic_columns(self)
    cdef _add_column(self, Int j, list lows, list highs)
    cdef _read_solution(self)
