from arcwise.engine.bits cimport *
from arcwise.engine.constraints cimport Constraints

cdef enum:  # what borrowed code may do with the network
    EXTEND = 1  # add variables too
    NARROW = 0
    PROBE = -1  # change it only on levels of its own
    READ = -2

cdef struct Loan:  # how things stood when the network was lent
    Int lock
    Int floor
    Int depth
    Int scopes
    bint sealed

cdef class Levels(Constraints):
    cdef Int _floor  # the depth below which the code that has the network may not pop
    cdef bint _sealed  # a running search or propagator has sized its tables: no new variables
    cdef Int _interrupted  # an error cut a change short on this level
    cdef Int _calls  # how many calls into Python are under way
    cdef tuple _callback  # the value or the pair whose removal Python is being told of
    cdef set _tags  # collects what a compiled propagator watches, if Python drives it
    cdef list _scopes, _posted
    cdef object _poster

    cpdef push(self)
    cpdef pop(self)
    cpdef bint decide(self, Var x, int op, Value value) except -1
    cpdef bint refute(self, Var x, int op, Value value) except -1
    cdef _undo_level(self)
    cdef bint _unwind(self, Int scopes, Int depth) except -1
    cdef _require_sound(self)

    cdef inline Loan _lend(self, Int lock) noexcept:
        cdef Loan loan = Loan(
            self._lock, self._floor, self.trail.depth, len(self._scopes), self._sealed
        )
        cdef bint sealed = self._sealed or lock != EXTEND
        self._lock, self._floor, self._sealed = min(lock, self._lock), self.trail.depth, sealed
        return loan

    cdef inline bint _reclaim(self, Loan loan) except -1:
        # False if the borrower left a level or a scope open, which is now closed.
        cdef bint tidy = self.trail.depth == loan.depth and len(self._scopes) == loan.scopes
        if not tidy:
            self._unwind(loan.scopes, loan.depth)
        self._lock, self._floor, self._sealed = loan.lock, loan.floor, loan.sealed
        return tidy

cdef call_lending(Levels network, Int lock, plugin, method, arguments)
