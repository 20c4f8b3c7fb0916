"""Nogoods from restarts: sets of decisions that cannot all hold.

Each nogood watches two of its decisions that do not hold yet. When only one is left, its
negation is enforced. Lecoutre, Saïs, Tabary and Vidal, 2007.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    AT_MOST,
    BOUNDS,
    EQUAL,
    FIXED,
    DomainPtr,
    Int,
    Network,
    Propagator,
    Value,
    Var,
    Vector,
    VectorPtr,
)

if not cython.compiled:  # declared in the .pxd
    Decision: TypeAlias = Any
    Decisions: TypeAlias = Any


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def holds(domains: DomainPtr, decision: Decisions) -> cython.bint:
    domain: DomainPtr = domains + decision.x
    value: Value = decision.value
    if decision.op == EQUAL:
        return domain.size == 1 and domain.min == value
    return domain.max <= value if decision.op == AT_MOST else domain.min > value


class Nogoods(Propagator):
    priority = 1

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        decisions: Vector
        changed: Vector
        culprits: Vector

    def __init__(self, splits: bool) -> None:
        self.splits = splits

    def subscribe(self, network: Network) -> None:
        self.network = network
        cells = network.allocate(network.total_count * cython.sizeof(Vector) // 8)
        self.watching = cython.cast(VectorPtr, cells)
        for x in range(network.total_count):
            network.watch(x, BOUNDS if self.splits or network.is_wide(x) else FIXED, x)

    def record(self, nogood: Decisions, length: Int) -> cython.bint:
        """Add a nogood at the root of the search. False if the root is then refuted."""
        network, start = self.network, self.decisions.size // 3
        for i in range(length):
            if not holds(network.domains, nogood + i):
                network.append(cython.address(self.decisions), nogood[i].x)
                network.append(cython.address(self.decisions), nogood[i].op)
                network.append(cython.address(self.decisions), nogood[i].value)
        network.stats.nogoods += 1
        kept = cython.cast(Decisions, self.decisions.items) + start
        length = self.decisions.size // 3 - start
        if length < 2:
            self.decisions.size = 3 * start
            return length == 1 and network.apply(kept.x, kept.op ^ 1, kept.value)
        kept[0], kept[length - 1] = kept[length - 1], kept[0]  # the deepest is the last to hold
        kept[1], kept[max(1, length - 2)] = kept[max(1, length - 2)], kept[1]
        self._watch(kept[0].x, start, length)
        if kept[1].x != kept[0].x:
            self._watch(kept[1].x, start, length)
        return True

    def domain_changed(self, tag: Int) -> None:
        if self.watching[tag].size:
            self.network.append(cython.address(self.changed), tag)

    def abandon(self) -> None:
        self.changed.size = 0

    def propagate(self, network: Network) -> cython.bint:
        while self.changed.size:
            self.changed.size -= 1
            if not self._visit(self.changed.items[self.changed.size]):
                return False
        return True

    def _visit(self, x: Var) -> cython.bint:
        network, watching = self.network, self.watching + x
        network.stats.tick(watching.size)
        i = 0
        while i < watching.size:
            start, length = watching.items[i], watching.items[i + 1]
            nogood = cython.cast(Decisions, self.decisions.items) + start
            for side in range(2):
                watched, other = nogood + side, nogood + (1 - side)
                if watched.x != x or not holds(network.domains, watched):
                    continue
                if other.op == EQUAL and not network.contains(other.x, other.value):
                    continue
                spare = 2
                while spare < length and holds(network.domains, nogood + spare):
                    spare += 1
                if spare < length:
                    watched[0], nogood[spare] = nogood[spare], watched[0]
                    if watched.x != x and watched.x != other.x:
                        self._watch(watched.x, start, length)
                elif not network.apply(other.x, other.op ^ 1, other.value):
                    self.culprits.size = 0
                    for j in range(length):
                        network.append(cython.address(self.culprits), nogood[j].x)
                    network.blame(self.culprits.items, length)
                    return False
            if nogood[0].x == x or nogood[1].x == x:
                i += 2
            else:
                watching.size -= 2
                watching.items[i] = watching.items[watching.size]
                watching.items[i + 1] = watching.items[watching.size + 1]
        return True

    def _watch(self, x: Var, start: Int, length: Int) -> None:
        self.network.append(self.watching + x, start)
        self.network.append(self.watching + x, length)
