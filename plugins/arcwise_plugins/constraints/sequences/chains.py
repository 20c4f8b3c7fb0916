"""Orders along a list, as one constraint between each two neighbours."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from arcwise import Lex, Linear
from arcwise_plugins.constraints.composite import Composite, rows_of
from arcwise_plugins.constraints.sequences.orders import LexPair

if TYPE_CHECKING:
    from arcwise import Network


class OrderedChain(Composite):
    """Ordered, as a linear inequality between each two neighbours."""

    serves = "ordered"
    enforces = "bounds"

    def subscribe(self, network: "Network") -> None:
        terms, count = list(map(network.variable, self.variables)), len(self.constraint.items)
        for i, (item, following) in enumerate(pairwise(terms[:count])):
            items, constant = [following, item], 0
            if self.constraint.gaps:
                gap = self.variables[count + i]
                if network.size(gap) == 1:
                    constant = -network.min(gap)
                else:
                    items.append(terms[count + i])
            coefficients = [-1, 1, 1][: len(items)]
            network.enforce(Linear(items, coefficients, self.constraint.relation, constant))


class LexChain(Composite):
    """Lex: domain consistency between each row and the next."""

    serves = "lex"
    enforces = "value"

    def __init__(self, constraint: Lex, variables: Sequence[int]) -> None:
        super().__init__(constraint, variables)
        if len(constraint.rows) <= 2:
            self.enforces = "domain"

    def subscribe(self, network: "Network") -> None:
        rows, relation = (
            rows_of(self.variables, len(self.constraint.rows)),
            self.constraint.relation,
        )
        for left, right in pairwise(rows if "<" in relation else rows[::-1]):
            pair = LexPair(left, right, strict="=" not in relation)
            network.post(pair, self.constraint, left + right)
