cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.domains cimport Domains
from arcwise.engine.journal cimport AT_ROOT, BY_VALUE, GAP, IMPLIED, NOT_YET, REQUESTED
from arcwise.engine.journal cimport Change, ChangePtr, HistoryPtr, Journal

cdef struct Premise:
    Literal atom
    Int change  # the first after which it held

ctypedef Premise* Premises

@cython.final
cdef class Past:
    cdef Int time  # the changes from this one on have not happened yet
    cdef Premises premises
    cdef Int premise_count

    cdef Domains _network
    cdef Journal _journal
    cdef Int _room
    cdef Literal _supposed  # its x is -1 if nothing is
    cdef Value _low, _high  # the bounds that the supposition and the root leave to its variable

    cpdef Value min(self, Var x) except? -1
    cpdef Value max(self, Var x) except? -1
    cpdef bint contains(self, Var x, Value value) except -1
    cdef int truth(self, Literal literal) except -1
    cdef int suppose_not(self, Literal atom) except -1
    cdef int cite(self, Var x, Int op, Value value) except -1
    cdef int cite_holes(self, Var x, Value low, Value high) except -1
    cdef int cite_domain(self, Var x) except -1
    cdef int add_premise(self, Literal atom, Int change) except -1
    cdef Int _hole(self, Var x, Value value) except -3
    cdef Int _first(self, Var x, Int op, Value value) noexcept
    cdef bint _is_supposed(self, Int op, Value value) noexcept
    cdef _require(self, Var x)

    cdef inline void rewind(self, Int time) noexcept:
        self.time, self._supposed.x = time, -1

    cdef inline Int _latest(self, Var x) noexcept:
        cdef Int number = self._journal.histories[x].latest
        while number >= self.time:
            number = self._journal.changes[number].previous
        return number

    cdef inline Value low(self, Var x) noexcept:
        # `min` for compiled code: it trusts x to be a variable.
        cdef Int number = self._latest(x)
        cdef Value low = self.given_low(x)
        return low if number < 0 else max(low, self._journal.changes[number].low)

    cdef inline Value high(self, Var x) noexcept:
        cdef Int number = self._latest(x)
        cdef Value high = self.given_high(x)
        return high if number < 0 else min(high, self._journal.changes[number].high)

    cdef inline bint is_fixed(self, Var x) noexcept:
        return self.low(x) == self.high(x)

    cdef inline Value given_low(self, Var x) noexcept:
        # The bound that needs no premise: the root's, or the supposed one.
        return self._low if x == self._supposed.x else self._journal.histories[x].low

    cdef inline Value given_high(self, Var x) noexcept:
        return self._high if x == self._supposed.x else self._journal.histories[x].high

    cdef inline int cite_low(self, Var x, Value low) except -1:
        return 0 if low <= self.given_low(x) else self.cite(x, ABOVE, low - 1)

    cdef inline int cite_high(self, Var x, Value high) except -1:
        return 0 if high >= self.given_high(x) else self.cite(x, AT_MOST, high)

    cdef inline int cite_value(self, Var x) except -1:
        return self.cite(x, EQUAL, self.low(x))
