"""The queue that propagation algorithms keep their work in."""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, Words, words_for


class Queue:
    """First in, first out, and no item twice. The items number arcs, variables or paths."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        ring: Cells
        queued: Words
        room: int
        head: int
        size: int
        limit: int

        def push(self, item: int) -> int: ...
        def at(self, i: int) -> Cells: ...
        def pop(self) -> int: ...
        def clear(self) -> None: ...

    def __init__(self, network: Network) -> None:
        self.network = network

    def items(self) -> list[int]:
        return [self.at(i)[0] for i in range(self.size)]

    def reserve(self, limit: Int) -> None:
        """Make room for the items below `limit`. `push` does so itself, with some to spare."""
        queued = cython.cast(Words, self.network.allocate(words_for(limit)))
        for w in range(self.limit >> 6):
            queued[w] = self.queued[w]
        self.queued, self.limit = queued, 64 * words_for(limit)

    def _grow(self) -> None:
        room: Int = max(16, 2 * self.room)
        ring = self.network.allocate(room)
        for i in range(self.size):
            ring[i] = self.at(i)[0]
        self.ring, self.room, self.head = ring, room, 0
