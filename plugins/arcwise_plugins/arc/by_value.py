"""The propagation loop of AC-4 and AC-6: a list of deleted values."""

import cython
from cython.cimports.arcwise.compiled import (
    VALUES,
    Arc,
    Network,
    Position,
    Propagator,
    Value,
    Var,
    Vector,
    position_of,
    reverse,
)
from cython.cimports.arcwise_plugins.arc.queue import Queue


class ByValue(Propagator):
    """Propagates each deleted value, where AC-3 propagates arcs.

    A subclass sets up an arc in `initialise`, which runs again if the relation changes. It must
    leave out the values that are gone by then, for their deletion may still be waiting.
    """

    enforces = "arc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 2

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        deleted: Vector

    def subscribe(self, network: Network) -> None:
        self.network, self.stale = network, Queue(network)
        self.deleted.size = self.deleted.room = self.done = 0
        network.watch_domains(VALUES)
        network.watch_relations()
        for x in range(network.variable_count):
            for i in range(network.domains[x].degree):
                self.stale.push(network.domains[x].arcs[i])

    def propagate(self, network: Network) -> cython.bint:
        while self.stale.size:
            arc = self.stale.pop()
            network.note_revision(arc)
            if not self.initialise(arc):
                return False
        while self.done < self.deleted.size:
            y, b = self.deleted.items[self.done], self.deleted.items[self.done + 1]
            self.done += 2
            for i in range(network.domains[y].degree):
                arc = reverse(network.domains[y].arcs[i])
                network.note_revision(arc)
                if not self.withdraw(arc, b):
                    return False
        self.deleted.size = self.done = 0
        return True

    def initialise(self, arc: Arc) -> cython.bint:
        """Find supports for the values of the arc's source. False after a wipe-out."""
        raise NotImplementedError

    def withdraw(self, arc: Arc, b: Position) -> cython.bint:
        """The arc's target has lost b. False after a wipe-out."""
        raise NotImplementedError

    def delete(self, x: Var, a: Position) -> cython.bint:
        self.note_deletion(x, a)
        return self.network.remove_position(x, a)

    def note_deletion(self, x: Var, a: Position) -> None:
        self.network.append(cython.address(self.deleted), x)
        self.network.append(cython.address(self.deleted), a)

    def value_removed(self, x: Var, value: Value) -> None:
        self.note_deletion(x, position_of(self.network.domains + x, value))

    def relation_changed(self, x: Var, y: Var) -> None:
        self.stale.push(self.network.arc_between(x, y))
        self.stale.push(self.network.arc_between(y, x))

    def edge_added(self, x: Var, y: Var) -> None:
        self.relation_changed(x, y)

    def abandon(self) -> None:
        self.stale.clear()
        self.deleted.size = self.done = 0
