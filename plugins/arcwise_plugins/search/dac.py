"""Partial look-ahead: directional arc consistency among the future variables.

After forward checking, makes one pass from the last variable back to the next, revising each
one's earlier future neighbours against it. Constraints that are not binary relations are only
forward checked. Time O(e d^2) a node. After Haralick and Elliott, 1980.
"""

import cython
from cython.cimports.arcwise.compiled import Var, reverse
from cython.cimports.arcwise_plugins.arc.arcs import revise
from cython.cimports.arcwise_plugins.search.fc import ForwardChecking


@cython.cclass
class PartialLookAhead(ForwardChecking):
    """Partial look-ahead: forward checking, then one directional pass over the future."""

    @cython.cfunc
    def start(self) -> None:
        ForwardChecking.start(self)
        self.require_static_order("dac", "its pass follows the order of the future variables")
        for level in range(self.network.variable_count):
            self.level_of[self.ranking[level]] = level

    @cython.cfunc
    def consistent(self, x: Var) -> cython.bint:
        if not ForwardChecking.consistent(self, x):
            return False
        network = self.network
        for level in range(network.variable_count - 1, self.level + 1, -1):
            later = network.domains + self.ranking[level]
            network.stats.tick(1 + later.degree)
            for i in range(later.degree):
                arc = reverse(later.arcs[i])
                between = self.level < self.level_of[network.arcs[arc].source] < level
                if between and revise(network, arc) and network.failed:
                    return False
        return True
