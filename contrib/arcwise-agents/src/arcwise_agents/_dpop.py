"""An agent of DPOP, dynamic programming on a pseudo-tree.

UTIL: from the leaves up, each agent joins its children's tables with its own constraints, projects
its variable out, and sends its parent a table over its separator. VALUE: from the root down, each
is told its separator's values and looks up its own. That is one message of each kind for each
edge of the tree, and tables of d^w cells at induced width w. Petcu and Faltings, 2005.
With sums and products in place of minima and sums, the UTIL phase counts solutions.
"""

from bisect import bisect_left
from itertools import product
from math import prod
from typing import ClassVar

from attrs import frozen

from ._local import OBSERVER, LocalProblem, Sending, Values
from ._pseudo_tree import Separator, TreeNode


@frozen
class Util:
    kind: ClassVar[str] = "util"
    table: list[int | None]
    """By `row_of`: the subtree's least cost, or its count; None where it has no solution."""


@frozen
class Value:
    kind: ClassVar[str] = "value"
    values: Values


@frozen
class Go:
    """From the observer: the tables will fit."""


@frozen
class Pick:
    """From the observer, to enumerate: take another of the equally good values."""

    place: int


@frozen
class Picked:
    """To the observer."""

    value: int
    place: int
    is_last: bool


def row_of(separator: Separator, values: Values) -> int:
    row = 0
    for x, domain in separator.items():
        row = row * len(domain) + bisect_left(domain, values[x])
    return row


class DpopAgent(TreeNode):
    def __init__(self, local: LocalProblem, counting: bool) -> None:
        super().__init__(local)
        self.counting = counting
        self.tables: dict[int, list[int | None]] = {}
        self.best: list[int] = []
        """For each row, a bit for each value that attains the least cost."""
        self.context: Values = {}

    def receive(self, sender: int, message: object) -> Sending:
        match message:
            case Go() if not self.children:
                yield from self.send_util()
            case Util(table):
                self.tables[sender] = table
                if len(self.tables) == len(self.children):
                    yield from self.send_util()
            case Value(values):
                self.context = values
                yield from self.send_values()
            case Pick(place):
                yield from self.send_values(place)
            case _:
                yield from super().receive(sender, message)

    def send_util(self) -> Sending:
        # A constraint is handled by the lowest of its agents, which has the others above it.
        known = {self.me, *self.separator}
        self.rules = [rule for rule in self.local.rules if known.issuperset(rule.scope)]
        self.costs = [cost for cost in self.local.costs if known.issuperset(cost.scope)]
        table: list[int | None] = []
        for row in product(*self.separator.values()):
            values, joined = dict(zip(self.separator, row, strict=True)), {}
            for i, value in enumerate(self.local.domain):
                values[self.me] = value
                if (utility := self.join(values)) is not None:
                    joined[i] = utility
                yield None
            table.append(self.project(joined))
        self.tables.clear()
        assert self.parent is not None
        yield self.parent, Util(table)
        if self.parent == OBSERVER and not self.counting and table != [None]:
            yield from self.send_values()

    def join(self, values: Values) -> int | None:
        parts = []
        if self.local.first_broken(self.rules, values):
            return None
        for child, separator in self.children.items():
            if (part := self.tables[child][row_of(separator, values)]) is None:
                return None
            parts.append(part)
        if self.counting:
            return prod(parts)
        own = self.local.total(self.costs, values)
        return None if own is None else own + sum(parts)

    def project(self, joined: dict[int, int]) -> int | None:
        if self.counting:
            return sum(joined.values()) or None
        least = min(joined.values(), default=None)
        self.best.append(sum(1 << i for i, cost in joined.items() if cost == least))
        return least

    def send_values(self, place: int = 0) -> Sending:
        bits = self.best[row_of(self.separator, self.context)]
        best = [value for i, value in enumerate(self.local.domain) if bits >> i & 1]
        values = {**self.context, self.me: best[place]}
        yield OBSERVER, Picked(best[place], place, is_last=place == len(best) - 1)
        for child, separator in self.children.items():
            yield child, Value({x: values[x] for x in separator})
