"""Cycle-cutset conditioning.

An assigned variable cuts every cycle through it. A small set of variables that cuts them all
is found greedily and enumerated with forward checking; each assignment leaves a forest, which
is solved or counted as by `tree`. Time O(d^c (n - c) d^2) for a cutset of c. Dechter, 1990.
"""

from arcwise import Network
from arcwise_plugins.structure._conditioning import Conditioned, ConditioningSearch, ConstraintGraph
from arcwise_plugins.structure._graphs import cycle_cutset
from arcwise_plugins.structure._rooting import forest_steps


class CycleCutset(ConditioningSearch):
    """Enumerates a small cutset, and solves the forest that each assignment leaves."""

    def _condition(self, network: Network, graph: ConstraintGraph) -> Conditioned:
        """Choose the cutset, and root the trees that are left without it."""
        fixed = dict.fromkeys(x for x in range(graph.size) if network.size(x) == 1)
        unfixed = [[x for x in scope if x not in fixed] for scope in graph.scopes]
        chosen = cycle_cutset(graph.size, unfixed)
        network.context.report(cutset=len(chosen))
        cutset = [*fixed, *chosen]  # a fixed variable cuts its cycles at no cost
        return Conditioned(network, graph, cutset, forest_steps(graph.size, graph.scopes, cutset))
