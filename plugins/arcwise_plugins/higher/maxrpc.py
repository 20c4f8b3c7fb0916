"""Max-restricted path consistency: on every arc, each value has a support that extends to every
common neighbour.

Keeps the smallest such support of each value. When a variable changes, the supports in it, and
those that extended through it, are tested; a search resumes after the one that is lost. Only
values go. Time O(e n d^3 / 64) words, space O(e d). Debruyne and Bessiere, 1997.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Int,
    Network,
    Position,
    Propagator,
    Var,
    Vector,
    first_position,
    has_position,
    next_position,
    reverse,
)
from cython.cimports.arcwise_plugins.arc.arcs import cells_of, seek_support
from cython.cimports.arcwise_plugins.arc.queue import Queue
from cython.cimports.arcwise_plugins.higher.triangles import extends, extension

NO_THIRD = cython.declare(Arc, -1)
RECHECK_ALL = cython.declare(Arc, -2)


@cython.final
@cython.cclass
class MaxRPC(Propagator):
    """Max-restricted path consistency: some support must extend to third variables."""

    enforces = "maxrpc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 15

    network: Network
    stale: Queue  # the arcs whose supports must all be checked again
    changed: Queue
    last: Vector  # by arc and value: the position of its support; on the trail

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.network, self.stale, self.changed = network, Queue(network), Queue(network)
        self.last.size = self.last.room = 0
        network.watch_domains()
        network.watch_relations()
        for arc in range(network.arc_count):
            if network.arcs[arc].active:
                self.stale.push(arc)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while self.stale.size:
            if not self.revise(self.stale.pop(), RECHECK_ALL, RECHECK_ALL):
                return False
        while self.changed.size:
            third = network.domains + self.changed.pop()
            for i in range(third.degree):
                x_to_z = reverse(third.arcs[i])
                if not self.revise(x_to_z, NO_THIRD, NO_THIRD):
                    return False
                network.stats.tick(third.degree)
                for j in range(third.degree):
                    y = network.arcs[third.arcs[j]].target
                    arc = network.arc_between(network.arcs[x_to_z].source, y)
                    if arc >= 0 and not self.revise(arc, x_to_z, reverse(third.arcs[j])):
                        return False
        return True

    @cython.cfunc
    def revise(self, arc: Arc, x_to_z: Arc, y_to_z: Arc) -> cython.bint:
        """Replace the supports that are gone or no longer extend to z. False after a wipe-out."""
        network, x = self.network, self.network.arcs[arc].source
        source, target = network.domains + x, network.domains + network.arcs[arc].target
        last = cells_of(network, cython.address(self.last), arc, source.capacity)
        network.note_revision(arc)
        a = first_position(source)
        while a >= 0:
            b = last[a]
            if x_to_z == RECHECK_ALL:
                b = self.next_support(arc, a, b - 1)
            elif not has_position(target, b) or (
                x_to_z != NO_THIRD and extension(network, x_to_z, a, y_to_z, b) < 0
            ):
                b = self.next_support(arc, a, b)
            if b < 0:
                if not network.remove_position(x, a):
                    return False
                self.changed.push(x)
            elif b != last[a]:
                network.trail.write(last + a, b)
            a = next_position(source, a)
        return True

    @cython.cfunc
    def next_support(self, arc: Arc, a: Position, after: Position) -> Position:
        b = seek_support(self.network, arc, a, after)
        while b >= 0 and not extends(self.network, arc, a, b):
            b = seek_support(self.network, arc, a, b)
        return b

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        self.changed.push(tag)

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        arc = self.network.arc_between(x, y)
        self.stale.push(arc)
        self.stale.push(reverse(arc))
        self.changed.push(x)
        self.changed.push(y)

    @cython.ccall
    def edge_added(self, x: Var, y: Var) -> None:
        self.relation_changed(x, y)

    @cython.ccall
    def abandon(self) -> None:
        self.stale.clear()
        self.changed.clear()
