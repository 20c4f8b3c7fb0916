cimport cython
from arcwise.compiled cimport *

cdef struct Column:
    Var x
    Int size  # of the domain when `live` was right; -1 at first
    Words live  # the codes whose values are in the domain
    Int words
    Cells positions  # by code: where its value is in the domain, or -1; NULL if at the code itself
    Cells values  # by code
    Int count  # of codes; the next one is the star's
    Int first  # the codes of all earlier columns, stars included

ctypedef Column* ColumnPtr

@cython.final
cdef class Encoding:
    cdef readonly Int arity, rows, words, code_count
    cdef readonly object masks, packed
    cdef list values
    cdef object memory
    cdef int* codes
    cdef Cells starred

    cdef _encode_column(self, Int j, Cells cells, symbols)
    cdef Words supports(self) except NULL
    cdef Words signatures(self) except NULL

cdef class TableFilter(Propagator):
    cdef object variables
    cdef Meter stats
    cdef Encoding encoding
    cdef Int arity
    cdef ColumnPtr columns
    cdef Words codes  # scratch: a set of one column's codes
    cdef Words kept
    cdef Cells fates  # scratch for reasons: one for each code of each column

    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
    @cython.final
    cdef int cite_lost(self, Past past, ColumnPtr column, Int code) except -1
    @cython.final
    cdef bint keeps_bounds_only(self, Network network) noexcept
    @cython.final
    cdef int find_present(self, Network network, ColumnPtr column) except -1
    @cython.final
    cdef bint keep_translated(self, Network network, ColumnPtr column) except -1

    cdef inline Words present(self, Network network, ColumnPtr column) except NULL:
        # Of the live codes, those whose values are still in the domain.
        if column.positions == NULL:
            return network.domains[column.x].bits
        self.find_present(network, column)
        return self.codes

    cdef inline void set_live(self, Network network, ColumnPtr column, Words codes) noexcept:
        cdef Int w
        for w in range(column.words):
            network.trail.write_word(column.live + w, codes[w])
        network.trail.write(&column.size, network.domains[column.x].size)

    cdef inline bint keep_codes(self, Network network, ColumnPtr column) except -1:
        # Reduce the domain to the values of `codes`.
        if column.positions == NULL:
            network.keep_positions(column.x, self.codes)
        else:
            self.keep_translated(network, column)
        self.set_live(network, column, self.codes)
        return not network.failed
