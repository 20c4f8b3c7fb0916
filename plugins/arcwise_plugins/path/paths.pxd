from arcwise.compiled cimport *

cdef Words scratch_row(Network network) except NULL
cdef bint revise_path(Network network, Var i, Var k, Var j, Words row) except -1
