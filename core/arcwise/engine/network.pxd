cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport SlotPtr, Subscriber
from arcwise.engine.checker cimport Checker
from arcwise.engine.relations cimport Relations

@cython.final
cdef class Network(Relations):
    cdef readonly object problem
    cdef readonly list constraints  # those that are not merged into a relation
    cdef public object best  # the objective value to beat, or None
    cdef public object incumbent  # the values of the best assignment so far, or None
    cdef Arc revising  # the arc under revision, or -1: after a failure, the one to blame
    cdef Cells suspects  # after a failure, the variables of the constraint to blame
    cdef Int suspect_count

    cdef SlotPtr _posting
    cdef list _posted, _checkers, _constraints_on
    cdef Cells _confirmed
    cdef object _poster
    cdef object __weakref__

    cpdef watch(self, Var x, int on=*, int tag=*)
    cpdef bint propagate(self) except -1
    cpdef entail(self)
    cpdef Int watcher_count(self, Var x) except -1
    cpdef push(self)
    cpdef pop(self)
    cpdef bint decide(self, Var x, int op, Value value) except -1
    cpdef bint refute(self, Var x, int op, Value value) except -1
    cpdef bint apply(self, Var x, int op, Value value) except -1
    cpdef list constraints_on(self, Var x)
    cpdef Checker checker(self, Int number)
    cpdef list solution(self)
    cpdef confirm(self)
    cdef int _announce_revision(self, Var i, Var k, Var j) except -1
    cdef SlotPtr _subscribing(self) except NULL

    cdef inline int note_revision(self, Arc arc) except -1:
        # Call before revising the source of an arc against its target.
        self.revising = arc
        self.stats.revisions += 1
        if self._bus.announcer is not None:
            self._announce_revision(self.arcs[arc].source, -1, self.arcs[arc].target)
        return self.stats.tick(10)

    cdef inline int note_path(self, Var i, Var k, Var j) except -1:
        # Call before revising the relation of i and j through k.
        self.stats.revisions += 1
        if self._bus.announcer is not None:
            self._announce_revision(i, k, j)
        return self.stats.tick(10)

    cdef inline void blame(self, Cells variables, Int count) noexcept:
        # For a propagator of many constraints: name the one that is about to fail.
        self.suspects, self.suspect_count = variables, count

cdef class Propagator(Subscriber):
    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
