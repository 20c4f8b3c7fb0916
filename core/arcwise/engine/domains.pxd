from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport Bus
from arcwise.engine.cause cimport Cause
from arcwise.engine.journal cimport Journal
from arcwise.engine.meter cimport Meter
from arcwise.engine.trail cimport Arena, Trail

cdef class Domains(Cause):
    cdef DomainPtr domains
    cdef Trail trail
    cdef readonly Meter stats
    cdef readonly Int variable_count  # the problem's own
    cdef readonly Int total_count  # with the auxiliaries that propagators added
    cdef readonly Int failed
    cdef readonly object context
    cdef readonly Journal journal  # None unless a learner has opened one

    cdef Bus _bus
    cdef Arena _arena, _root_arena
    cdef Int _room
    cdef DomainPtr _pinned  # a block of domains that a caller further up still points into
    cdef Int _lock  # negative while the code that has the network may only read it
    cdef Word _gone[64]  # by word: what the change under way has removed, if anyone asks
    cdef Word _gone_words
    cdef list _variables, _holes
    cdef dict _numbers, _layouts
    cdef object _codec

    cpdef Int size(self, Var x) except -1
    cpdef Value min(self, Var x) except? -1
    cpdef Value max(self, Var x) except? -1
    cpdef bint is_wide(self, Var x) except -1
    cpdef bint contains(self, Var x, Value value) except -1
    cpdef Value next_value(self, Var x, Value after) except? -1
    cpdef Value previous_value(self, Var x, Value before) except? -1
    cpdef list values(self, Var x)
    cpdef Var number(self, variable) except -1
    cpdef decode(self, Var x, Value code)

    cpdef bint remove(self, Var x, Value value) except -1
    cpdef bint remove_range(self, Var x, Value low, Value high) except -1
    cpdef bint fix(self, Var x, Value value) except -1
    cpdef bint set_min(self, Var x, Value value) except -1
    cpdef bint set_max(self, Var x, Value value) except -1
    cpdef bint apply(self, Var x, int op, Value value) except -1
    cdef bint remove_position(self, Var x, Position a) except -1
    cdef bint keep_positions(self, Var x, Words kept) except -1
    cdef bint keep_word(self, Var x, Word kept) except -1
    cdef bint wipe_out(self, Var x) except -1
    cdef Cells allocate(self, Int count) except NULL

    cdef inline bint has(self, Var x, Value value) except -1:
        # `contains` for inner loops: it trusts x to be a variable.
        cdef DomainPtr domain = self.domains + x
        if value < domain.min or value > domain.max:
            return False
        if domain.bits != NULL and domain.contiguous:
            return has_position(domain, value - domain.values[0])
        return self.contains(x, value)

    cdef inline int truth(self, Literal literal) except -1:
        # FALSE, TRUE or OPEN.
        cdef DomainPtr domain = self.domains + literal.x
        if literal.op >= AT_MOST:
            if domain.max <= literal.value:
                return literal.op == AT_MOST
            return literal.op == ABOVE if domain.min > literal.value else OPEN
        if not self.has(literal.x, literal.value):
            return literal.op == DIFFERENT
        return literal.op == EQUAL if domain.size == 1 else OPEN

    cdef inline int append(self, VectorPtr vector, Int item) except -1:
        # A zeroed vector is empty. Its memory is the scope's, and moves as it grows.
        if vector.size == vector.room:
            self._grow(vector)
        vector.items[vector.size] = item
        vector.size += 1
        return 0

    cdef inline DomainPtr _domain(self, Var x) except NULL:
        if not 0 <= x < self.total_count:
            self._refuse(x)
        return self.domains + x

    cdef inline DomainPtr _writable(self, Var x) except NULL:
        # One comparison tests both the index and the lock.
        if <Word>(x | self._lock) >= <Word>self.total_count:
            self._refuse(x)
        return self.domains + x

    cdef _require_unlocked(self)
    cdef int _tell_values(self, Var x) except -1
    cdef _grow(self, VectorPtr vector)
    cdef Var _add_variable(self, variable, Arena arena) except -1
    cdef _move_domains(self, DomainPtr target, Int room)
    cdef _refuse(self, Var x)
    cdef bint _deny(self, Var x, Int op, Value value, int kind) except -1
    cdef int _record_range(self, Var x, Value low, Value high) except -1
    cdef list _holes_of(self, Var x)
    cdef bint _narrow(self, Var x, Value low, Value high) except -1
    cdef int _clear_positions(self, Var x, Position first, Position end) except -1
