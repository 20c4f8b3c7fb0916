cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Domains:
    cdef Meter stats
    cdef Cells sizes
    cdef Cells _first  # by variable: its first run
    cdef Vector _lows, _highs  # by run
    cdef list _memory

    cdef bint has_holes(self, Var x) noexcept
    cdef Value at_most(self, Var x, Value value) noexcept
    cdef Value after(self, Var x, Value value) noexcept
    cdef Value random(self, Var x) except? -1
    cdef Int _run(self, Var x, Value value) noexcept
