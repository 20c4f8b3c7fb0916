"""The counting constraints that are propagated as sums, counts and extrema."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import arcwise
from arcwise.plugin import Operation, Term, domain_of
from arcwise_plugins.constraints.composite import Composite

if TYPE_CHECKING:
    from arcwise import BinPacking, Network

_MOST_VALUES = 10_000


def enforce_packing(network: "Network", packing: "BinPacking", variables: Sequence[int]) -> None:
    terms = [network.variable(x) for x in variables]
    bins, loads = terms[: len(packing.bins)], terms[len(packing.bins) :]
    for chosen in bins:
        network.enforce(arcwise.Within(chosen, range(len(loads))))
    for b, load in enumerate(loads):
        inside = [chosen == b for chosen in bins]
        relation = "==" if packing.exact else "<="
        network.enforce(arcwise.Linear([*inside, load], [*packing.sizes, -1], relation, 0))


class BalanceCounts(Composite):
    """Balance, as the greatest less the least of one count for each value."""

    serves = "balance"
    enforces = "check"

    @staticmethod
    def accepts(constraint: Any) -> bool:
        balance = constraint.function
        return bool(balance.values) or all(domain_of(t).size <= _MOST_VALUES for t in balance.terms)

    def subscribe(self, network: "Network") -> None:
        *items, result = map(network.variable, self.variables)
        given = self.constraint.function.values
        values = dict.fromkeys(given or [value for item in items for value in item.domain])
        counts = [arcwise.Count(items, [value]) for value in values]
        if not counts:
            network.enforce(result == 0)
            return
        rivals: Sequence[Term] = counts
        if not given:  # only the values that are taken compete for the least
            rivals = [Operation("if", (count, count, len(items))) for count in counts]
            network.enforce(arcwise.Linear(counts, [1] * len(counts), "==", len(items)))
        extremes = [arcwise.Maximum(counts), arcwise.Minimum(rivals), result]
        network.enforce(arcwise.Linear(extremes, [1, -1, -1], "==", 0))


class KnapsackSums(Composite):
    """Knapsack, as its two sums and a third that is as tight as the linear relaxation.

    The third prices weight at the profit rate of the first item that a greedy packing cannot
    take whole (Dantzig, 1957), and so fixes the items that are far better or far worse.
    """

    serves = "knapsack"
    enforces = "check"

    def subscribe(self, network: "Network") -> None:
        weights, profits = self.constraint.weights, self.constraint.profits
        *amounts, capacity, profit = map(network.variable, self.variables)
        network.enforce(arcwise.Linear([*amounts, capacity], [*weights, -1], "<=", 0))
        network.enforce(arcwise.Linear([*amounts, profit], [*profits, -1], ">=", 0))
        if rate := self._critical_rate([a.domain.bounds for a in amounts], capacity.domain.bounds):
            price, scale = rate.numerator, rate.denominator
            gains = [scale * p - price * w for w, p in zip(weights, profits, strict=True)]
            terms = [*amounts, capacity, profit]
            network.enforce(arcwise.Linear(terms, [*gains, price, -scale], ">=", 0))

    def _critical_rate(
        self, amounts: Sequence[tuple[int, int]], capacity: tuple[int, int]
    ) -> Fraction | None:
        items = list(zip(self.constraint.weights, self.constraint.profits, amounts, strict=True))
        room = capacity[1] - sum(min(w * low, w * high) for w, _, (low, high) in items)
        useful = [
            (Fraction(p, w), w * (high - low)) for w, p, (low, high) in items if min(w, p) > 0
        ]
        for rate, weight in sorted(useful, reverse=True):
            room -= weight
            if room < 0:
                return rate
        return None
