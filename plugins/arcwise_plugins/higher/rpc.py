"""Restricted path consistency: arc consistency, and a value's only support on an arc extends
to every common neighbour.

AC-4's counters tell when a support becomes the only one. The pair then gets a witness in each
common neighbour, a value that extends it, and is checked again only when that witness goes or a
relation changes. Only values go: no relation changes and no edge is added.
Time O(e n d^2) tests of d/64 words each, space O(e d^2 + e n d). Berlandier, 1995.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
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
from cython.cimports.arcwise_plugins.arc.arcs import cells_of
from cython.cimports.arcwise_plugins.arc.queue import Queue
from cython.cimports.arcwise_plugins.higher.triangles import extension
from cython.cimports.arcwise_plugins.higher.witnesses import ARC, NEXT, SUPPORT, VALUE, Witnesses


@cython.final
@cython.cclass
class RPC(AC4):
    """Restricted path consistency: a value's only support must extend to third variables."""

    enforces = "rpc"
    priority = 14

    witnesses: Witnesses
    unique: Vector  # by arc and value: its only support plus one, once checked; on the trail
    singles: Vector  # arc and value, for each counter that has fallen to one
    lost: Vector  # variable and value, for each witness that has been deleted
    tightened: Queue  # the ends of the relations that have changed
    new_arcs: Queue

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.unique.size = self.unique.room = 0
        self.singles.size = self.singles.room = self.lost.size = self.lost.room = 0
        self.witnesses = Witnesses(network)
        self.tightened, self.new_arcs = Queue(network), Queue(network)
        AC4.subscribe(self, network)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while AC4.propagate(self, network):
            if self.new_arcs.size:
                consistent = self.check_new_triangles(self.new_arcs.pop())
            elif self.lost.size:
                self.lost.size -= 2
                lost = self.lost.items + self.lost.size
                consistent = self.replace_witness(lost[0], lost[1])
            elif self.tightened.size:
                consistent = self.replace_witnesses(self.tightened.pop())
            elif self.singles.size:
                self.singles.size -= 2
                single = self.singles.items + self.singles.size
                consistent = self.check_single(single[0], single[1])
            else:
                return True
            if not consistent:
                break
        return False

    @cython.cfunc
    def check_single(self, arc: Arc, a: Position) -> cython.bint:
        """a has one support left: find the pair a witness in every common neighbour."""
        network, unique = self.network, self.unique_supports(arc)
        source, y = network.domains + network.arcs[arc].source, network.arcs[arc].target
        if unique[a] or not has_position(source, a):
            return True
        network.note_revision(arc)
        network.stats.tick(source.degree)
        b = self.first_support(arc, a)
        network.trail.write(unique + a, b + 1)
        for i in range(source.degree):
            z = network.arcs[source.arcs[i]].target
            if network.arc_between(y, z) >= 0 and not self.find_witness(arc, a, b, z, cython.NULL):
                return self.delete(network.arcs[arc].source, a)
        return True

    @cython.cfunc
    def replace_witness(self, z: Var, c: Position) -> cython.bint:
        """Check again the pairs whose witness in z was c."""
        entry = self.witnesses.take(z, c)
        while entry != cython.NULL:
            following = cython.cast(Cells, entry[NEXT])
            if not self.recheck(entry[ARC], entry[VALUE], entry[SUPPORT], z, entry):
                return False
            entry = following
        return True

    @cython.cfunc
    def replace_witnesses(self, z: Var) -> cython.bint:
        """A relation on z has changed, so any of its values may extend less than it did."""
        third = self.network.domains + z
        c = first_position(third)
        while c >= 0:
            if not self.replace_witness(z, c):
                return False
            c = next_position(third, c)
        return True

    @cython.cfunc
    def check_new_triangles(self, x_to_z: Arc) -> cython.bint:
        """z has become a common neighbour of x and of each y that is next to both."""
        network, z = self.network, self.network.arcs[x_to_z].target
        source = network.domains + network.arcs[x_to_z].source
        network.stats.tick(source.degree)
        for i in range(source.degree):
            arc = source.arcs[i]
            if network.arc_between(network.arcs[arc].target, z) >= 0 and not (
                self.check_arc(arc, z) and self.check_arc(reverse(arc), z)
            ):
                return False
        return True

    @cython.cfunc
    def check_arc(self, arc: Arc, z: Var) -> cython.bint:
        source = self.network.domains + self.network.arcs[arc].source
        unique = self.unique_supports(arc)
        self.network.stats.tick(source.size)
        a = first_position(source)
        while a >= 0:
            if unique[a] and not self.recheck(arc, a, unique[a] - 1, z, cython.NULL):
                return False
            a = next_position(source, a)
        return True

    @cython.cfunc
    def recheck(self, arc: Arc, a: Position, b: Position, z: Var, entry: Cells) -> cython.bint:
        """Delete a unless it extends to z with its only support b. False after a wipe-out."""
        network, x = self.network, self.network.arcs[arc].source
        if not has_position(network.domains + x, a):
            return True
        network.note_revision(arc)
        return self.find_witness(arc, a, b, z, entry) or self.delete(x, a)

    @cython.cfunc
    def find_witness(self, arc: Arc, a: Position, b: Position, z: Var, entry: Cells) -> cython.bint:
        """List the pair's entry, or a new one, under a value of z. False if none extends it."""
        network = self.network
        x_to_z = network.arc_between(network.arcs[arc].source, z)
        c = extension(network, x_to_z, a, network.arc_between(network.arcs[arc].target, z), b)
        if c < 0:
            return False
        if entry == cython.NULL:
            entry = self.witnesses.entry(arc, a, b)
        self.witnesses.link(entry, z, c)
        return True

    @cython.cfunc
    def unique_supports(self, arc: Arc) -> Cells:
        source = self.network.domains + self.network.arcs[arc].source
        return cells_of(self.network, cython.address(self.unique), arc, source.capacity)

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_support(self, arc: Arc, a: Position) -> Position:
        relation = self.network.arcs + arc
        target = self.network.domains + relation.target
        for w in range(target.words):
            word: Word = supports(relation, a)[w] & target.bits[w]
            if word:
                return (w << 6) + lowest_bit(word)
        return -1

    @cython.cfunc
    def running_out(self, arc: Arc, a: Position, count: Int) -> cython.bint:
        if count == 1:
            self.network.append(cython.address(self.singles), arc)
            self.network.append(cython.address(self.singles), a)
        return AC4.running_out(self, arc, a, count)

    @cython.cfunc
    def note_deletion(self, x: Var, a: Position) -> None:
        if self.witnesses.is_witness(x, a):
            self.network.append(cython.address(self.lost), x)
            self.network.append(cython.address(self.lost), a)
        AC4.note_deletion(self, x, a)

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.tightened.push(x)
        self.tightened.push(y)
        AC4.relation_changed(self, x, y)

    @cython.ccall
    def edge_added(self, x: Var, y: Var) -> None:
        self.new_arcs.push(self.network.arc_between(x, y))
        self.new_arcs.push(self.network.arc_between(y, x))
        self.relation_changed(x, y)

    @cython.ccall
    def abandon(self) -> None:
        self.singles.size = self.lost.size = 0
        self.tightened.clear()
        self.new_arcs.clear()
        AC4.abandon(self)
