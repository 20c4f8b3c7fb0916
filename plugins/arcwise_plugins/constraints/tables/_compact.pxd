cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.constraints.tables.encoding cimport ColumnPtr, TableFilter

cdef class ValidRows(TableFilter):
    cdef Int words
    cdef Words masks
    cdef Vector versions  # of the valid rows, as a stack: pairs of a word's number and the word
    cdef Int start  # of the current version
    cdef Int limit  # how many words it has; none is empty
    cdef Int epoch  # when it was made
    cdef Cells chosen  # scratch: where some masks begin

    cpdef subscribe(self, Network network)
    @cython.final
    cdef bint update(self, Network network, Int j) except -1
    @cython.final
    cdef bint intersect(self, Network network, Int count, bint complement) except -1

    cdef inline Words valid(self) noexcept:
        return <Words>(self.versions.items + self.start)

    cdef inline Words mask(self, ColumnPtr column, Int code) noexcept:
        return self.masks + (column.first + code) * self.words

    cdef inline Int count_rows(self) noexcept:
        cdef Int count = 0, k
        for k in range(self.limit):
            count += count_bits(self.valid()[2 * k + 1])
        return count

cdef class CompactTable(ValidRows):
    cdef Cells residues  # by code: where among the valid words its last support was

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    @cython.final
    cdef bint filter(self, Network network, Int j) except -1

cdef inline int reserve(Network network, VectorPtr stack, Int cells) except -1:
    while stack.room < cells:
        stack.size = stack.room
        network.append(stack, 0)
    return 0
