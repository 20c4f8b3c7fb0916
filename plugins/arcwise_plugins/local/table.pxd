cimport cython
from arcwise.compiled cimport *

cdef struct Part:  # a constraint that is not a binary relation, or a part of the objective
    void* counter
    Cells scope
    Int arity
    Int count  # its conflicts now
    Int most  # conflicts past this many cost nothing more
    double weight
    double first_weight
    bint hard

ctypedef Part* Parts

@cython.final
cdef class ConflictTable:
    cdef Network network
    cdef Cells values, assigned, movable  # by variable
    cdef Int broken  # hard constraints and relations that are violated
    cdef double conflicts  # the sum of their counts
    cdef double loss  # what the soft parts cost at their first weights
    cdef double cost  # what everything costs at the present weights
    cdef double hard_weight, least_weight
    cdef Cells suspects  # each movable variable that is in conflict, and perhaps others
    cdef Int suspect_count

    cdef Cells _suspected
    cdef Cells _edge_weights
    cdef Cells _first_value, _clashes  # by value: the weights of the relations it would break
    cdef list _counters
    cdef Parts parts
    cdef Cells first_link, link_parts, link_places  # by variable: the parts that it is in

    cdef clear(self)
    cdef double change(self, Var x, Value value) except? -1
    cdef assign(self, Var x, Value value)
    cdef Var random_conflicted(self) except -2
    cdef Int list_conflicted(self) except -1
    cdef raise_weights(self)
    cdef _link(self, list costs)
    cdef _assign_in_relations(self, Var x, Value value)
    cdef _assign_in_part(self, Parts part, Int place, Value value)
    cdef void _add_clashes(self, Arc arc, Words before, Words after, Int weight) noexcept
    cdef Int _clashes_of(self, Var x, Value value) noexcept
    cdef bint _keeps_suspect(self, Int i) except -1
    cdef void _suspect(self, Var x) noexcept
