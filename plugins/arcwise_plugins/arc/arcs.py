"""What the algorithms on arcs share: Mackworth's REVISE, a queue, and two ways to propagate."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    VALUES,
    Arc,
    Cells,
    Int,
    Network,
    Position,
    Propagator,
    Value,
    Var,
    Vector,
    VectorPtr,
    allows,
    first_position,
    next_position,
    position_of,
    reverse,
    supports,
)
from cython.cimports.arcwise_plugins.arc.queue import Queue

if not cython.compiled:  # inline in the .pxd

    def still_supports(network: Network, arc: Arc, a: Position, b: Position) -> bool: ...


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


def seek_support(network: Network, arc: Arc, a: Position, after: Position) -> Position:
    """The first support of a beyond `after`, or -1. Each value tried is one check."""
    relation = network.arcs + arc
    target, checks = network.domains + relation.target, 0
    b = next_position(target, after)
    while b >= 0:
        checks += 1
        if allows(relation, a, b):
            break
        b = next_position(target, b)
    network.stats.checks += checks
    network.stats.tick(checks)
    return b


def extends_to(network: Network, x_to_z: Arc, a: Position, y_to_z: Arc, b: Position) -> cython.bint:
    """Whether some value of z goes with both x = a and y = b."""
    third = network.domains + network.arcs[x_to_z].target
    with_a, with_b = supports(network.arcs + x_to_z, a), supports(network.arcs + y_to_z, b)
    network.stats.tick(third.words)
    for w in range(third.words):
        network.stats.words += 1
        if with_a[w] & with_b[w] & third.bits[w]:
            return True
    return False


def extends(network: Network, arc: Arc, a: Position, b: Position) -> cython.bint:
    """Whether the pair (a, b) of an arc extends to every common neighbour of its ends."""
    source, y = network.domains + network.arcs[arc].source, network.arcs[arc].target
    network.stats.tick(source.degree)
    for i in range(source.degree):
        y_to_z = network.arc_between(y, network.arcs[source.arcs[i]].target)
        if y_to_z >= 0 and not extends_to(network, source.arcs[i], a, y_to_z, b):
            return False
    return True


def cells_of(network: Network, table: VectorPtr, arc: Arc, count: Int) -> Cells:
    """An arc's own cells, zeroed at first use: so an edge added later has them too."""
    while table.size <= arc:
        network.append(table, 0)
    if not table.items[arc]:
        table.items[arc] = cython.cast(Int, network.allocate(count))
    return cython.cast(Cells, table.items[arc])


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
        self.network.append(cython.address(self.deleted), x)
        self.network.append(cython.address(self.deleted), a)
        return self.network.remove_position(x, a)

    def value_removed(self, x: Var, value: Value) -> None:
        self.network.append(cython.address(self.deleted), x)
        self.network.append(
            cython.address(self.deleted), position_of(self.network.domains + x, value)
        )

    def relation_changed(self, x: Var, y: Var) -> None:
        self.stale.push(self.network.arc_between(x, y))
        self.stale.push(self.network.arc_between(y, x))

    def edge_added(self, x: Var, y: Var) -> None:
        self.relation_changed(x, y)

    def abandon(self) -> None:
        self.stale.clear()
        self.deleted.size = self.done = 0


class Directional(Propagator):
    """One pass from the last variable to the first; later passes visit only what changed."""

    exact = True
    covers = ("relations",)
    idempotent = True

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        order: Cells
        rank: Cells
        due: Cells  # by rank

    def __init__(self, options: Any) -> None:
        self.options = options

    def subscribe(self, network: Network) -> None:
        n = network.variable_count
        self.network, self.last_due = network, n - 1
        self.order, self.rank = network.allocate(n), network.allocate(n)
        self.due = network.allocate(n)
        for rank, x in enumerate(self.options.ranking(network)):
            self.order[rank], self.rank[x], self.due[rank] = x, rank, True
        network.watch_domains()
        network.watch_relations()

    def propagate(self, network: Network) -> cython.bint:
        while self.last_due >= 0:
            rank = self.last_due
            self.last_due -= 1
            if self.due[rank]:
                self.due[rank] = False
                if not self.process(self.order[rank]):
                    return False
        return True

    def process(self, k: Var) -> cython.bint:
        """Make what comes before k extend to k. False after a wipe-out."""
        raise NotImplementedError

    def domain_changed(self, tag: Int) -> None:
        self.due[self.rank[tag]] = True
        self.last_due = max(self.last_due, self.rank[tag])

    def relation_changed(self, x: Var, y: Var) -> None:
        self.domain_changed(x if self.rank[x] > self.rank[y] else y)

    def abandon(self) -> None:
        for rank in range(self.last_due + 1):
            self.due[rank] = False
        self.last_due = -1
