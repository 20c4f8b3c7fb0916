"""PC-1: every allowed pair of values extends to every third variable (strong path consistency).

Revises every path (i, k, j), over and over, until a whole sweep changes nothing. A path with
a missing edge is passed over: it could only repeat what (j, k, j) finds.
Time O(n^5 d^5). Montanari, 1974; Mackworth, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Network, Propagator, Words
from cython.cimports.arcwise_plugins.path.paths import revise_path, scratch_row


@cython.cclass
class PC1(Propagator):
    """Strong path consistency by sweeping all paths until nothing changes."""

    enforces = "path"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 16

    row: Words

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.row = scratch_row(network)
        network.watch_domains()
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        changed = True
        while changed:
            changed = False
            for k in range(network.variable_count):
                middle = network.domains + k
                for first in range(middle.degree):
                    i = network.arcs[middle.arcs[first]].target
                    for second in range(first, middle.degree):
                        j = network.arcs[middle.arcs[second]].target
                        changed |= revise_path(network, min(i, j), k, max(i, j), self.row)
                        if network.failed:
                            return False
        return True
