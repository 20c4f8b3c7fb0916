"""Backtrack-free search on a forest.

One pass of directional arc consistency from the leaves to the roots leaves each value a
support in every child, so the variables are then assigned from the roots down with no dead
end. The same pass counts, or finds the least sum, with numbers in place of supports.
A constraint on k variables joins a parent to k - 1 children. Time O(n d^2), or O(n d^k).
Freuder, 1982; Dechter and Pearl, 1987.
"""

from arcwise import InputError, Network
from arcwise_plugins.structure._conditioning import Conditioned, ConditioningSearch, ConstraintGraph
from arcwise_plugins.structure._graphs import Scope, cycle_cutset
from arcwise_plugins.structure._rooting import CycleError, forest_steps

_MOST_NAMED = 20


class Tree(ConditioningSearch):
    """Solves, counts and optimises a forest without backtracking."""

    def _condition(self, network: Network, graph: ConstraintGraph) -> Conditioned:
        """The cutset is empty, with one assignment, unless the objective has cycles."""
        cutset: list[int] = []
        try:
            trees = forest_steps(graph.size, graph.scopes, cutset)
        except CycleError:
            _require_forest(network, graph.scopes[: graph.hard])
            cutset = cycle_cutset(graph.size, graph.scopes)
            network.context.report(cutset=len(cutset))
            trees = forest_steps(graph.size, graph.scopes, cutset)
        return Conditioned(network, graph, cutset, trees)


def _require_forest(network: Network, scopes: list[Scope]) -> None:
    try:
        forest_steps(network.variable_count, scopes, [])
    except CycleError as error:
        names = [str(network.variable(x)) for x in error.args[0]]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 2 : -1] = [f"({len(names) - _MOST_NAMED + 1:,} more)"]
        raise InputError(
            f"tree needs a forest, but there is the cycle {' - '.join([*names, names[0]])}; "
            "use cycle-cutset or tree-clustering"
        ) from None
