"""AC-3 on whole words: every value has a support on every arc.

Queues the variables that changed, smallest domain first, and looks for supports 64 values at
a time. An arc is skipped while its target has more values than any one value can conflict with.
Time O(e d^3 / 64); it counts `words`, not checks. Lecoutre and Vion, 2008.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    ArcPtr,
    DomainPtr,
    Int,
    Network,
    Propagator,
    Var,
    Vector,
    Word,
    Words,
    clear_bit,
    count_bits,
    first_position,
    lowest_bit,
    next_position,
    reverse,
    supports,
)
from cython.cimports.arcwise_plugins.arc.queue import Queue

LOOK_AHEAD = cython.declare(Int, 32)  # how far into the queue to look for the smallest domain


@cython.cclass
class AC3Bit(Propagator):
    """Arc consistency a word at a time: the tuned general choice."""

    enforces = "arc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 2

    network: Network
    queue: Queue
    most_conflicts: Vector  # by arc: the most values of the source that one of the target rules out
    kept: Words

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.network, self.queue = network, Queue(network)
        self.most_conflicts.size = self.most_conflicts.room = 0
        self.count_conflicts()
        widest = 1
        for x in range(network.variable_count):
            widest = max(widest, network.domains[x].words)
            if network.domains[x].degree:
                self.queue.push(x)
        self.kept = cython.cast(Words, network.allocate(widest))
        network.watch_domains()
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while self.queue.size:
            changed = network.domains + self.pop_smallest()
            for i in range(changed.degree):
                arc = changed.arcs[i]
                if changed.size <= self.most_conflicts.items[arc] and self.revise(reverse(arc)):
                    if network.failed:
                        return False
                    self.queue.push(network.arcs[arc].target)
        return True

    @cython.cfunc
    @cython.final
    @cython.exceptval(-1, check=False)
    def revise(self, arc: Arc) -> cython.bint:
        network = self.network
        forward, backward = network.arcs + arc, network.arcs + reverse(arc)
        source, target = network.domains + forward.source, network.domains + forward.target
        network.note_revision(arc)
        if source.words == 1 and target.words == 1:
            words = keep_within_a_word(self.kept, source, target, backward)
        elif target.size * source.words <= source.size * target.words:
            words = keep_union(self.kept, source, target, backward)
        else:
            words = keep_supported(self.kept, source, target, forward)
        network.stats.words += words
        network.stats.tick(words)
        for w in range(source.words):
            if source.bits[w] & ~self.kept[w]:
                network.keep_positions(forward.source, self.kept)
                return True
        return False

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def pop_smallest(self) -> Var:
        queue, domains = self.queue, self.network.domains
        first = best = queue.at(0)
        for i in range(1, min(queue.size, LOOK_AHEAD)):
            if domains[best[0]].size == 1:
                break
            if domains[queue.at(i)[0]].size < domains[best[0]].size:
                best = queue.at(i)
        best[0], first[0] = first[0], best[0]
        return queue.pop()

    @cython.cfunc
    def count_conflicts(self) -> None:
        network = self.network
        for arc in range(self.most_conflicts.size, network.arc_count):
            backward = network.arcs + reverse(arc)
            source, target = network.domains + backward.target, network.domains + backward.source
            fewest_supports = source.capacity
            for b in range(target.capacity):
                count = 0
                for w in range(source.words):
                    count += count_bits(supports(backward, b)[w])
                fewest_supports = min(fewest_supports, count)
            network.append(cython.address(self.most_conflicts), source.capacity - fewest_supports)
            network.stats.tick(target.capacity * source.words)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        if not self.network.domains[tag].degree:
            return False
        self.queue.push(tag)
        return True

    @cython.ccall
    def edge_added(self, x: Var, y: Var) -> None:
        self.count_conflicts()

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        network = self.network
        self.count_conflicts()
        arc = network.arc_between(x, y)
        self.most_conflicts.items[arc] = network.domains[x].capacity
        self.most_conflicts.items[reverse(arc)] = network.domains[y].capacity
        self.queue.push(x)
        self.queue.push(y)

    @cython.ccall
    def abandon(self) -> None:
        self.queue.clear()

    def pending(self) -> list[tuple[int, ...]]:
        return [(x,) for x in self.queue.items()]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def keep_within_a_word(kept: Words, source: DomainPtr, target: DomainPtr, backward: ArcPtr) -> Int:
    unsupported: Word = source.bits[0]
    supporters: Word = target.bits[0]
    words = 0
    while unsupported and supporters:
        unsupported &= ~backward.rows[lowest_bit(supporters)]
        supporters &= supporters - 1
        words += 1
    kept[0] = ~unsupported
    return words


@cython.cfunc
@cython.exceptval(check=False)
def keep_union(kept: Words, source: DomainPtr, target: DomainPtr, backward: ArcPtr) -> Int:
    """Keep what the target's values support, stopping once that is everything."""
    for w in range(source.words):
        kept[w] = ~source.bits[w]
    words = 0
    b = first_position(target)
    while b >= 0:
        unsupported: Word = 0
        for w in range(source.words):
            kept[w] |= supports(backward, b)[w]
            unsupported |= ~kept[w]
        words += source.words
        b = next_position(target, b) if unsupported else -1
    return words


@cython.cfunc
@cython.exceptval(check=False)
def keep_supported(kept: Words, source: DomainPtr, target: DomainPtr, forward: ArcPtr) -> Int:
    """Keep each value of the source whose row meets the target's domain."""
    for w in range(source.words):
        kept[w] = source.bits[w]
    words = 0
    a = first_position(source)
    while a >= 0:
        w = 0
        while w < target.words and not supports(forward, a)[w] & target.bits[w]:
            w += 1
        if w == target.words:
            clear_bit(kept, a)
        words += min(w + 1, target.words)
        a = next_position(source, a)
    return words
