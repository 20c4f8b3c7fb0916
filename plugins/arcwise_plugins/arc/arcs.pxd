from arcwise.compiled cimport *

cdef bint revise(Network network, Arc arc) except -1

cdef class Queue:
    cdef Network network
    cdef Cells ring, queued
    cdef Int room, head, size

    cdef int push(self, Int item) except -1
    cdef Int pop(self) noexcept
    cdef clear(self)
    cdef _grow(self, Int room)
