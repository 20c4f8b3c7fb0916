cimport cython
from arcwise.compiled cimport *

@cython.final
cdef class Queue:
    cdef Network network
    cdef Cells ring  # `size` items from `head` on; `room` is a power of two
    cdef Int room, head, size
    cdef Words queued  # a bit for each item below `limit`
    cdef Int limit

    cdef reserve(self, Int limit)
    cdef _grow(self)

    cdef inline int push(self, Int item) except -1:
        if item >= self.limit:
            self.reserve(2 * item + 1)
        if not has_bit(self.queued, item):
            if self.size == self.room:
                self._grow()
            set_bit(self.queued, item)
            self.ring[(self.head + self.size) & (self.room - 1)] = item
            self.size += 1
        return 0

    cdef inline Cells at(self, Int i) noexcept:
        # The place of the i-th item, which may be swapped with another.
        return self.ring + ((self.head + i) & (self.room - 1))

    cdef inline Int pop(self) noexcept:
        cdef Int item = self.ring[self.head]
        self.head, self.size = (self.head + 1) & (self.room - 1), self.size - 1
        clear_bit(self.queued, item)
        return item

    cdef inline void clear(self) noexcept:
        while self.size:
            self.pop()
