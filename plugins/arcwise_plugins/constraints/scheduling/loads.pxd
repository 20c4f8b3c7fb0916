cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Loads:
    cdef Int n
    cdef Cells starts, lengths, heights
    cdef Var capacity
    cdef Int count  # of the compulsory parts
    cdef Cells tasks, begins, ends, sizes  # by part

    cdef bint measure(self, Past past) noexcept
    cdef bint cite_overload(self, Past past) except -1
    cdef bint cite_no_room(self, Past past, Int task) except -1
    cdef Int _load(self, Value time, Int without) noexcept
    cdef Value _cite_load(self, Past past, Value time, Value until, Int without, Int room) except? -1
