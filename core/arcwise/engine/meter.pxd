cimport cython
from arcwise.engine.bits cimport Int, Word

@cython.final
cdef class Meter:
    cdef public Int nodes, checks, revisions, failures, words, propagations, restarts
    cdef public Int pairs_removed, edges_added, nogoods, prunings
    cdef public Int node_limit, memory
    cdef public double deadline
    cdef public object on_progress
    cdef readonly dict extra
    cdef Int fuel, burnt
    cdef object halted  # why the whole run must stop, or None
    cdef double next_progress, next_yield
    cdef Word state

    cpdef poll(self)
    cpdef Int work(self) noexcept
    cpdef Int draw(self, Int count) except -1
    cpdef double uniform(self) noexcept

    cdef inline int tick(self, Int work) except -1:
        # Call in every long loop, with roughly the number of steps done since the last call.
        self.fuel -= work
        if self.fuel < 0:
            self.poll()
        return 0

    cdef inline int count_node(self) except -1:
        if self.nodes >= self.node_limit:
            self._stop_at_node_limit()
        self.nodes += 1
        return self.tick(20)

    cdef _stop_at_node_limit(self)
