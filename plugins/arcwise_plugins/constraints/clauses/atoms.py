"""Numbers the literals that clauses use, and keeps their truth in one dense array.

A clause is then scanned without a look at any domain. The truths follow the domains through
`update`, and after backtracking `undo` forgets those that no longer hold.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    AT_MOST,
    EQUAL,
    OPEN,
    TRUE,
    Cells,
    Int,
    Literal,
    Network,
    Value,
    Var,
    Vector,
    Word,
    Words,
    bit,
    has_bit,
    lowest_bit,
    position_of,
    rank_of,
    set_bit,
)
from cython.cimports.libc.string import memcpy

if not cython.compiled:  # declared in the .pxd
    Atom: TypeAlias = Any
    AtomPtr: TypeAlias = Any
    Bytes: TypeAlias = Any
    Index: TypeAlias = Any
    IndexPtr: TypeAlias = Any


class Atoms:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        atoms: AtomPtr
        truth: Bytes
        decided: Cells
        count: int
        room: int
        decided_count: int
        late: Vector
        indexes: Vector
        unused: int

        def literal(self, number: int) -> Literal: ...
        def mark(self, number: int) -> None: ...
        def commit(self) -> None: ...

    def __init__(self, network: Network) -> None:
        self.network, self.committed = network, network.allocate(1)

    def number(self, literal: Literal) -> Int:
        """Literals that mean the same get one number. Its value must be in the initial domain."""
        x, value, denied = literal.x, literal.value, literal.op & 1
        index, domain = self.index_of(x), self.network.domains + x
        if domain.bits == cython.NULL:
            if literal.op >= AT_MOST:
                return self._bound(index, x, value) ^ denied
        elif literal.op >= AT_MOST:
            return self._bound(index, x, domain.values[rank_of(domain, value + 1) - 1]) ^ denied
        elif value == domain.values[0]:
            return self._bound(index, x, value) ^ denied
        elif value == domain.values[domain.capacity - 1]:
            return self._bound(index, x, domain.values[domain.capacity - 2]) ^ denied ^ 1
        return self._equality(index, x, value) ^ denied

    def update(self, x: Var) -> cython.int:
        """Mark the atoms of x that its domain now decides."""
        index, domain = cython.cast(IndexPtr, self.indexes.items[x]), self.network.domains + x
        bounds, size = index.bounds.items, index.bounds.size
        i = self._rank(index, domain.min) - 1
        while i >= 0 and self.truth[bounds[i]] == OPEN:
            self.mark(bounds[i] ^ 1)
            i -= 1
        i = self._rank(index, domain.max)
        while i < size and self.truth[bounds[i]] == OPEN:
            self.mark(bounds[i])
            i += 1
        for w in range(domain.words if index.open != cython.NULL else 0):
            settled: Word = index.open[w] if domain.size == 1 else index.open[w] & ~domain.bits[w]
            while settled:
                a = (w << 6) + lowest_bit(settled)
                settled &= settled - 1
                self.mark((index.by_position[a] - 1) ^ (0 if has_bit(domain.bits, a) else 1))
        for i in range(index.equalities.size):
            number = index.equalities.items[i]
            if self.truth[number] == OPEN:
                truth = self.network.truth(self.literal(number))
                if truth != OPEN:
                    self.mark(number if truth == TRUE else number ^ 1)
        return 0

    def undo(self) -> cython.void:
        for i in range(self.committed[0], self.decided_count):
            number = self.decided[i]
            atom = self.atoms + (number >> 1)
            self.truth[number] = self.truth[number ^ 1] = OPEN
            atom.open_word[0] |= atom.open_bit
        self.decided_count = self.committed[0]

    def restore_late(self) -> cython.int:
        """Just after backtracking. An atom made during search may be older than its mark."""
        self.undo()
        kept: Int = 0
        for i in range(self.late.size):
            number = self.late.items[i]
            if self.network.truth(self.literal(number)) == TRUE:
                self.late.items[kept] = number
                kept += 1
                if self.truth[number] == OPEN:
                    self.mark(number)
        self.late.size = kept
        self.commit()
        return 0

    def index_of(self, x: Var) -> IndexPtr:
        while self.indexes.size <= x:
            self.network.append(cython.address(self.indexes), 0)
        if not self.indexes.items[x]:
            cells = self.network.allocate(cython.sizeof(Index) // 8)
            self.indexes.items[x] = cython.cast(Int, cells)
        return cython.cast(IndexPtr, self.indexes.items[x])

    def _bound(self, index: IndexPtr, x: Var, value: Value) -> Int:
        place, size = self._rank(index, value), index.bounds.size
        if place < size and self.literal(index.bounds.items[place]).value == value:
            return cython.cast(Int, index.bounds.items[place])
        number = self._new(Literal(x, AT_MOST, value), cython.address(self.unused), 0)
        self.network.append(cython.address(index.bounds), number)
        for i in range(size, place, -1):
            index.bounds.items[i] = index.bounds.items[i - 1]
        index.bounds.items[place] = number
        return number

    def _equality(self, index: IndexPtr, x: Var, value: Value) -> Int:
        network, domain = self.network, self.network.domains + x
        if domain.bits == cython.NULL:
            for i in range(index.equalities.size):
                if self.literal(index.equalities.items[i]).value == value:
                    return cython.cast(Int, index.equalities.items[i])
            number = self._new(Literal(x, EQUAL, value), cython.address(self.unused), 0)
            network.append(cython.address(index.equalities), number)
            return number
        if index.open == cython.NULL:
            index.by_position = network.allocate(domain.capacity + domain.words)
            index.open = cython.cast(Words, index.by_position + domain.capacity)
        a = position_of(domain, value)
        if not index.by_position[a]:
            set_bit(index.open, a)
            number = self._new(Literal(x, EQUAL, value), index.open + (a >> 6), bit(a))
            index.by_position[a] = number + 1
        return cython.cast(Int, index.by_position[a] - 1)

    def _new(self, literal: Literal, open_word: Words, open_bit: Word) -> Int:
        if self.count == self.room:
            self._grow()
        number, truth = 2 * self.count, self.network.truth(literal)
        self.atoms[self.count] = Atom(literal, open_word, open_bit)
        self.truth[number] = self.truth[number + 1] = OPEN
        self.count += 1
        if truth != OPEN:
            self.mark(number if truth == TRUE else number + 1)
            self.network.append(cython.address(self.late), self.decided[self.decided_count - 1])
        return number

    def _rank(self, index: IndexPtr, value: Value) -> Int:
        """How many of the variable's bound atoms are on a lower value."""
        low: Int = 0
        high: Int = index.bounds.size
        while low < high:
            middle = (low + high) >> 1
            if self.atoms[index.bounds.items[middle] >> 1].literal.value < value:
                low = middle + 1
            else:
                high = middle
        return low

    def _grow(self) -> None:
        room: Int = 2 * self.room + 64
        atoms = self.network.allocate(room * cython.sizeof(Atom) // 8)
        truth, decided = self.network.allocate(room // 4), self.network.allocate(room)
        if self.count:
            memcpy(atoms, self.atoms, self.count * cython.sizeof(Atom))
            memcpy(truth, self.truth, 2 * self.count)
            memcpy(decided, self.decided, 8 * self.decided_count)
        self.atoms, self.truth = cython.cast(AtomPtr, atoms), cython.cast(Bytes, truth)
        self.decided, self.room = decided, room
