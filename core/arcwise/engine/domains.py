"""The live domains: bitsets when small, intervals with holes when wide.

Every change returns False instead of emptying a domain, and leaves the network failed.
"""

from collections.abc import Hashable, Iterable
from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import (
    ABOVE,
    AT_MOST,
    DIFFERENT,
    EQUAL,
    FIXED,
    LOWER,
    REMOVED,
    UPPER,
    Cells,
    DomainPtr,
    DomainState,
    Int,
    Literal,
    Position,
    Value,
    Var,
    VectorPtr,
    Word,
    Words,
    bit,
    count_bits,
    flag,
    has_position,
    highest_bit,
    intersects,
    lowest_bit,
    next_position,
    position_of,
    rank_of,
    words_for,
)
from cython.cimports.arcwise.engine.bus import Bus
from cython.cimports.arcwise.engine.cause import Cause
from cython.cimports.arcwise.engine.journal import BY_VALUE, GAP, REQUESTED
from cython.cimports.arcwise.engine.meter import Meter
from cython.cimports.arcwise.engine.trail import Arena, Trail, resize
from cython.cimports.arcwise.model.expression import Variable
from cython.cimports.libc.stdlib import free

from arcwise.engine import holes
from arcwise.engine.codec import Codec, layout_of
from arcwise.engine.constants import MAX_BITSET
from arcwise.errors import InputError
from arcwise.model.domain import Domain

ALL = cython.declare(Word, ~cython.cast(Word, 0))
BEYOND = cython.declare(Value, 2**63 - 2)  # above every value, with room to add 1


