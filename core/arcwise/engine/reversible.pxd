cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.levels cimport Levels
from arcwise.engine.trail cimport Arena, Trail

cdef class Trailed:
    cdef Trail trail
    cdef Arena arena
    cdef Cells cells
    cdef Int capacity

    cdef _require_made(self)
    cdef _write(self, Int i, Int value)
    cdef _require(self, Int i)

@cython.final
cdef class SparseSet(Trailed):
    cdef Cells members  # the first cells[0] of them are in the set
    cdef Cells places
    cdef bint _read_only

    cdef SparseSet _view(self)

    cdef inline Int size(self) noexcept:
        return self.cells[0]

    cdef inline bint has(self, Int member) noexcept:
        return self.places[member] < self.cells[0]

    cdef inline void drop(self, Int member) noexcept:
        # The last member takes its place, so a loop that drops must run backwards.
        cdef Int last = self.cells[0] - 1, place = self.places[member]
        cdef Int moved = self.members[last]
        self.members[place], self.places[moved] = moved, place
        self.members[last], self.places[member] = member, last
        self.trail.write(self.cells, last)

cdef SparseSet sparse_set_of(Levels network, members)
