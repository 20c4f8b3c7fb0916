"""AC-6: every value has a support on every arc.

Keeps one support for each value on each arc, the smallest, and with each value the list of
those that rely on it. When it goes, they alone look for their next support, beyond it.
Time O(e d^2), space O(e d). Bessiere, 1994.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Network,
    Position,
    Vector,
    first_position,
    has_position,
    next_position,
)
from cython.cimports.arcwise_plugins.arc.arcs import cells_of, seek_support
from cython.cimports.arcwise_plugins.arc.by_value import ByValue


@cython.final
@cython.cclass
class AC6(ByValue):
    """Arc consistency with one support for each value."""

    tables: Vector
    # The tables of the current arc, all on the trail. A link is a position plus one; 0 ends a list.
    support: Cells  # by value of the source
    following: Cells  # by value of the source: the next one with the same support
    supported: Cells  # by value of the target: the first one that relies on it

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.tables.size = self.tables.room = 0
        ByValue.subscribe(self, network)

    @cython.cfunc
    def initialise(self, arc: Arc) -> cython.bint:
        network, relation = self.network, self.network.arcs + arc
        self.select_tables(arc)
        for b in range(network.domains[relation.target].capacity):
            if self.supported[b]:
                network.trail.write(self.supported + b, 0)
        source = network.domains + relation.source
        a = first_position(source)
        while a >= 0:
            if not self.find_support(arc, a, self.support[a] - 1):
                return False
            a = next_position(source, a)
        return True

    @cython.cfunc
    def withdraw(self, arc: Arc, b: Position) -> cython.bint:
        source = self.network.domains + self.network.arcs[arc].source
        self.select_tables(arc)
        link = self.supported[b]
        while link:
            a = link - 1
            link = self.following[a]
            if has_position(source, a) and not self.find_support(arc, a, b):
                return False
        return True

    @cython.cfunc
    def find_support(self, arc: Arc, a: Position, after: Position) -> cython.bint:
        """Put a on the list of its next support, or delete it. False after a wipe-out."""
        network = self.network
        b = seek_support(network, arc, a, after)
        if b < 0:
            return self.delete(network.arcs[arc].source, a)
        network.trail.write(self.support + a, b)
        network.trail.write(self.following + a, self.supported[b])
        network.trail.write(self.supported + b, a + 1)
        return True

    @cython.cfunc
    def select_tables(self, arc: Arc) -> None:
        network, relation = self.network, self.network.arcs + arc
        sources = network.domains[relation.source].capacity
        count = 2 * sources + network.domains[relation.target].capacity
        self.support = cells_of(network, cython.address(self.tables), arc, count)
        self.following, self.supported = self.support + sources, self.support + 2 * sources