class Domains(Cause):
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        domains: DomainPtr
        stats: Meter
        journal: Any
        total_count: int
        failed: int
        _room: int
        _lock: int
        _pinned: DomainPtr
        _gone: Words
        _gone_words: int

        def has(self, x: int, value: int) -> bool: ...
        def truth(self, literal: Literal) -> int: ...
        def _domain(self, x: int) -> DomainPtr: ...
        def _writable(self, x: int) -> DomainPtr: ...
        def append(self, vector: VectorPtr, item: int) -> int: ...

    def __init__(self, variables: Iterable[Variable], context: Any) -> None:
        self.context, self.stats = context, context.stats
        self.trail, self._bus, self._codec = Trail(), Bus(), Codec()
        self._arena = self._root_arena = Arena(self.stats, context.limits)
        self._variables: list[Variable] = []
        self._numbers: dict[Variable, int] = {}
        self._holes: list[list[list[int]] | None] = []
        self._layouts: dict[Any, tuple[int, Any, int]] = {}
        self._forget_cause()
        for variable in variables:
            self._add_variable(variable, self._arena)
        self.variable_count = self.total_count

    def __dealloc__(self) -> None:
        for x in range(self.variable_count):
            free(self.domains[x].arcs)
        free(self.domains)

    def variable(self, x: Var) -> Variable:
        self._domain(x)
        return self._variables[x]

    def number(self, variable: Any) -> Var:
        hint: Var = cython.cast(Variable, variable)._hint if isinstance(variable, Variable) else -1
        if 0 <= hint < len(self._variables) and self._variables[hint] is variable:
            return hint
        number = self._numbers.get(variable)
        if number is None:
            raise InputError(f"the variable {variable} is not part of the problem")
        return number

    def encode(self, value: Hashable) -> int:
        return self._codec.encode(value)

    def decode(self, x: Var, code: Value) -> Any:
        self._domain(x)
        variable: Variable = self._variables[x]
        return code if variable._plain else self._codec.decode(variable.domain, code)

    def size(self, x: Var) -> Int:
        return self._domain(x).size

    def min(self, x: Var) -> Value:
        return self._domain(x).min

    def max(self, x: Var) -> Value:
        return self._domain(x).max

    def is_wide(self, x: Var) -> cython.bint:
        return not self._domain(x).bits

    def contains(self, x: Var, value: Value) -> cython.bint:
        domain = self._domain(x)
        if value < domain.min or value > domain.max:
            return False
        if domain.bits == cython.NULL:
            return domain.holes < 0 or not holes.in_hole(self._holes_of(x), value)
        a = position_of(domain, value)
        return a >= 0 and has_position(domain, a)

    def next_value(self, x: Var, after: Value) -> Value:
        domain = self._domain(x)
        if after < domain.min:
            return domain.min
        if after >= domain.max:
            return min(after, BEYOND) + 1
        if domain.bits != cython.NULL:
            return domain.values[next_position(domain, rank_of(domain, after + 1) - 1)]
        return after + 1 if domain.holes < 0 else holes.at_least(self._holes_of(x), after + 1)

    def previous_value(self, x: Var, before: Value) -> Value:
        domain = self._domain(x)
        if before > domain.max:
            return domain.max
        if before <= domain.min:
            return max(before, -BEYOND) - 1
        if domain.bits == cython.NULL:
            return before - 1 if domain.holes < 0 else holes.at_most(self._holes_of(x), before - 1)
        a = rank_of(domain, before) - 1
        while not has_position(domain, a):
            a -= 1
        return domain.values[a]

    def values(self, x: Var) -> list[int]:
        domain = self._domain(x)
        self.stats.tick(200 + domain.size)
        if domain.bits == cython.NULL:
            self.context.limits.require("expansion", domain.size, f"listing {self.variable(x)}")
        values = []
        value = domain.min
        while value <= domain.max:
            values.append(value)
            value = self.next_value(x, value)
        return values

    def intervals(self, x: Var) -> list[tuple[int, int]]:
        domain = self._domain(x)
        if domain.bits == cython.NULL:
            return holes.runs(self._holes_of(x), domain.min, domain.max)
        found: list[tuple[int, int]] = []
        for value in self.values(x):
            found.append((found.pop()[0] if found and found[-1][1] == value - 1 else value, value))
        return found

    def remove(self, x: Var, value: Value) -> cython.bint:
        domain = self._writable(x)
        if value < domain.min or value > domain.max:
            return True
        if domain.bits == cython.NULL:
            return self.remove_range(x, value, value)
        a = position_of(domain, value)
        return a < 0 or self.remove_position(x, a)

    def remove_range(self, x: Var, low: Value, high: Value) -> cython.bint:
        domain = self._writable(x)
        if low > high or low > domain.max or high < domain.min:
            return True
        if low <= domain.min and high >= domain.max:
            if domain.size == 1:
                return self._deny(x, DIFFERENT, domain.min, REQUESTED)
            return self._deny(x, ABOVE, domain.max, BY_VALUE)
        if low > domain.min and self.next_value(x, low - 1) > high:
            return True
        if self.journal is not None:
            self._record_range(x, max(low, domain.min), min(high, domain.max))
        if low <= domain.min:
            return self._narrow(x, high + 1, domain.max)
        if high >= domain.max:
            return self._narrow(x, domain.min, low - 1)
        save_bounds(self.trail, domain)
        if domain.bits != cython.NULL:
            self._clear_positions(x, rank_of(domain, low), rank_of(domain, high + 1))
            return publish(self, x, domain, domain.min, domain.max)
        if domain.holes_stamp != self.trail.epoch:  # the levels above keep their version
            domain.holes_stamp = self.trail.epoch
            versions = self._holes[x] or []
            versions[domain.holes + 1 :] = [list(self._holes_of(x))]
            self._holes[x] = versions
            self.trail.write(cython.address(domain.holes), domain.holes + 1)
        domain.size -= holes.count(self._holes_of(x), low, high)
        holes.punch(self._holes_of(x), low, high)
        return publish(self, x, domain, domain.min, domain.max)

    def fix(self, x: Var, value: Value) -> cython.bint:
        domain = self._writable(x)
        if not self.has(x, value):
            return self._deny(x, EQUAL, value, REQUESTED)
        if domain.size == 1:
            return True
        if self.journal is not None:
            self.journal._request(x, domain, EQUAL, value, REQUESTED)
        return self._narrow(x, value, value)

    def set_min(self, x: Var, value: Value) -> cython.bint:
        domain = self._writable(x)
        if value > domain.max:
            return self._deny(x, ABOVE, domain.max, REQUESTED)
        if value <= domain.min:
            return True
        if self.journal is not None:
            self.journal._request(x, domain, ABOVE, value - 1, REQUESTED)
        return self._narrow(x, value, domain.max)

    def set_max(self, x: Var, value: Value) -> cython.bint:
        domain = self._writable(x)
        if value < domain.min:
            return self._deny(x, AT_MOST, domain.min - 1, REQUESTED)
        if value >= domain.max:
            return True
        if self.journal is not None:
            self.journal._request(x, domain, AT_MOST, value, REQUESTED)
        return self._narrow(x, domain.min, value)

    def apply(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        """Make the literal `x op value` true."""
        if op == AT_MOST:
            return self.set_max(x, value)
        if op == ABOVE:
            return self.set_min(x, min(value, BEYOND) + 1)
        if op not in (EQUAL, DIFFERENT):
            raise ValueError(f"{op} is none of EQUAL, DIFFERENT, AT_MOST and ABOVE")
        return self.fix(x, value) if op == EQUAL else self.remove(x, value)

    def restrict(self, x: Var, domain: Iterable[Hashable]) -> bool:
        """Keep only the values of x that are in `domain`, given as the user's values."""
        start: int = self.min(x)
        for low, high in self._codec.intervals(Domain.of(domain)):
            if not self.remove_range(x, start, low - 1):
                return False
            start = high + 1
        return self.remove_range(x, start, self.max(x))

    def remove_position(self, x: Var, a: Position) -> cython.bint:
        domain = self.domains + x
        if not has_position(domain, a):
            return True
        if domain.words == 1:
            return Domains.keep_word(self, x, ~bit(a))
        if domain.size == 1:
            return self._deny(x, DIFFERENT, domain.min, REQUESTED)
        if self.journal is not None:
            self.journal._request(x, domain, DIFFERENT, domain.values[a], REQUESTED)
        save_bounds(self.trail, domain)
        clear(self, domain, a >> 6, bit(a))
        return settle(self, x, domain)

    def keep_positions(self, x: Var, kept: Words) -> cython.bint:
        domain = self.domains + x
        if domain.words == 1:
            return Domains.keep_word(self, x, kept[0])
        if not intersects(domain.bits, kept, domain.words):
            return self._deny(x, ABOVE, domain.max, BY_VALUE)
        if self.journal is not None:
            self.journal._keep(x, domain, kept)
        size = domain.size
        for w in range(domain.words):
            if domain.bits[w] & ~kept[w]:
                save_bounds(self.trail, domain)
                clear(self, domain, w, domain.bits[w] & ~kept[w])
        return domain.size == size or settle(self, x, domain)

    def keep_word(self, x: Var, kept: Word) -> cython.bint:
        """`keep_positions` for a domain of one word."""
        domain = self.domains + x
        gone, left = domain.bits[0] & ~kept, domain.bits[0] & kept
        if not left:
            return self._deny(x, ABOVE, domain.max, BY_VALUE)
        if not gone:
            return True
        if self.journal is not None:
            word: Word = kept
            self.journal._keep(x, domain, cython.address(word))
        # `narrow_word`, written out: the call alone costs MAC 2%.
        save_bounds(self.trail, domain)
        clear(self, domain, 0, gone)
        low, high = domain.values[lowest_bit(left)], domain.values[highest_bit(left)]
        return publish(self, x, domain, low, high)

    def wipe_out(self, x: Var) -> cython.bint:
        """Fail because x has no value left. Always False."""
        if self.journal is not None and not self.failed:
            self.journal._fail()
        self.trail.write(cython.address(self.failed), True)
        self.wiped_out = x
        if self._bus.announcer is not None:
            self._bus.announcer.wipe_out(x)
        return False

    def allocate(self, count: Int) -> Cells:
        """Zeroed cells that the trail may write. They last as long as the current scope."""
        return self._arena.allocate(count)

    def _grow(self, vector: VectorPtr) -> None:
        items = self.allocate(2 * vector.room + 8)
        for i in range(vector.size):
            items[i] = vector.items[i]
        vector.items, vector.room = items, 2 * vector.room + 8

    def _add_variable(self, variable: Any, arena: Arena) -> Var:
        x = self.total_count
        self.stats.tick(100)
        if x == self._room:
            self._bus.reserve(2 * x + 16)
            block = resize(cython.NULL, 0, (2 * x + 16) * cython.sizeof(DomainState))
            self._move_domains(cython.cast(DomainPtr, block), 2 * x + 16)
        given: Variable = variable
        values = variable.domain
        intervals = values.intervals if given._plain else self._codec.intervals(values)
        known = self._layouts.get(intervals)
        if known is None:
            known = self._layouts[intervals] = layout_of(intervals)
        count: Int
        count, layout, address = known
        domain = self.domains + x
        domain.size, domain.stamp, domain.holes_stamp, domain.holes = count, 0, 0, -1
        domain.min, domain.max = (intervals[0][0], intervals[-1][1]) if count else (0, -1)
        domain.contiguous, domain.degree = len(intervals) == 1, 0
        domain.bits, domain.words, domain.capacity = cython.NULL, 0, 0
        if count <= MAX_BITSET:
            domain.capacity, domain.words = count, words_for(count)
            domain.values = cython.cast(Cells, cython.cast(cython.size_t, address))
            domain.bits = cython.cast(Words, arena.allocate(domain.words))
            for w in range(domain.words):
                domain.bits[w] = ALL if w < domain.capacity >> 6 else bit(domain.capacity) - 1
        elif layout:
            domain.holes = 0
        self._holes.append([layout] if domain.holes == 0 else None)
        self._variables.append(variable)
        self._numbers[variable] = given._hint = x
        self.total_count += 1
        if self.journal is not None:
            self.journal._follow(x, domain)
        if not count:
            self.wipe_out(x)
        return x

    def _move_domains(self, target: DomainPtr, room: Int) -> None:
        self.trail._relocate(self.domains, target, self.total_count * cython.sizeof(DomainState))
        if self.domains != self._pinned:
            free(self.domains)
        self.domains, self._room = target, room

    def _refuse(self, x: Var) -> None:
        if not 0 <= x < self.total_count:
            raise IndexError(f"the network has no variable number {x}")
        self._require_unlocked()

    def _require_unlocked(self) -> None:
        if self._lock:
            raise RuntimeError(
                "the network cannot be changed here: callbacks and observers may only read it, "
                "and orders may change it only between push() and pop()"
            )

    def _tell_values(self, x: Var) -> cython.int:
        """Only now that the domain is whole again, since whoever is told may read it."""
        words, self._gone_words = self._gone_words, 0
        while words:
            w = lowest_bit(words)
            words &= words - 1
            self._bus.values_removed(x, self.domains + x, w, self._gone[w])
        return 0

    def _deny(self, x: Var, op: Int, value: Value, kind: cython.int) -> cython.bint:
        """Fail because `x op value` was asked for, or something stronger."""
        first: cython.bint = self.journal is not None and not self.failed
        self.wipe_out(x)
        if first:
            if kind == BY_VALUE and self.domains[x].size == 1:
                op, kind = DIFFERENT, REQUESTED
            self.journal.failure.atom, self.journal.failure.kind = Literal(x, op, value), kind
        return False

    def _record_range(self, x: Var, low: Value, high: Value) -> cython.int:
        journal, domain = self.journal, self.domains + x
        if low == high:
            journal._request(x, domain, DIFFERENT, low, REQUESTED)
        elif low == domain.min:
            journal._request(x, domain, ABOVE, high, BY_VALUE)
        elif high == domain.max:
            journal._request(x, domain, AT_MOST, low - 1, BY_VALUE)
        elif domain.bits == cython.NULL:
            for first, last in holes.runs(self._holes_of(x), low, high):
                journal._request(x, domain, DIFFERENT, first, GAP)
                journal.changes[journal.length - 1].note = last
        else:
            value = self.next_value(x, low - 1)
            while value <= high:
                journal._request(x, domain, DIFFERENT, value, REQUESTED)
                value = self.next_value(x, value)
        return 0

    def _holes_of(self, x: Var) -> list[int]:
        versions: Any = self._holes[x]
        return versions[self.domains[x].holes] if self.domains[x].holes >= 0 else []

    def _narrow(self, x: Var, low: Value, high: Value) -> cython.bint:
        """Keep low..high, which is known to hold some of the domain but not all."""
        domain = self.domains + x
        if domain.words == 1:
            below, beyond = rank_of(domain, low), rank_of(domain, high + 1)
            return narrow_word(self, x, domain, ALL >> (64 - beyond) & ~(bit(below) - 1))
        save_bounds(self.trail, domain)
        if domain.bits != cython.NULL:
            if low > domain.min:
                self._clear_positions(x, rank_of(domain, domain.min), rank_of(domain, low))
            if high < domain.max:
                self._clear_positions(x, rank_of(domain, high + 1), rank_of(domain, domain.max) + 1)
            return settle(self, x, domain)
        if domain.holes < 0:
            domain.size = high - low + 1
            return publish(self, x, domain, low, high)
        gaps = self._holes_of(x)
        domain.size -= holes.count(gaps, domain.min, low - 1)
        domain.size -= holes.count(gaps, high + 1, domain.max)
        return publish(self, x, domain, holes.at_least(gaps, low), holes.at_most(gaps, high))

    def _clear_positions(self, x: Var, first: Position, end: Position) -> cython.int:
        domain = self.domains + x
        for w in range(first >> 6, words_for(end)):
            gone = domain.bits[w]
            if w == first >> 6:
                gone &= ~(bit(first) - 1)
            if w == end >> 6:
                gone &= bit(end) - 1
            if gone:
                clear(self, domain, w, gone)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def save_bounds(trail: Trail, domain: DomainPtr) -> cython.void:
    if domain.stamp != trail.epoch:  # once a level is enough
        domain.stamp = trail.epoch
        trail.save(cython.address(domain.size))
        trail.save(cython.address(domain.min))
        trail.save(cython.address(domain.max))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def clear(self: Domains, domain: DomainPtr, w: Int, gone: Word) -> cython.void:
    self.trail.write_word(domain.bits + w, domain.bits[w] & ~gone)
    count: Int = count_bits(gone)
    domain.size -= count
    self.stats.prunings += count
    if self._bus.wants_values:
        self._gone[w] = gone | self._gone[w] if self._gone_words & bit(w) else gone
        self._gone_words |= bit(w)


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def narrow_word(self: Domains, x: Var, domain: DomainPtr, kept: Word) -> cython.bint:
    gone, left = domain.bits[0] & ~kept, domain.bits[0] & kept
    save_bounds(self.trail, domain)
    clear(self, domain, 0, gone)
    low, high = domain.values[lowest_bit(left)], domain.values[highest_bit(left)]
    return publish(self, x, domain, low, high)


@cython.cfunc
@cython.exceptval(-1, check=False)
def settle(self: Domains, x: Var, domain: DomainPtr) -> cython.bint:
    """Find the bounds of a bitset that has lost values, and publish them."""
    first: Int = (domain.min - domain.values[0]) >> 6 if domain.contiguous else 0
    last: Int = (domain.max - domain.values[0]) >> 6 if domain.contiguous else domain.words - 1
    while not domain.bits[first]:
        first += 1
    while not domain.bits[last]:
        last -= 1
    low = domain.values[(first << 6) + lowest_bit(domain.bits[first])]
    high = domain.values[(last << 6) + highest_bit(domain.bits[last])]
    return publish(self, x, domain, low, high)


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def publish(self: Domains, x: Var, domain: DomainPtr, low: Value, high: Value) -> cython.bint:
    moved: Word = LOWER * flag(low != domain.min) | UPPER * flag(high != domain.max)
    events = cython.cast(cython.int, REMOVED | moved | FIXED * flag(low == high))
    domain.min, domain.max = low, high
    self.stats.prunings += cython.cast(Int, flag(domain.bits == cython.NULL))
    if self.journal is not None:
        self.journal._settle(x, domain, low, high)
    if self._gone_words:
        self._tell_values(x)
    if self._bus.announcer is not None:
        self._bus.announcer.domain_changed(x)
    if self._bus.is_watched(x, events):
        self._bus.domain_changed(x, events)
    return True
