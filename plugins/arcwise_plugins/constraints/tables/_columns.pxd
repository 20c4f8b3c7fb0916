cimport cython
from arcwise.compiled cimport *

cdef struct Listed:  # a value that occurs in a column
    Int code
    Position position
    Int residue

ctypedef Listed* ListedPtr

cdef struct Column:
    Var x
    ListedPtr listed  # the first `live` of them are in the domain
    Int live
    Int size  # of the domain when `live` was right; -1 at first
    Cells values  # by code
    Int count  # of codes; the next one is the star's
    Int first  # the codes of all earlier columns, stars included

ctypedef Column* ColumnPtr

@cython.final
cdef class Encoding:
    cdef readonly Int arity, rows, words, code_count
    cdef readonly object masks
    cdef list values
    cdef object memory
    cdef int* codes
    cdef Cells starred

    cdef _encode_column(self, Int j, Cells cells, symbols)
    cdef Words supports(self) except NULL

cdef class TableFilter(Propagator):
    cdef object variables
    cdef Encoding encoding
    cdef Int arity
    cdef ColumnPtr columns
    cdef Words kept

    @cython.final
    cdef Int catch_up(self, Network network, ColumnPtr column) except -1
    @cython.final
    cdef bint keep_first(self, Network network, ColumnPtr column, Int live) except -1

cdef inline void set_aside(ColumnPtr column, Int i, Int last) noexcept:
    column.listed[i], column.listed[last] = column.listed[last], column.listed[i]
