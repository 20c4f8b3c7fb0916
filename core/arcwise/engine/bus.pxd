cimport cython
from arcwise.engine.bits cimport Arc, Cells, DomainPtr, Int, Value, Var, Word

cdef enum:
    PRIORITIES = 32

cdef struct Slot:  # one posted propagator
    void* subscriber
    Slot* next
    Int entailed
    int priority
    bint queued
    bint idempotent
    bint informed
    Int number
    Cells scope
    Int arity

ctypedef Slot* SlotPtr

cdef struct Watch:
    SlotPtr slot
    int events
    int tag

ctypedef Watch* WatchPtr

cdef struct Watchers:
    WatchPtr items
    Int count
    Int room

ctypedef Watchers* WatchersPtr

cdef class Subscriber:
    cpdef domain_changed(self, Int tag)
    cpdef value_removed(self, Var x, Value value)
    cpdef relation_changed(self, Var x, Var y)
    cpdef pair_removed(self, Var x, Value v, Var y, Value w)
    cpdef edge_added(self, Var x, Var y)
    cpdef abandon(self)

@cython.final
cdef class Bus:
    cdef WatchersPtr by_variable
    cdef Int variable_room
    cdef Watchers on_relations
    cdef SlotPtr heads[PRIORITIES]
    cdef SlotPtr tails[PRIORITIES]
    cdef Word waiting
    cdef Int ceiling
    cdef SlotPtr running
    cdef bint wants_values, wants_pairs
    cdef object announcer

    cdef reserve(self, Int variables)
    cdef watch(self, WatchersPtr watchers, SlotPtr slot, int events, int tag)
    cdef retract(self, Int first_number)
    cdef int domain_changed(self, Var x, int events) except -1
    cdef int values_removed(self, Var x, DomainPtr domain, Int w, Word gone) except -1
    cdef int relation_changed(self, Var x, Var y, bint added) except -1
    cdef int pair_removed(self, Var x, Value v, Var y, Value w) except -1
    cdef SlotPtr take(self, Int ceiling) noexcept
    cdef int flush(self, Int ceiling) except -1

    cdef inline bint hears(self, SlotPtr slot) noexcept:
        return not (
            slot.entailed
            or slot.priority >= self.ceiling
            or (slot == self.running and slot.idempotent)
        )

    cdef inline void schedule(self, SlotPtr slot) noexcept:
        if slot.queued:
            return
        slot.queued, slot.next = True, NULL
        if self.heads[slot.priority] == NULL:
            self.heads[slot.priority] = slot
            self.waiting |= (<Word>1) << slot.priority
        else:
            self.tails[slot.priority].next = slot
        self.tails[slot.priority] = slot
