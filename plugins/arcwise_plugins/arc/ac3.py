"""AC-3: every value has a support on every arc.

Keeps a queue of the arcs that may have lost a support. When revising (i, j) removes a value,
the arcs (k, i) go back on the queue, all but (j, i): what went supported nothing in j.
Time O(e d^3). Mackworth, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Arc, Int, Network, Propagator, Var, reverse
from cython.cimports.arcwise_plugins.arc.arcs import revise as revise_arc
from cython.cimports.arcwise_plugins.arc.queue import Queue


class AC3(Propagator):
    """Arc consistency with a queue of arcs."""

    enforces = "arc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 2

    def subscribe(self, network: Network) -> None:
        self.network, self.queue = network, Queue(network)
        network.watch_domains()
        network.watch_relations()
        for x in range(network.variable_count):
            for i in range(network.domains[x].degree):
                self.queue.push(network.domains[x].arcs[i])

    def propagate(self, network: Network) -> cython.bint:
        while self.queue.size:
            arc = self.queue.pop()
            if self.revise(arc):
                if network.failed:
                    return False
                self.queue_arcs_into(network.arcs[arc].source, reverse(arc))
        return True

    def revise(self, arc: Arc) -> cython.bint:
        self.require_subscribed()
        if not 0 <= arc < self.network.arc_count:
            raise IndexError(f"the network has no arc number {arc}")
        return self.drop_unsupported(arc)

    def drop_unsupported(self, arc: Arc) -> cython.bint:
        """What the refinements of AC-3 replace."""
        return revise_arc(self.network, arc)

    def queue_arcs_into(self, x: Var, skipped: Arc) -> None:
        domain = self.network.domains + x
        for i in range(domain.degree):
            if reverse(domain.arcs[i]) != skipped:
                self.queue.push(reverse(domain.arcs[i]))

    def domain_changed(self, tag: Int) -> None:
        self.queue_arcs_into(tag, -1)

    def relation_changed(self, x: Var, y: Var) -> None:
        self.queue.push(self.network.arc_between(x, y))
        self.queue.push(self.network.arc_between(y, x))

    def abandon(self) -> None:
        self.queue.clear()

    def pending(self) -> list[tuple[int, ...]]:
        state = self.network.arcs
        return [(state[arc].source, state[arc].target) for arc in self.queue.items()]
