"""AC-4: every value has a support on every arc.

Tests every pair once, to count each value's supports on each arc and to list the values that
each one supports. A deletion then only lowers the counters on its lists, and a value goes
when a counter reaches zero. Time and space O(e d^2). Mohr and Henderson, 1986.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Int,
    Network,
    Position,
    Vector,
    allows,
    first_position,
    has_position,
    next_position,
)
from cython.cimports.arcwise_plugins.arc.arcs import cells_of
from cython.cimports.arcwise_plugins.arc.by_value import ByValue


class AC4(ByValue):
    """Arc consistency with support counters and support lists."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        counters: Vector
        lists: Vector

    def subscribe(self, network: Network) -> None:
        self.counters.size = self.counters.room = self.lists.size = self.lists.room = 0
        needed: int = network.stats.memory
        for arc in range(network.arc_count):
            source = network.domains + network.arcs[arc].source
            target = network.domains + network.arcs[arc].target
            needed += 8 * (source.capacity + target.capacity * list_cells(source.capacity))
        network.context.limits.require("memory", needed, "listing all supports", "try ac6")
        ByValue.subscribe(self, network)

    def initialise(self, arc: Arc) -> cython.bint:
        network, relation = self.network, self.network.arcs + arc
        source, target = network.domains + relation.source, network.domains + relation.target
        counters, lists = self.counters_of(arc), self.lists_of(arc)
        listed = counters + source.capacity
        for a in range(source.capacity):
            network.trail.write(counters + a, 0)
        for b in range(target.capacity):
            length = lists + b * list_cells(source.capacity)
            members = cython.cast(cython.p_int, length + 1)
            candidates = length[0] if listed[0] else 0
            if not has_position(target, b):
                candidates = 0
            elif not listed[0]:
                a = first_position(source)
                while a >= 0:
                    members[candidates] = a
                    candidates += 1
                    a = next_position(source, a)
            kept = 0
            for i in range(candidates):  # by swaps, so that restoring the length restores the list
                a = members[i]
                if allows(relation, a, b):
                    members[i], members[kept] = members[kept], a
                    kept += 1
                    counters[a] += 1
            network.trail.write(length, kept)
            network.stats.checks += candidates
            network.stats.tick(candidates)
        network.trail.write(listed, True)
        a = first_position(source)
        while a >= 0:
            if counters[a] <= 1 and not self.running_out(arc, a, counters[a]):
                return False
            a = next_position(source, a)
        return True

    def withdraw(self, arc: Arc, b: Position) -> cython.bint:
        network, counters = self.network, self.counters_of(arc)
        source = network.domains + network.arcs[arc].source
        length = self.lists_of(arc) + b * list_cells(source.capacity)
        network.stats.tick(length[0])
        for i in range(length[0]):
            a = cython.cast(cython.p_int, length + 1)[i]
            if has_position(source, a):
                network.trail.write(counters + a, counters[a] - 1)
                if counters[a] <= 1 and not self.running_out(arc, a, counters[a]):
                    return False
        return True

    def running_out(self, arc: Arc, a: Position, count: Int) -> cython.bint:
        """a is down to one support on the arc, or to none. False after a wipe-out."""
        return count > 0 or self.delete(self.network.arcs[arc].source, a)

    def counters_of(self, arc: Arc) -> Cells:
        """One for each value of the source, then whether the arc has its lists yet."""
        source = self.network.domains + self.network.arcs[arc].source
        return cells_of(self.network, cython.address(self.counters), arc, source.capacity + 1)

    def lists_of(self, arc: Arc) -> Cells:
        """For each value of the target, the values of the source that it supports."""
        network, relation = self.network, self.network.arcs + arc
        each = list_cells(network.domains[relation.source].capacity)
        count = network.domains[relation.target].capacity * each
        return cells_of(network, cython.address(self.lists), arc, count)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def list_cells(members: Int) -> Int:
    """A list is its length, then its members, two to a cell."""
    return 1 + ((members + 1) >> 1)
