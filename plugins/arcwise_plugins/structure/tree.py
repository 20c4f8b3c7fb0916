"""Backtrack-free search on a forest.

One pass of directional arc consistency from the leaves to the roots leaves each value a
support in every child, so the variables are then assigned from the roots down with no dead
end. The same pass counts, or finds the least sum, with numbers in place of supports.
A constraint on k variables joins a parent to k - 1 children. Time O(n d^2), or O(n d^k).
Freuder, 1982; Dechter and Pearl, 1987.
"""

from arcwise import InputError, Network
from arcwise_plugins.structure._conditioning import Conditioning, CycleError, Step, forest_steps
from arcwise_plugins.structure._graphs import Scope, cycle_cutset

_MOST_NAMED = 20


class Tree(Conditioning):
    """Solves, counts and optimises a forest without backtracking."""

    def lay_out(
        self, network: Network, scopes: list[Scope], hard: int
    ) -> tuple[list[int], list[Step]]:
        count = network.variable_count
        try:
            return [], forest_steps(count, scopes, [])
        except CycleError:
            _require_forest(network, scopes[:hard])
        cutset = cycle_cutset(count, scopes)  # only the objective closes cycles
        network.context.report(cutset=len(cutset))
        return cutset, forest_steps(count, scopes, cutset)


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
