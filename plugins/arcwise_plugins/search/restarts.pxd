cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Restarts:
    cdef readonly str policy
    cdef readonly Int count  # how many there have been
    cdef Int cutoff, run, failures_left
    cdef double growth, allowance

    cpdef failed(self)
    cpdef bint is_due(self) noexcept
    cpdef restarted(self)
    cpdef start_over(self)
    cpdef stop(self)
    cdef _next_run(self)
