cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Windows:
    cdef Int n
    cdef Cells starts, lengths, heights  # variables; a machine has no heights
    cdef bint backwards
    cdef Int capacity
    cdef Cells earliest, latest, spans, works  # by task, as they were
    cdef Cells by_start
    cdef Cells members  # whether each task may be chosen
    cdef Cells chosen
    cdef Int count, work  # of the chosen tasks
    cdef Value opening  # none of them starts before it

    cdef void measure(self, Past past, Int capacity, bint backwards) noexcept
    cdef Value deadline(self, Int task) noexcept
    cdef bint cite_overload(self, Past past, Value deadline) except -1
    cdef bint cite_any_overload(self, Past past) except -1
    cdef bint cite_precedences(self, Past past, Int task) except -1
    cdef bint cite_edge(self, Past past, Int task) except -1
    cdef bint _choose_window(self, Value deadline, Int extra) noexcept
    cdef bint _choose_predecessors(self, Int task, Value end) noexcept
    cdef bint _choose(self, Value time) noexcept
    cdef Value _cite_window(self, Past past, Int extra) except? -1
    cdef int _cite_predecessors(self, Past past, Int task, Value end) except -1
    cdef int _cite_work(self, Past past, Int task) except -1
    cdef int _cite_from(self, Past past, Int task, Value time) except -1
    cdef int _cite_by(self, Past past, Int task, Value time) except -1
