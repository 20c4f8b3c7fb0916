"""State for plugins that backtracking restores, so that none of them writes undo code."""

from collections.abc import Iterable, Iterator
from operator import index
from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Cells, Int, Words, bit, has_bit, next_bit, words_for
from cython.cimports.arcwise.engine.levels import Levels
from cython.cimports.arcwise.engine.trail import Arena


class Trailed:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        arena: Arena
        trail: Any
        cells: Cells
        capacity: int

    def __init__(self, network: Levels, capacity: Int, cells: Int) -> None:
        if self.arena is not None:
            raise RuntimeError("reversible state is set up once")
        if not 0 <= capacity < 2**40:
            raise ValueError(f"{capacity} is no size for reversible state")
        self.cells = network._arena.allocate(cells)
        self.trail, self.arena, self.capacity = network.trail, network._arena, capacity

    def _require_made(self) -> None:
        if self.arena is None:
            raise RuntimeError(f"{type(self).__name__}.__init__ was never called")

    def _write(self, i: Int, value: Int) -> None:
        if self.arena.closed:
            raise RuntimeError("reversible state cannot outlive the scope it was made in")
        self.trail.write(self.cells + i, value)

    def _require(self, i: Int) -> None:
        if not 0 <= i < self.capacity:
            raise IndexError(f"{i} is outside 0..{self.capacity - 1}")


@cython.cclass
class Reversible(Trailed):
    """One value of any type. Assign to `value`; do not change the object in place."""

    history: list[Any]

    def __init__(self, network: Any, value: Any) -> None:
        Trailed.__init__(self, network, 1, 2)  # its place in the history, and when it was set
        self.history = [value]

    @property
    def value(self) -> Any:
        self._require_made()
        return self.history[self.cells[0]]

    @value.setter
    def value(self, value: Any) -> None:
        self._require_made()
        if self.cells[1] != self.trail.epoch:
            self._write(0, self.cells[0] + 1)
            self.cells[1] = self.trail.epoch
        self.history[self.cells[0] :] = [value]


@cython.cclass
class ReversibleInts(Trailed):
    """A fixed-length list of 64-bit integers."""

    def __init__(self, network: Any, values: Iterable[int]) -> None:
        listed = list(values)
        Trailed.__init__(self, network, len(listed), len(listed))
        for i in range(self.capacity):
            self.cells[i] = listed[i]

    def __len__(self) -> int:
        return self.capacity

    def __getitem__(self, i: Int) -> int:
        self._require(i)
        return self.cells[i]

    def __setitem__(self, i: Int, value: Int) -> None:
        self._require(i)
        self._write(i, value)


@cython.cclass
class ReversibleBitset(Trailed):
    """A set of integers from 0 to capacity - 1, at first empty."""

    def __init__(self, network: Any, capacity: Int) -> None:
        Trailed.__init__(self, network, capacity, words_for(capacity))

    def __contains__(self, i: Int) -> bool:
        return 0 <= i < self.capacity and has_bit(cython.cast(Words, self.cells), i)

    def __iter__(self) -> Iterator[int]:
        bits, words, found = cython.cast(Words, self.cells), words_for(self.capacity), []
        i = next_bit(bits, words, -1)
        while i >= 0:
            found.append(i)
            i = next_bit(bits, words, i)
        return iter(found)

    def add(self, i: Int) -> None:
        self._require(i)
        self._write(i >> 6, self.cells[i >> 6] | bit(i))

    def discard(self, i: Int) -> None:
        self._require(i)
        self._write(i >> 6, self.cells[i >> 6] & ~bit(i))


class SparseSet(Trailed):
    """A set that starts as 0 to capacity - 1 and only shrinks; each step takes constant time."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _read_only: bool

        def size(self) -> int: ...
        def has(self, member: int) -> bool: ...
        def drop(self, member: int) -> None: ...

    def __init__(self, network: Any, capacity: Int) -> None:
        Trailed.__init__(self, network, capacity, 2 * capacity + 1)
        self.members, self.places = self.cells + 1, self.cells + 1 + capacity
        self.cells[0] = capacity
        for i in range(capacity):
            self.members[i] = self.places[i] = i

    def __len__(self) -> int:
        self._require_made()
        return self.size()

    def __contains__(self, member: Int) -> bool:
        return 0 <= member < self.capacity and self.has(member)

    def __iter__(self) -> Iterator[int]:
        """In increasing order."""
        return iter(sorted([self.members[i] for i in range(len(self))]))

    def discard(self, member: Int) -> None:
        if self._read_only:
            raise TypeError("the candidates belong to the search: change a copy of them")
        if member in self:
            self._write(0, self.size())
            self.drop(member)

    def _view(self) -> Any:
        """The same set, for code that must not change it."""
        view: SparseSet = SparseSet.__new__(SparseSet)
        view.trail, view.arena, view.capacity = self.trail, self.arena, self.capacity
        view.cells, view.members, view.places = self.cells, self.members, self.places
        view._read_only = True
        return view


def sparse_set_of(network: Levels, members: Any) -> SparseSet:
    """These variables, in memory that goes with the set and that the trail never sees."""
    made: SparseSet = SparseSet.__new__(SparseSet)
    made.arena, made.capacity = Arena(network.stats, network.context.limits), network.total_count
    made.cells, made._read_only = made.arena.allocate(2 * made.capacity + 1), True
    made.members, made.places = made.cells + 1, made.cells + 1 + made.capacity
    chosen = dict.fromkeys(map(index, members))
    for x in chosen:
        network._domain(x)
    made.cells[0] = len(chosen)
    for place, x in enumerate(chosen | dict.fromkeys(range(made.capacity))):
        made.members[place], made.places[x] = x, place
    return made
