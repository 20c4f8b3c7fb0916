cimport cython
from arcwise.engine.bits cimport Cells, DomainPtr, Int, Value, Var, Word, bit, lowest_bit

cdef enum:
    PRIORITIES = 32

cdef struct Slot:  # one posted propagator
    void* subscriber
    Slot* next
    Int entailed
    int priority
    int queued
    bint idempotent
    bint informed
    bint plain  # the subscriber stands in for a propagator written in Python
    char explains  # these two are set only under a journal, and at its root
    char local
    Int alive  # until the level where it was posted is popped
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
    WatchPtr items  # those for any removal, then those for bounds, then those for fixing
    int ends[3]  # of the three groups
    int room
    SlotPtr leader  # the first watcher, if it is idempotent
    int events  # all that are watched for
    int others_events  # those that any but the leader watches for

ctypedef Watchers* WatchersPtr

cdef class Plugin:
    cdef object _attachment

cdef class Subscriber(Plugin):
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
    cdef SlotPtr* tails[PRIORITIES]  # where each queue's next slot is to be linked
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
    cdef void schedule(self, SlotPtr slot) noexcept
    cdef int flush(self, Int ceiling) except -1

    cdef inline bint is_watched(self, Var x, int events) noexcept:
        cdef WatchersPtr watchers = self.by_variable + x
        if watchers.leader == self.running:
            return (events & watchers.others_events) != 0
        return (events & watchers.events) != 0

    cdef inline SlotPtr take(self, Int ceiling) noexcept:
        # The next propagator to run among the priorities below `ceiling`, or NULL.
        cdef Word eligible = self.waiting & (bit(ceiling) - 1)
        if not eligible:
            return NULL
        cdef Int priority = lowest_bit(eligible)
        cdef SlotPtr slot = self.heads[priority]
        self.heads[priority], slot.queued = slot.next, False
        if self.tails[priority] == &slot.next:
            self.tails[priority] = self.heads + priority
            self.waiting &= ~bit(priority)
        return slot
