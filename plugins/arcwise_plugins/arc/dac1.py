"""DAC-1: every value has a support in each neighbour that comes later in the order.

Goes once from the last variable to the first, revising the earlier neighbours against each.
No arc is revised twice, as a variable is final by the time it is used.
Time O(e d^2). Dechter and Pearl, 1987.
"""

import cython
from cython.cimports.arcwise.compiled import Var, reverse
from cython.cimports.arcwise_plugins.arc.arcs import revise
from cython.cimports.arcwise_plugins.arc.directional import Directional

from arcwise_plugins.arc.order import OrderOptions


@cython.cclass
class DAC1(Directional):
    """Directional arc consistency, in one pass along an order."""

    Options = OrderOptions
    enforces = "directional-arc"
    priority = 2

    @cython.cfunc
    def process(self, k: Var) -> cython.bint:
        network = self.network
        for i in range(network.domains[k].degree):
            arc = reverse(network.domains[k].arcs[i])
            x = network.arcs[arc].source
            if self.rank[x] < self.rank[k] and revise(network, arc):
                if network.failed:
                    return False
                self.domain_changed(x)
        return True
