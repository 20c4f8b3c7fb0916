cimport cython
from arcwise.compiled cimport *

cdef struct Column:
    Literal meaning  # a literal; or with an op of -1 a variable; or with an x of -1 neither
    Value root_low
    Value root_high
    Value low  # as `refresh` last found them
    Value high
    double value  # in the last solution
    Int place  # in the solver, or -1
    Int coefficient  # scratch, while rows are added up

cdef struct Entry:
    Int column
    Int coefficient

cdef struct Row:  # the sum of its entries is at most the limit
    Int first
    Int end
    Int limit
    Int is_equation
    double reach  # no partial sum, with the limit, is larger
    double norm
    Int place  # in the solver, or -1
    Int last_binding  # in which solution

ctypedef Column* Columns
ctypedef Entry* Entries
ctypedef Row* RowPtr

@cython.final
cdef class Matrix:
    cdef Network network
    cdef Columns columns
    cdef Int column_count, row_count, root_depth
    cdef Vector entries, rows
    cdef set known

    cdef bint add(self, form, bint is_equation) except -1
    cdef int refresh(self) except -1
    cdef double excess(self, RowPtr row) noexcept
    cdef list violated(self, Int first)
    cdef dict terms(self, Int number)
    cdef list values(self)

    cdef inline RowPtr row(self, Int number) noexcept:
        return <RowPtr>self.rows.items + number

    cdef inline Entries entry(self, Int number) noexcept:
        return <Entries>self.entries.items + number
