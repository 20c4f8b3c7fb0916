from arcwise.engine.bits cimport *
from arcwise.engine.domains cimport Domains

cdef class Relations(Domains):
    cdef ArcPtr arcs
    cdef readonly Int arc_count  # inactive arcs included; an arc keeps its number for good

    cdef Int _arc_room
    cdef bint _building
    cdef int* _arc_grid
    cdef dict _arc_table, _universal
    cdef list _matrices

    cpdef Arc arc_between(self, Var x, Var y) except -2
    cpdef Arc connect(self, Var x, Var y) except -1
    cpdef bint compatible(self, Var x, Value v, Var y, Value w) except -1
    cpdef bint forbid(self, Var x, Value v, Var y, Value w) except -1
    cdef relate(self, Var x, Var y, bytes rows, bytes columns)
    cdef bint forbid_pair(self, Arc arc, Position a, Position b) except -1
    cdef bint keep_supports(self, Arc arc, Position a, Words kept) except -1

    cdef Arc _add_edge(self, Var x, Var y, bytes rows, bytes columns) except -1
    cdef _activate(self, Arc arc)
    cdef Arc _known_arc(self, Var x, Var y) except -2
    cdef int _drop_pairs(self, Arc arc, Position a, Int w, Word gone) except -1
    cdef bint _relation_changed(self, Arc arc) except -1
    cdef bytes _all_pairs(self, Var x, Var y)
