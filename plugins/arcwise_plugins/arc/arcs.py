"""What the arc consistency algorithms share: Mackworth's REVISE, and a queue."""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Int,
    Network,
    allows,
    first_position,
    next_position,
)


def revise(network: Network, arc: Arc) -> cython.bint:
    """Remove the values of the arc's source with no support in its target. True if any went.

    If they all go, the network is left `failed`.
    """
    network.note_revision(arc)
    relation = network.arcs + arc
    source, target = network.domains + relation.source, network.domains + relation.target
    changed, checks = False, 0
    a = first_position(source)
    while a >= 0:
        b = first_position(target)
        while b >= 0:
            checks += 1
            if allows(relation, a, b):
                break
            b = next_position(target, b)
        if b < 0:
            network.remove_position(relation.source, a)
            changed = True
        a = next_position(source, a)
    network.stats.checks += checks
    network.stats.tick(checks)
    return changed


class Queue:
    """First in, first out, and no item twice. The items are arcs or variables."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        ring: Cells
        queued: Cells
        room: int
        head: int
        size: int

    def __init__(self, network: Network) -> None:
        self.network = network

    def items(self) -> list[int]:
        return [self.ring[(self.head + i) & (self.room - 1)] for i in range(self.size)]

    def push(self, item: Int) -> cython.int:
        while item >= self.room:
            self._grow(max(16, 2 * self.room))
        if not self.queued[item]:
            self.queued[item] = True
            self.ring[(self.head + self.size) & (self.room - 1)] = item
            self.size += 1
        return 0

    def pop(self) -> Int:
        item = self.ring[self.head]
        self.head, self.size = (self.head + 1) & (self.room - 1), self.size - 1
        self.queued[item] = False
        return item

    def clear(self) -> None:
        while self.size:
            self.pop()

    def _grow(self, room: Int) -> None:
        ring, queued = self.network.allocate(room), self.network.allocate(room)
        for i in range(self.size):
            ring[i] = self.ring[(self.head + i) & (self.room - 1)]
            queued[ring[i]] = True
        self.ring, self.queued, self.room, self.head = ring, queued, room, 0
