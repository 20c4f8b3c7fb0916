"""DPC-1: every value, and every allowed pair, extends to each variable later in the order.

Goes once from the last variable k to the first. It revises the earlier neighbours of k against
k, then joins each two of them and revises their relation through k, so the graph becomes the
induced graph. Time O(n^3 d^3), or O(n w^2 d^3) for induced width w. Dechter and Pearl, 1987.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Network, Var, Words
from cython.cimports.arcwise_plugins.arc.directional import Directional
from cython.cimports.arcwise_plugins.path.paths import revise_path, scratch_row

from arcwise_plugins.arc.order import OrderOptions


@cython.cclass
class DPC1(Directional):
    """Strong directional path consistency, in one pass along an order."""

    Options = OrderOptions
    enforces = "directional-path"
    priority = 16

    row: Words
    parents: Cells

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.row, self.parents = scratch_row(network), network.allocate(network.variable_count)
        Directional.subscribe(self, network)

    @cython.cfunc
    def process(self, k: Var) -> cython.bint:
        network, count = self.network, 0
        for place in range(network.domains[k].degree):
            i = network.arcs[network.domains[k].arcs[place]].target
            if self.rank[i] < self.rank[k]:
                self.parents[count] = i
                count += 1
                if revise_path(network, i, k, i, self.row):
                    if network.failed:
                        return False
                    self.domain_changed(i)
        for first in range(count):
            for second in range(first + 1, count):
                i, j = self.parents[first], self.parents[second]
                network.connect(i, j)
                if revise_path(network, i, k, j, self.row):
                    self.relation_changed(i, j)
        return True
