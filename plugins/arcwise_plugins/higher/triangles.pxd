from arcwise.compiled cimport *

cdef Position extension(Network network, Arc x_to_z, Position a, Arc y_to_z, Position b) except -2
cdef bint extends(Network network, Arc arc, Position a, Position b) except -1
