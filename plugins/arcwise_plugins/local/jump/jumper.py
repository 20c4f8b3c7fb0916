"""Feasibility jump as an object that another search runs by turns."""

from collections.abc import Sequence

from arcwise import Network


class Jumper:
    """Searches the problem's constraints within the domains as they are when it is made.

    It never changes the network, and counts its work in the network's ticks, but no nodes.
    Values are the network's integers, one for each of the problem's variables.
    """

    def __init__(self, network: Network) -> None:
        from arcwise_plugins.local.jump.search import Search  # not for the rest of the family

        self._search = Search(network, network.problem.constraints)
        self._count, self._objective = network.variable_count, network.problem.objective
        if network.best is not None:
            self._search.demand(network.best)

    def start_from(self, values: Sequence[int]) -> None:
        """Go on from here, with fresh weights. A variable that others define follows them."""
        if len(values) != self._count:
            raise ValueError(f"expected {self._count} values, one per variable, not {len(values)}")
        self._search.start_from(values)

    def demand(self, value: int) -> None:
        """Look only for solutions whose objective is better than this value."""
        if self._objective is None:
            raise ValueError("the problem has no objective")
        self._search.demand(value)

    def run(self, work: int) -> list[int] | None:
        """Go on for about so many ticks, and give the best solution met, if any.

        Each solution becomes the one to beat. Without an objective, it returns at the first.
        """
        return self._search.run(work)

    def values(self) -> list[int]:
        """The present assignment, which may violate constraints."""
        return self._search.values()
