"""Adaptive consistency: a consistent assignment to the first variables extends to the next one.

Bucket elimination. From the last variable to the first, each tuple of a variable's parents that
does not extend to it becomes a nogood, which lands in the bucket of the latest parent. Search
along the order then meets no dead end.
Time O(n d^(w+1)) and space O(n d^w), for induced width w. Dechter and Pearl, 1987.
"""

import cython
from cython.cimports.arcwise.compiled import Network, Var
from cython.cimports.arcwise_plugins.arc.directional import Directional
from cython.cimports.arcwise_plugins.higher.tuples import Tuples

from arcwise_plugins.arc.order import OrderOptions
from arcwise_plugins.higher.settings import require_buckets


@cython.final
@cython.cclass
class Adaptive(Directional):
    """Adaptive consistency (bucket elimination): search along the order needs no backtracking."""

    Options = OrderOptions
    enforces = "adaptive"
    priority = 20

    tuples: Tuples
    ranks: list[int]
    started: cython.bint

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.started = False
        Directional.subscribe(self, network)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        n = network.variable_count
        if not self.started:  # put off until cheaper propagators have shrunk the domains
            width = require_buckets(network, [self.order[rank] for rank in range(n)])
            network.context.report(induced_width=width)
            self.tuples, self.started = Tuples(network), True
            self.ranks = [self.rank[x] for x in range(n)]
        if not Directional.propagate(self, network):
            return False
        if network.trail.depth == 0:
            self.tuples.publish()
            wide = [x for x in range(n) if network.is_wide(x)]
            network.context.report(backtrack_free=not wide)
        return True

    @cython.cfunc
    def process(self, k: Var) -> cython.bint:
        if not self.network.is_wide(k):
            parents = self.tuples.linked(k, self.ranks)
            if self.tuples.revise(parents, k) and parents:
                self.domain_changed(max(parents, key=self.ranks.__getitem__))
        return not self.network.failed
