"""Which variable to branch on: the culprits of the last conflict, then the order's choice.

Last conflict is from Lecoutre, Saïs, Tabary and Vidal, 2009.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Network, SparseSet, Var, VariableOrder, Vector


class Chooser:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        ranking: Vector
        later: "Chooser | None"

    def __init__(
        self,
        network: Network,
        order: VariableOrder,
        most_culprits: int,
        tiers: Sequence[Sequence[int]],
    ) -> None:
        """Each tier of variables waits until those before it are fixed."""
        self.network, self.order = network, order
        self.most_culprits, self.culprit_count, self.suspect = most_culprits, 0, -1
        self.culprits, self.next_ranked = network.allocate(most_culprits), network.allocate(1)
        self.in_tier = network.allocate(network.total_count)
        for x in tiers[0]:
            self.in_tier[x] = True
        ranking = self.order.ranking(network)
        self.candidates = SparseSet(network, network.total_count if ranking is None else 0)
        for x in ranking or ():
            network.size(x)  # refuses what is not a variable
            if self.in_tier[x]:
                network.append(cython.address(self.ranking), x)
        for x in range(network.total_count):  # whatever the order leaves open comes last
            if not self.in_tier[x]:
                self.candidates.discard(x)
            elif ranking is not None or not network.is_decision(x):
                network.append(cython.address(self.ranking), x)
                self.candidates.discard(x)
        self.later = Chooser(network, order, 0, tiers[1:]) if tiers[1:] else None

    def choose(self) -> Var:
        """A variable that is not fixed, or -1 at a solution."""
        x = self._culprit()
        if x >= 0:
            return x
        network, domains = self.network, self.network.domains
        members = self.candidates.members
        network.stats.tick(self.candidates.size())
        for i in range(self.candidates.size() - 1, -1, -1):
            if domains[members[i]].size == 1:
                self.candidates.drop(members[i])
        if self.candidates.size():
            return self.order.select(network, self.candidates)
        for i in range(self.next_ranked[0], self.ranking.size):
            if domains[self.ranking.items[i]].size > 1:
                network.trail.write(self.next_ranked, i)
                return self.ranking.items[i]
        return -1 if self.later is None else self.later.choose()

    def refuted(self, x: Var) -> None:
        if not self.in_tier[x]:
            return
        if self.culprit_count == 0 and self.most_culprits:
            self.culprits[0], self.culprit_count, self.suspect = x, 1, -1
        elif self.culprit_count < self.most_culprits:
            for i in range(self.culprit_count):
                if self.culprits[i] == x:
                    return
            self.suspect = x

    def restarted(self) -> None:
        self.culprit_count = 0
        self.order.restarted(self.network)

    def _culprit(self) -> Var:
        domains = self.network.domains
        for i in range(self.culprit_count):
            if domains[self.culprits[i]].size > 1:
                return self.culprits[i]
        x, self.suspect = self.suspect, -1
        if self.culprit_count and x >= 0 and domains[x].size > 1:
            self.culprits[self.culprit_count] = x
            self.culprit_count += 1
            return x
        self.culprit_count = 0
        return -1


def tiers_of(network: Network) -> list[Any]:
    """To enumerate, the shown variables go first, so that one completion of each will do."""
    hidden, wants_one = network.problem.auxiliaries, network.context.goal == "solve"
    if network.problem.objective or wants_one or all(hidden.values()):
        return [range(network.total_count)]
    tiers: list[Any] = [[], []]
    for x in range(network.total_count):
        tiers[x >= network.variable_count or network.variable(x) in hidden].append(x)
    return tiers


def halves(branch: str) -> bool:
    """Whether a search annotation's choice of value, such as `indomain_split`, halves domains."""
    return "split" in branch or "interval" in branch
