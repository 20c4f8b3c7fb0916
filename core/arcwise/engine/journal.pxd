cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport Bus, SlotPtr
from arcwise.engine.cause cimport Cause
from arcwise.engine.trail cimport Trail

cdef enum:  # how a change came about
    REQUESTED = 0  # its atom was asked for
    BY_VALUE = 1  # a bound that stands for all the values that were removed beyond it
    IMPLIED = 2  # by the variable's earlier changes: a bound skipped holes, or met the other
    GAP = 3  # a wide domain lost `atom.value` to `note`, for which there is no atom

cdef enum:  # in place of the number of a change
    AT_ROOT = -1
    NOT_YET = -2

cdef struct Change:
    Literal atom
    Value low  # the variable's bounds after it
    Value high
    Int note  # what the propagator gave to `because`
    SlotPtr slot  # the propagator at work, or NULL
    int arc  # the arc under revision, or -1
    int kind
    int level  # 1 for the first below the root
    int previous  # the same variable's change before it, or AT_ROOT

ctypedef Change* ChangePtr

cdef struct History:  # of one variable
    Int latest  # its last change, or AT_ROOT
    Value low  # its bounds at the root
    Value high
    int* removals  # by position: 1 + the change that removed it, which may be stale; or AT_ROOT

ctypedef History* HistoryPtr

@cython.final
cdef class Journal:
    cdef ChangePtr changes
    cdef Int length
    cdef HistoryPtr histories
    cdef Int root  # the depth of the trail at which changes are facts
    cdef Change failure  # who failed, and the atom that was refused them; its x is -1 if none
    cdef Int failed_at  # the length then

    cdef Int _room, _variable_room
    cdef Cause _cause
    cdef Bus _bus
    cdef Trail _trail
    cdef object _limits

    cdef Int removal(self, Var x, DomainPtr domain, Value value) noexcept
    cdef int _follow(self, Var x, DomainPtr domain) except -1
    cdef int _request(self, Var x, DomainPtr domain, Int op, Value value, int kind) except -1
    cdef int _keep(self, Var x, DomainPtr domain, Words kept) except -1
    cdef int _settle(self, Var x, DomainPtr domain, Value low, Value high) except -1
    cdef void _fail(self) noexcept
    cdef void _cut(self) noexcept
    cdef ChangePtr _append(self, Literal atom, int kind) except NULL
    cdef int _note_removal(self, Var x, DomainPtr domain, Position a, Int mark) except -1
