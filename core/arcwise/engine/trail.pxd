cimport cython
from arcwise.engine.bits cimport Cells, Int, Word, Words
from arcwise.engine.meter cimport Meter

cdef struct Entry:
    Cells cell
    Int old

ctypedef Entry* Entries

cdef void* resize(void* memory, Int old_bytes, Int new_bytes) except NULL

@cython.final
cdef class Trail:
    cdef Entries entries
    cdef Cells marks
    cdef Int length, room, depth, depth_room, epoch
    cdef bint exhausted

    cdef int push(self) except -1
    cdef int pop(self) except -1
    cdef void* move(self, void* memory, Int old_bytes, Int new_bytes) except NULL
    cdef void _relocate(self, void* source, void* target, Int size) noexcept
    cdef void _grow(self) noexcept

    cdef inline void save(self, Cells cell) noexcept:
        if self.depth:
            if self.length == self.room:
                self._grow()
            self.entries[self.length] = Entry(cell, cell[0])
            self.length += 1

    cdef inline void write(self, Cells cell, Int value) noexcept:
        self.save(cell)
        cell[0] = value

    cdef inline void write_word(self, Words word, Word value) noexcept:
        self.write(<Cells>word, <Int>value)

@cython.final
cdef class Arena:
    cdef Meter meter
    cdef object limits
    cdef Int limit, taken
    cdef Cells last
    cdef bint closed

    cdef Cells allocate(self, Int count) except NULL
