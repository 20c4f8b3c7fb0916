"""The domains as they were before some change in the journal, and the reason being given for it.

A compiled propagator usually explains an atom by supposing that it is false, and citing what
then violates its constraint. So one method serves for its deductions and its failures.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import (
    ABOVE,
    AT_MOST,
    DIFFERENT,
    EQUAL,
    FALSE,
    OPEN,
    TRUE,
    Int,
    Literal,
    Value,
    Var,
)
from cython.cimports.arcwise.engine.domains import Domains
from cython.cimports.arcwise.engine.journal import AT_ROOT, GAP, NOT_YET
from cython.cimports.arcwise.engine.trail import resize
from cython.cimports.libc.stdlib import free

from arcwise.engine import holes

if not cython.compiled:  # declared in the .pxd
    Premise: TypeAlias = Any
    Premises: TypeAlias = Any

_SIGNS = ("==", "!=", "<=", ">")


class Past:
    """What `explain` reads in place of the network, whose domains have moved on."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        time: int
        premises: Premises
        premise_count: int
        _network: Domains
        _journal: Any
        _room: int
        _supposed: Literal
        _low: int
        _high: int

        def rewind(self, time: int) -> None: ...
        def _latest(self, x: int) -> int: ...
        def low(self, x: int) -> int: ...
        def high(self, x: int) -> int: ...
        def is_fixed(self, x: int) -> bool: ...
        def given_low(self, x: int) -> int: ...
        def given_high(self, x: int) -> int: ...
        def cite_low(self, x: int, low: int) -> int: ...
        def cite_high(self, x: int, high: int) -> int: ...
        def cite_value(self, x: int) -> int: ...

    def __init__(self, network: Domains) -> None:
        if network is None or network.journal is None or self._network is not None:
            raise TypeError("a Past is made once, on a network whose journal is open")
        self._network, self._journal = network, network.journal
        self.rewind(0)

    def __dealloc__(self) -> None:
        free(self.premises)

    def min(self, x: Var) -> Value:
        self._require(x)
        return self.low(x)

    def max(self, x: Var) -> Value:
        self._require(x)
        return self.high(x)

    def contains(self, x: Var, value: Value) -> cython.bint:
        if self._network is None or self._network.journal is not self._journal:
            self._require(x)
        self._network._domain(x)
        self._network.stats.tick(2)
        if value < self.low(x) or value > self.high(x):
            return False
        if x == self._supposed.x and self._is_supposed(DIFFERENT, value):
            return False
        hole = self._hole(x, value)
        return hole == NOT_YET or hole >= self.time

    def values(self, x: Var) -> list[int]:
        low, high = self.min(x), self.max(x)
        domain = self._network.domains + x
        if domain.bits != cython.NULL:
            initial = [domain.values[a] for a in range(domain.capacity)]
            return [value for value in initial if self.contains(x, value)]
        self._network.context.limits.require("expansion", high - low + 1, "listing a domain")
        return [value for value in range(low, high + 1) if self.contains(x, value)]

    def truth(self, literal: Literal) -> cython.int:
        """FALSE, TRUE or OPEN."""
        x, op, value = literal.x, literal.op, literal.value
        if op >= AT_MOST:
            if self.high(x) <= value:
                return TRUE if op == AT_MOST else FALSE
            return OPEN if self.low(x) <= value else TRUE if op == ABOVE else FALSE
        if not self.contains(x, value):
            return TRUE if op == DIFFERENT else FALSE
        return OPEN if not self.is_fixed(x) else TRUE if op == EQUAL else FALSE

    def suppose_not(self, atom: Literal) -> cython.int:
        """From now on the atom counts as false, and needs no citing. Nothing if its x is -1."""
        self._supposed = Literal(atom.x, atom.op ^ 1, atom.value)
        if atom.x < 0:
            return 0
        low, high = self._journal.histories[atom.x].low, self._journal.histories[atom.x].high
        op, value, domain = self._supposed.op, atom.value, self._network.domains + atom.x
        if op == DIFFERENT:
            low, high = low + 1 if low == value else low, high - 1 if high == value else high
        else:
            low = value + 1 if op == ABOVE else value if op == EQUAL else low
            high = high if op == ABOVE else value
        if domain.capacity == 2:
            low = domain.values[1] if low > domain.values[0] else low
            high = domain.values[0] if high < domain.values[1] else high
        self._low = max(low, self._journal.histories[atom.x].low)
        self._high = min(high, self._journal.histories[atom.x].high)
        return 0

    def cite(self, x: Var, op: Int, value: Value) -> cython.int:
        """Make `x op value` a premise, unless it held at the root. It must have held then."""
        if x == self._supposed.x and self._is_supposed(op, value):
            return 0
        domain, changes = self._network.domains + x, self._journal.changes
        number: Int = NOT_YET
        if op == EQUAL:
            number = self._latest(x)
            if number < 0 or changes[number].atom.op != EQUAL or changes[number].low != value:
                self.cite_low(x, value)
                return self.cite_high(x, value)
        elif op == DIFFERENT:
            number = self._hole(x, value)
            if number == NOT_YET or number >= self.time:
                number = self._first(x, ABOVE, value)
            if number == NOT_YET:
                number = self._first(x, AT_MOST, value - 1)
        else:
            number = self._first(x, op, value)
        if number == NOT_YET:
            name = self._network.variable(x)
            raise ValueError(f"a reason cites {name} {_SIGNS[op]} {value}, which did not hold then")
        if number == AT_ROOT:
            return 0
        if domain.capacity == 2:
            value = domain.values[0]
            op = AT_MOST if changes[number].low == value else ABOVE
        return self.add_premise(Literal(x, op, value), number)

    def cite_holes(self, x: Var, low: Value, high: Value) -> cython.int:
        """The holes that had been made in low..high, of a variable with more than two values."""
        number = self._latest(x)
        while number >= 0:
            change = self._journal.changes + number
            last = change.note if change.kind == GAP else change.atom.value
            if change.atom.op == DIFFERENT and change.atom.value <= high and last >= low:
                self.add_premise(change.atom, number)
            number = change.previous
        return 0

    def cite_domain(self, x: Var) -> cython.int:
        if self._latest(x) < 0:
            return 0
        low, high = self.low(x), self.high(x)
        if low == high:
            self.cite(x, EQUAL, low)
        else:
            self.cite_low(x, low)
            self.cite_high(x, high)
        # Only a supposition can leave a bound on a hole.
        return self.cite_holes(x, low, high) if self._network.domains[x].capacity != 2 else 0

    def add_premise(self, atom: Literal, change: Int) -> cython.int:
        if self.premise_count == self._room:
            size: Int = cython.sizeof(Premise)
            grown = resize(self.premises, self._room * size, (2 * self._room + 64) * size)
            self.premises, self._room = cython.cast(Premises, grown), 2 * self._room + 64
        self.premises[self.premise_count] = Premise(atom, change)
        self.premise_count += 1
        return 0

    def _hole(self, x: Var, value: Value) -> Int:
        domain = self._network.domains + x
        number: Int = self._journal.removal(x, domain, value)
        if number == NOT_YET and domain.holes >= 0:
            return AT_ROOT if holes.in_hole(self._network._holes_of(x), value) else NOT_YET
        return number

    def _first(self, x: Var, op: Int, value: Value) -> Int:
        """The change from which a bound held, or AT_ROOT, or NOT_YET."""
        history, changes = self._journal.histories + x, self._journal.changes
        if history.low > value if op == ABOVE else history.high <= value:
            return AT_ROOT
        found: Int = NOT_YET
        number = self._latest(x)
        while number >= 0 and (
            changes[number].low > value if op == ABOVE else changes[number].high <= value
        ):
            found, number = number, changes[number].previous
        return found

    def _is_supposed(self, op: Int, value: Value) -> cython.bint:
        if op >= AT_MOST:
            return self._low > value if op == ABOVE else self._high <= value
        if op == EQUAL:
            return self._low == self._high == value
        if self._supposed.op == DIFFERENT and self._supposed.value == value:
            return True
        return not self._low <= value <= self._high

    def _require(self, x: Var) -> None:
        if self._network is None or self._network.journal is not self._journal:
            raise RuntimeError("the past can be read only while its journal is open")
        self._network._domain(x)
