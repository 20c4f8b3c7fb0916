cimport cython
from arcwise.compiled cimport *
from arcwise_plugins.arc.queue cimport Queue
from arcwise_plugins.constraints.clauses.atoms cimport Atoms

cdef struct Clause:
    int size
    int used  # the store's `clock` when it was last cited
    int literals[3]  # as many as `size`, by number; the first two are watched

ctypedef Clause* ClausePtr

cdef struct Watch:
    ClausePtr clause
    int blocker  # another of its literals: while that is true, the clause need not be read
    bint binary

ctypedef Watch* WatchPtr

cdef class ClauseStore(Propagator):
    cdef Network network
    cdef Atoms atoms
    cdef Vector watches  # by literal, a Vector of the clauses that watch it
    cdef Queue changed, unwatched  # variables
    cdef Int visited  # how many of the decided literals have had their watchers visited
    cdef Vector units, numbers, culprits
    cdef bint contradiction
    cdef ClausePtr asserting  # a learned clause whose first literal is yet to be made true
    cdef Cells spare  # the unused end of the latest block of clauses
    cdef Int spare_cells
    cdef int clock

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef domain_changed(self, Int tag)
    cpdef abandon(self)
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
    cdef int backjumped(self) except -1
    cdef int detach_emptied(self) except -1
    cdef add_literals(self, Literals literals, Int count)
    cdef Int number(self, Literal literal) except -1
    cdef int attach(self, ClausePtr clause) except -1
    @cython.final
    cdef bint _visit(self, Int falsified) except -1
    @cython.final
    cdef bint _imply(self, Int number, ClausePtr clause) except -1
    cdef bint _fail(self, ClausePtr clause) except -1
    @cython.final
    cdef int _watch(self, Int number, Watch watch) except -1
    cdef ClausePtr _allocate(self, Int size) except NULL
    @cython.final
    cdef void _resume(self) noexcept

    cdef inline VectorPtr watchers(self, Int number) noexcept:
        return <VectorPtr>self.watches.items + number
