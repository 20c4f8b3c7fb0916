"""Every change to a domain below the root, in order, each as an atom with its cause.

The trail cannot serve a learner, since it saves a variable's bounds once a level. What was asked
for is kept apart from what followed: `x > 4` is one change, and skipping a hole at 5 is another.
A variable of two values has a single change, whatever was asked.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import (
    ABOVE,
    AT_MOST,
    DIFFERENT,
    EQUAL,
    DomainPtr,
    Int,
    Literal,
    Position,
    Value,
    Var,
    Word,
    Words,
    count_bits,
    has_position,
    highest_bit,
    lowest_bit,
    position_of,
)
from cython.cimports.arcwise.engine.bus import Bus
from cython.cimports.arcwise.engine.cause import Cause
from cython.cimports.arcwise.engine.trail import Trail, resize
from cython.cimports.libc.stdlib import free

if not cython.compiled:  # declared in the .pxd
    REQUESTED, BY_VALUE, IMPLIED, GAP = range(4)
    AT_ROOT, NOT_YET = -1, -2
    Change: TypeAlias = Any
    ChangePtr: TypeAlias = Any
    History: TypeAlias = Any
    HistoryPtr: TypeAlias = Any


class Journal:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        changes: ChangePtr
        length: int
        histories: HistoryPtr
        failure: Change
        failed_at: int
        root: int
        _cause: Cause
        _bus: Bus
        _limits: Any
        _trail: Trail
        _room: int
        _variable_room: int

    def __init__(self, cause: Cause, bus: Bus, trail: Trail, limits: Any) -> None:
        if self._trail is not None or cause is None or bus is None or trail is None:
            raise TypeError("a journal comes from network.open_journal()")
        self._cause, self._bus, self._trail, self._limits = cause, bus, trail, limits
        self.root = trail.depth
        self._cut()

    def __dealloc__(self) -> None:
        for x in range(self._variable_room):
            free(self.histories[x].removals)
        free(self.histories)
        free(self.changes)

    def removal(self, x: Var, domain: DomainPtr, value: Value) -> Int:
        """The change that made a hole of the value, or AT_ROOT, or NOT_YET.

        Of a wide domain, the holes that it had at the root are not known here.
        """
        history = self.histories + x
        if domain.bits == cython.NULL:
            number: Int = history.latest
            while number >= 0:
                change = self.changes + number
                if change.atom.op == DIFFERENT:
                    last = change.note if change.kind == GAP else change.atom.value
                    if change.atom.value <= value <= last:
                        return number
                number = change.previous
            return NOT_YET
        a = position_of(domain, value)
        mark: Int = AT_ROOT if a < 0 else history.removals[a] if history.removals else 0
        if mark == AT_ROOT:
            return AT_ROOT
        if not 0 < mark <= self.length:
            return NOT_YET
        atom = self.changes[mark - 1].atom
        return mark - 1 if atom.x == x and atom.op == DIFFERENT and atom.value == value else NOT_YET

    def _follow(self, x: Var, domain: DomainPtr) -> cython.int:
        """Take the present domain of a new variable as its root."""
        if x >= self._variable_room:
            size: Int = cython.sizeof(History)
            grown = resize(self.histories, self._variable_room * size, (2 * x + 16) * size)
            self.histories, self._variable_room = cython.cast(HistoryPtr, grown), 2 * x + 16
        self.histories[x] = History(AT_ROOT, domain.min, domain.max, cython.NULL)
        for a in range(domain.capacity if domain.size < domain.capacity else 0):
            if not has_position(domain, a):
                self._note_removal(x, domain, a, AT_ROOT)
        return 0

    def _request(
        self, x: Var, domain: DomainPtr, op: Int, value: Value, kind: cython.int
    ) -> cython.int:
        """Before a change that will remove some values, but not all."""
        if domain.capacity == 2 and kind == BY_VALUE:
            op, value, kind = DIFFERENT, domain.min if op == ABOVE else domain.max, REQUESTED
        self._append(Literal(x, op, value), kind)
        if op == DIFFERENT and domain.capacity > 2:
            mark = self.length if self._trail.depth > self.root else AT_ROOT
            self._note_removal(x, domain, position_of(domain, value), mark)
        return 0

    def _keep(self, x: Var, domain: DomainPtr, kept: Words) -> cython.int:
        """Before a bitset keeps only these: its new holes, then its new bounds."""
        first: Position = -1
        last: Position = -1
        lost: Int = 0
        for w in range(domain.words):
            left: Word = domain.bits[w] & kept[w]
            lost += count_bits(domain.bits[w] & ~left)
            if left:
                first = (w << 6) + lowest_bit(left) if first < 0 else first
                last = (w << 6) + highest_bit(left)
        for w in range(domain.words):
            gone: Word = domain.bits[w] & ~kept[w]
            while gone:
                a = (w << 6) + lowest_bit(gone)
                gone &= gone - 1
                if lost == 1 or first < a < last:
                    self._request(x, domain, DIFFERENT, domain.values[a], REQUESTED)
        if lost > 1 and domain.values[first] > domain.min:
            self._request(x, domain, ABOVE, domain.values[first] - 1, BY_VALUE)
        if lost > 1 and domain.values[last] < domain.max:
            self._request(x, domain, AT_MOST, domain.values[last], BY_VALUE)
        return 0

    def _settle(self, x: Var, domain: DomainPtr, low: Value, high: Value) -> cython.int:
        """After a change: whatever the new bounds say beyond what was asked."""
        history = self.histories + x
        change = self.changes + history.latest
        if self._trail.depth == self.root:
            history.latest, history.low, history.high, self.length = AT_ROOT, low, high, 0
        elif domain.capacity == 2:
            change.low = change.high = low
        elif change.atom.op != EQUAL:
            if low > change.low:
                change = self._append(Literal(x, ABOVE, low - 1), IMPLIED)
            if high < change.high:
                self._append(Literal(x, AT_MOST, high), IMPLIED)
            if low == high:
                self._append(Literal(x, EQUAL, low), IMPLIED)
        return 0

    def _fail(self) -> cython.void:
        failure, self.failed_at = cython.address(self.failure), self.length
        failure.atom.x, failure.kind, failure.level = -1, REQUESTED, self._trail.depth - self.root
        failure.slot, failure.note = self._bus.running, self._cause.note
        failure.arc = self._cause.revising

    def _cut(self) -> cython.void:
        """After a level is popped."""
        level = self._trail.depth - self.root
        while self.length and self.changes[self.length - 1].level > level:
            self.length -= 1
            change = self.changes + self.length
            self.histories[change.atom.x].latest = change.previous
        self.failure.atom.x, self.failure.slot, self.failed_at = -1, cython.NULL, -1

    def _append(self, atom: Literal, kind: cython.int) -> ChangePtr:
        if self.length == self._room:
            size: Int = cython.sizeof(Change)
            room: Int = 2 * self._room + 256
            self._limits.require("memory", room * size, "the journal")
            if room >= 2**31:
                raise MemoryError
            grown = resize(self.changes, self._room * size, room * size)
            self.changes, self._room = cython.cast(ChangePtr, grown), room
        history, change = self.histories + atom.x, self.changes + self.length
        low = history.low if history.latest < 0 else self.changes[history.latest].low
        high = history.high if history.latest < 0 else self.changes[history.latest].high
        change.atom, change.kind, change.level = atom, kind, self._trail.depth - self.root
        change.low = atom.value + 1 if atom.op == ABOVE else atom.value if atom.op == EQUAL else low
        change.high = atom.value if atom.op in (AT_MOST, EQUAL) else high
        change.slot, change.note = self._bus.running, self._cause.note
        change.arc = self._cause.revising
        change.previous, history.latest = history.latest, self.length
        self.length += 1
        return change

    def _note_removal(self, x: Var, domain: DomainPtr, a: Position, mark: Int) -> cython.int:
        history = self.histories + x
        if history.removals == cython.NULL:
            memory = resize(cython.NULL, 0, domain.capacity * cython.sizeof(cython.int))
            history.removals = cython.cast(cython.p_int, memory)
        history.removals[a] = mark
        return 0
