cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.local.table cimport ConflictTable

@cython.final
cdef class Choices:
    cdef Network network
    cdef ConflictTable table
    cdef Int sample

    cdef Int count(self, Var x) noexcept
    cdef Value after(self, Var x, Value previous) except? -1
    cdef Value random(self, Var x) except? -1
    cdef Value _guess(self, Var x) except? -1
