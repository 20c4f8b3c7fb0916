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
    Vector,
    VectorPtr,
)

if not cython.compiled:  # declared in the .pxd
    Decision: TypeAlias = Any
    Decisions: TypeAlias = Any

ON_BOUNDS = cython.declare(Int, 32)  # a variable's lists: by value modulo this, then one for bounds


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def holds(domains: DomainPtr, decision: Decisions) -> cython.bint:
    domain: DomainPtr = domains + decision.x
    value: Value = decision.value
    if decision.op == EQUAL:
        return domain.size == 1 and domain.min == value
    return domain.max <= value if decision.op == AT_MOST else domain.min > value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def list_of(decision: Decisions) -> Int:
    return decision.value & (ON_BOUNDS - 1) if decision.op == EQUAL else ON_BOUNDS


class Nogoods(Propagator):
    priority = 1

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        decisions: Vector
        changed: Vector
        culprits: Vector

    def __init__(self, splits: bool) -> None:
        self.splits = splits

    def subscribe(self, network: Network) -> None:
        self.network, self.watching = network, network.allocate(network.total_count)
        for x in range(network.total_count):
            network.watch(x, BOUNDS if self.splits or network.is_wide(x) else FIXED, x)

    def record(self, nogood: Decisions, length: Int) -> cython.bint:
        """Add a nogood at the root of the search. False if the root is then refuted."""
        network, start = self.network, self.decisions.size // 3
        for i in range(length - 1, -1, -1):  # the deepest come first: they are the last to hold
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
        self._watch(kept, start, length, 0)
        self._watch(kept, start, length, 1)
        return True

    def domain_changed(self, tag: Int) -> Any:
        lists, domain = cython.cast(VectorPtr, self.watching[tag]), self.network.domains + tag
        if lists == cython.NULL:
            return False
        on_value: cython.bint = domain.size == 1 and lists[domain.min & (ON_BOUNDS - 1)].size > 0
        if not (on_value or lists[ON_BOUNDS].size):
            return False
        self.network.append(cython.address(self.changed), tag)
        return True

    def abandon(self) -> None:
        self.changed.size = 0

    def propagate(self, network: Network) -> cython.bint:
        while self.changed.size:
            self.changed.size -= 1
            x = self.changed.items[self.changed.size]
            lists, domain = cython.cast(VectorPtr, self.watching[x]), network.domains + x
            if domain.size == 1 and not self._visit(lists + (domain.min & (ON_BOUNDS - 1))):
                return False
            if lists[ON_BOUNDS].size and not self._visit(lists + ON_BOUNDS):
                return False
        return True

    def _visit(self, watches: VectorPtr) -> cython.bint:
        network, domains = self.network, self.network.domains
        network.stats.tick(watches.size)
        for i in range(watches.size - 2, -1, -2):
            start, length, side = (
                watches.items[i],
                watches.items[i + 1] >> 1,
                watches.items[i + 1] & 1,
            )
            nogood = cython.cast(Decisions, self.decisions.items) + start
            watched, other = nogood + side, nogood + (1 - side)
            if other.op == EQUAL and not network.has(other.x, other.value):
                continue
            if not holds(domains, watched):
                continue
            spare = 2
            while spare < length and holds(domains, nogood + spare):
                spare += 1
            if spare < length:
                watched[0], nogood[spare] = nogood[spare], watched[0]
                watches.size -= 2
                watches.items[i] = watches.items[watches.size]
                watches.items[i + 1] = watches.items[watches.size + 1]
                self._watch(nogood, start, length, side)
            elif not network.apply(other.x, other.op ^ 1, other.value):
                self.culprits.size = 0
                for j in range(length):
                    network.append(cython.address(self.culprits), nogood[j].x)
                network.blame(self.culprits.items, length)
                return False
        return True

    def _watch(self, nogood: Decisions, start: Int, length: Int, side: Int) -> None:
        network, x = self.network, nogood[side].x
        if not self.watching[x]:
            cells = network.allocate((ON_BOUNDS + 1) * cython.sizeof(Vector) // 8)
            self.watching[x] = cython.cast(Int, cells)
        watches = cython.cast(VectorPtr, self.watching[x]) + list_of(nogood + side)
        network.append(watches, start)
        network.append(watches, 2 * length + side)
