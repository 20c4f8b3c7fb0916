"""For each value, the unique supports that rely on it to extend to its variable."""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Int,
    Network,
    Position,
    Var,
    Vector,
)
from cython.cimports.arcwise_plugins.arc.arcs import cells_of

if not cython.compiled:  # an enum in the .pxd
    ARC, VALUE, SUPPORT, NEXT = range(4)


class Witnesses:
    """Linked lists on the trail. An entry is an arc, a value and its only support."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        heads: Vector
        pool: Vector

    def __init__(self, network: Network) -> None:
        self.network, self.used = network, network.allocate(1)

    def entry(self, arc: Arc, a: Position, b: Position) -> Cells:
        """A new entry, on no list yet. Backtracking frees it for reuse."""
        network = self.network
        if self.used[0] == self.pool.size:
            network.append(cython.address(self.pool), cython.cast(Int, network.allocate(4)))
        entry = cython.cast(Cells, self.pool.items[self.used[0]])
        network.trail.write(self.used, self.used[0] + 1)
        entry[ARC], entry[VALUE], entry[SUPPORT] = arc, a, b
        return entry

    def link(self, entry: Cells, z: Var, c: Position) -> cython.int:
        network = self.network
        heads = cells_of(network, cython.address(self.heads), z, network.domains[z].capacity)
        network.trail.write(entry + NEXT, heads[c])
        network.trail.write(heads + c, cython.cast(Int, entry))
        return 0

    def take(self, z: Var, c: Position) -> Cells:
        """Empty the list of z = c, and return its first entry or NULL."""
        if not self.is_witness(z, c):
            return cython.cast(Cells, cython.NULL)
        head = cython.cast(Cells, self.heads.items[z]) + c
        first = cython.cast(Cells, head[0])
        self.network.trail.write(head, 0)
        return first

    def is_witness(self, z: Var, c: Position) -> cython.bint:
        if z >= self.heads.size or not self.heads.items[z]:
            return False
        return cython.cast(Cells, self.heads.items[z])[c] != 0
