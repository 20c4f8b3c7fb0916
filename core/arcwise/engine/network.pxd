cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport SlotPtr, Subscriber
from arcwise.engine.journal cimport ChangePtr
from arcwise.engine.levels cimport Levels
from arcwise.engine.past cimport Past

@cython.final
cdef class Network(Levels):
    cdef readonly object problem
    cdef public object best  # the objective value to beat, or None
    cdef public object incumbent  # the values of the best assignment so far, or None

    cdef public object _on_bound
    cdef SlotPtr _posting
    cdef object __weakref__

    cpdef watch(self, Var x, int on=*, int tag=*)
    cpdef bint propagate(self) except -1
    cpdef entail(self)
    cpdef Int watcher_count(self, Var x) except -1
    cdef bint ask_reason(self, Past past, ChangePtr change, Literal atom) except -1
    cdef bint cite_scope(self, Past past, ChangePtr change) except -1
    cdef int _run(self, Int ceiling) except -1
    cdef int _announce_revision(self, Var i, Var k, Var j) except -1
    cdef SlotPtr _subscribing(self) except NULL
    cdef SlotPtr _slot_of(self, plugin) except? NULL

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

cdef class Propagator(Subscriber):
    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cdef require_subscribed(self)
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
