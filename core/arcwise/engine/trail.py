"""The one trail, and the memory that it may point into."""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import Cells, Int, Words
from cython.cimports.arcwise.engine.meter import Meter
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memcpy, memset

from arcwise.limits import Limits

if not cython.compiled:  # declared in the .pxd
    Entry: TypeAlias = Any
    Entries: TypeAlias = Any


def resize(memory: cython.p_void, old_bytes: Int, new_bytes: Int) -> cython.p_void:
    """`realloc` that zeroes what it adds."""
    grown: cython.p_char = cython.cast(cython.p_char, realloc(memory, new_bytes))
    if grown == cython.NULL:
        raise MemoryError
    memset(grown + old_bytes, 0, new_bytes - old_bytes)
    return grown


class Trail:
    """The old contents of every 64-bit cell written since each `push`."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        depth: int
        depth_room: int
        epoch: int
        length: int
        marks: Cells

        def save(self, cell: Cells) -> None: ...
        def write(self, cell: Cells, value: int) -> None: ...
        def write_word(self, word: Words, value: int) -> None: ...

    def __cinit__(self) -> None:
        self.room, self.epoch, self.exhausted = 1024, 1, False
        self.entries = cython.cast(Entries, resize(cython.NULL, 0, 1024 * cython.sizeof(Entry)))

    def __dealloc__(self) -> None:
        free(self.entries)
        free(self.marks)

    def push(self) -> cython.int:
        if self.depth == self.depth_room:
            room = 2 * self.depth + 64
            self.marks = cython.cast(Cells, resize(self.marks, 8 * self.depth, 8 * room))
            self.depth_room = room
        self.marks[self.depth] = self.length
        self.depth += 1
        self.epoch += 1
        return 0

    def pop(self) -> cython.int:
        if self.exhausted:
            raise MemoryError
        self.depth -= 1
        self.epoch += 1
        entries, mark = self.entries, self.marks[self.depth]
        for i in range(self.length - 1, mark - 1, -1):
            entries[i].cell[0] = entries[i].old
        self.length = mark
        return 0

    def move(self, memory: cython.p_void, old_bytes: Int, new_bytes: Int) -> cython.p_void:
        """`resize` for a block that the trail may point into."""
        moved = resize(cython.NULL, 0, new_bytes)
        self._relocate(memory, moved, old_bytes)
        free(memory)
        return moved

    def _relocate(self, source: cython.p_void, target: cython.p_void, size: Int) -> cython.void:
        """Copy a block that the trail may point into, and point it at the copy."""
        if size:
            memcpy(target, source, size)
        start, copy = cython.cast(cython.size_t, source), cython.cast(cython.p_char, target)
        for i in range(self.length):
            address = cython.cast(cython.size_t, self.entries[i].cell)
            if start <= address < start + size:
                self.entries[i].cell = cython.cast(Cells, copy + (address - start))

    def _grow(self) -> None:
        grown = realloc(self.entries, 2 * self.room * cython.sizeof(Entry))
        if grown == cython.NULL:  # saving cannot raise, so the next pop does
            self.exhausted, self.length = True, 0
        else:
            self.entries, self.room = cython.cast(Entries, grown), 2 * self.room


class Arena:
    """Zeroed blocks that count towards the memory limit and are freed together."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        last: Cells
        taken: int
        closed: bool

    def __init__(self, meter: Meter, limits: Limits) -> None:
        self.meter, self.limits, self.limit = meter, limits, min(limits.memory, 2**61)

    def __dealloc__(self) -> None:
        while self.last != cython.NULL:
            block = self.last
            self.last = cython.cast(Cells, block[0])
            free(block)
        if self.meter is not None:
            self.meter.memory -= self.taken

    def allocate(self, count: Int) -> Cells:
        if count < 0:
            raise ValueError("cannot allocate a negative number of cells")
        if count > (self.limit - self.meter.memory) >> 3:
            wanted: int = count
            self.limits.require("memory", self.meter.memory + 8 * wanted, "this network")
        block = cython.cast(Cells, calloc(count + 2, 8))  # the first cell links the blocks
        if block == cython.NULL:
            raise MemoryError
        block[0], self.last = cython.cast(Int, self.last), block
        self.taken += 8 * count
        self.meter.memory += 8 * count
        return block + 2
