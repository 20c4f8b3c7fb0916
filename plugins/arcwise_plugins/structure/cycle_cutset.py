"""Cycle-cutset conditioning.

An assigned variable cuts every cycle through it. A small set of variables that cuts them all
is found greedily and enumerated with forward checking; each assignment leaves a forest, which
is solved or counted as by `tree`. Time O(d^c (n - c) d^2) for a cutset of c. Dechter, 1990.
"""

from arcwise import Network
from arcwise_plugins.structure._conditioning import Conditioning, Step, forest_steps
from arcwise_plugins.structure._graphs import Scope, cycle_cutset


class CycleCutset(Conditioning):
    """Enumerates a small cutset, and solves the forest that each assignment leaves."""

    def lay_out(
        self, network: Network, scopes: list[Scope], hard: int
    ) -> tuple[list[int], list[Step]]:
        count = network.variable_count
        fixed = dict.fromkeys(x for x in range(count) if network.size(x) == 1)
        chosen = cycle_cutset(count, [[x for x in scope if x not in fixed] for scope in scopes])
        network.context.report(cutset=len(chosen))
        cutset = [*fixed, *chosen]  # a fixed variable cuts its cycles for nothing
        return cutset, forest_steps(count, scopes, cutset)
