"""PC-2: every allowed pair of values extends to every third variable (strong path consistency).

Keeps a queue of paths (i, k, j) with i <= j, and after a change requeues only the paths that
use the changed relation or pass through the changed domain. A path with a missing edge is
never queued: it could only repeat what (j, k, j) finds. Time O(n^3 d^5). Mackworth, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Int, Network, Propagator, Var, Words
from cython.cimports.arcwise_plugins.arc.queue import Queue
from cython.cimports.arcwise_plugins.path.paths import revise_path, scratch_row


@cython.cclass
class PC2(Propagator):
    """Strong path consistency with a queue of paths."""

    enforces = "path"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 16

    network: Network
    n: Int
    queue: Queue  # each path as the number (i * n + k) * n + j
    row: Words

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.network, self.n = network, network.variable_count
        paths: int = int(network.variable_count) ** 3
        network.context.limits.require("memory", paths // 8, "pc2", "try rpc or maxrpc")
        self.queue = Queue(network)
        self.queue.reserve(paths)
        self.row = scratch_row(network)
        network.watch_domains()
        network.watch_relations()
        for k in range(self.n):
            self.domain_changed(k)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while self.queue.size:
            i, k, j = self.unpack(self.queue.pop())
            if revise_path(network, i, k, j, self.row):
                if network.failed:
                    return False
                if i == j:
                    self.domain_changed(i)
                else:
                    self.relation_changed(i, j)
        return True

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        domain = self.network.domains + tag
        for a in range(domain.degree):
            self.queue_paths(self.network.arcs[domain.arcs[a]].target, tag)

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.queue_paths(x, y)
        self.queue_paths(y, x)

    @cython.ccall
    def abandon(self) -> None:
        self.queue.clear()

    def pending(self) -> list[tuple[int, ...]]:
        return [self.unpack(path) for path in self.queue.items()]

    @cython.cfunc
    @cython.final
    def queue_paths(self, i: Var, k: Var) -> None:
        """Queue the paths that start with the arc (i, k)."""
        network, domain = self.network, self.network.domains + k
        network.stats.tick(domain.degree)
        for a in range(domain.degree):
            j = network.arcs[domain.arcs[a]].target
            self.queue.push((min(i, j) * self.n + k) * self.n + max(i, j))

    @cython.cfunc
    @cython.final
    def unpack(self, path: Int) -> tuple[Int, Int, Int]:
        return path // self.n // self.n, path // self.n % self.n, path % self.n
