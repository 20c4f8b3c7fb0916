"""Restricted path consistency: arc consistency, and a value's only support on an arc extends
to every common neighbour.

AC-4's counters tell when a support becomes the only one. It is tested then, and again whenever
a third variable loses a value. Only values go: no relation changes and no edge is added.
Time O(e n d^2) tests of d/64 words each, space O(e d^2). Berlandier, 1995.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Int,
    Network,
    Position,
    Var,
    Vector,
    Word,
    first_position,
    has_position,
    lowest_bit,
    next_position,
    reverse,
    supports,
)
from cython.cimports.arcwise_plugins.arc.ac4 import AC4
from cython.cimports.arcwise_plugins.arc.arcs import extends, extends_to
from cython.cimports.arcwise_plugins.arc.queue import Queue


@cython.final
@cython.cclass
class RPC(AC4):
    """Restricted path consistency: a value's only support must extend to third variables."""

    enforces = "rpc"
    priority = 14

    singles: Vector  # arc and value, for each counter that has fallen to one
    thirds: Queue  # the variables that may no longer extend what they did

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.singles.size = self.singles.room = 0
        self.thirds = Queue(network)
        AC4.subscribe(self, network)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while AC4.propagate(self, network):
            if self.singles.size:
                self.singles.size -= 2
                single = self.singles.items + self.singles.size
                consistent = self.test_single(single[0], single[1])
            elif self.thirds.size:
                consistent = self.test_through(self.thirds.pop())
            else:
                return True
            if not consistent:
                break
        return False

    @cython.cfunc
    def running_out(self, arc: Arc, a: Position, count: Int) -> cython.bint:
        if count == 1:
            self.network.append(cython.address(self.singles), arc)
            self.network.append(cython.address(self.singles), a)
        return AC4.running_out(self, arc, a, count)

    @cython.cfunc
    def withdraw(self, arc: Arc, b: Position) -> cython.bint:
        self.thirds.push(self.network.arcs[arc].target)
        return AC4.withdraw(self, arc, b)

    @cython.cfunc
    def test_single(self, arc: Arc, a: Position) -> cython.bint:
        network, x = self.network, self.network.arcs[arc].source
        if not has_position(network.domains + x, a):
            return True
        network.note_revision(arc)
        return extends(network, arc, a, self.only_support(arc, a)) or self.delete(x, a)

    @cython.cfunc
    def test_through(self, z: Var) -> cython.bint:
        """Test the only supports on every arc between two neighbours of z."""
        network, third = self.network, self.network.domains + z
        for i in range(third.degree):
            x_to_z = reverse(third.arcs[i])
            network.stats.tick(third.degree)
            for j in range(third.degree):
                y_to_z = reverse(third.arcs[j])
                arc = network.arc_between(network.arcs[x_to_z].source, network.arcs[y_to_z].source)
                if arc >= 0 and not self.test_triangle(arc, x_to_z, y_to_z):
                    return False
        return True

    @cython.cfunc
    def test_triangle(self, arc: Arc, x_to_z: Arc, y_to_z: Arc) -> cython.bint:
        network, x = self.network, self.network.arcs[arc].source
        counters = self.counters_of(arc)
        network.note_revision(arc)
        a = first_position(network.domains + x)
        while a >= 0:
            b = self.only_support(arc, a) if counters[a] == 1 else -1
            if b >= 0 and not extends_to(network, x_to_z, a, y_to_z, b) and not self.delete(x, a):
                return False
            a = next_position(network.domains + x, a)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def only_support(self, arc: Arc, a: Position) -> Position:
        """-1 if it has just been deleted, and the counter has yet to hear of it."""
        relation = self.network.arcs + arc
        target = self.network.domains + relation.target
        for w in range(target.words):
            word: Word = supports(relation, a)[w] & target.bits[w]
            if word:
                return (w << 6) + lowest_bit(word)
        return -1

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.thirds.push(x)
        self.thirds.push(y)
        AC4.relation_changed(self, x, y)

    @cython.ccall
    def abandon(self) -> None:
        self.singles.size = 0
        self.thirds.clear()
        AC4.abandon(self)
