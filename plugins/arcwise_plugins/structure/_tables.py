"""The solutions of clusters. Clusters that are the same but for names share one table."""

from collections.abc import Hashable, Iterator, Sequence
from math import prod
from operator import itemgetter
from typing import Any

from arcwise import InputError, Network, Problem, Spec
from arcwise.plugin import Stages
from arcwise_plugins.structure._parts import Part

Row = tuple[int, ...]
_PROBES = 32
_SAFETY = 16
"""An estimate from probes is too high by this factor in at most one run out of as many."""


class Table:
    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self.projections: dict[tuple[int, ...], list[Hashable]] = {}


class Tables:
    def __init__(self, network: Network, inner: Spec, width: int) -> None:
        self.network, self.context, self.inner, self.width = network, network.context, inner, width
        self.strategy = self.context.create("strategy", inner)
        if not getattr(self.strategy, "complete", False):
            raise InputError(f"tree-clustering needs a complete inner search, not {inner.name}")
        self.known: dict[Hashable, Table] = {}
        self.bytes = 0

    def solve(self, part: Part, count: int) -> Table:
        """The values of the part's first `count` variables in each of its solutions."""
        key = count, part.key()
        if key not in self.known:
            problem, row_bytes = part.problem(auxiliaries=False), 64 + 16 * count
            most = prod(x.domain.size for x in problem.variables[:count])
            if self.bytes + most * row_bytes > self.context.limits.memory:
                likely = self._estimate(problem) * row_bytes
                if self.bytes + likely // _SAFETY > self.context.limits.memory:
                    self.charge(likely)
            rows = []
            for codes in self._solutions(problem):
                rows.append(tuple(codes[:count]))
                if not len(rows) % 1024:
                    self.charge(1024 * row_bytes)
            self.charge(len(rows) % 1024 * row_bytes)
            self.known[key] = Table(rows)
        return self.known[key]

    def project(self, table: Table, columns: tuple[int, ...]) -> list[Hashable]:
        """For each row, its values in these columns."""
        if columns not in table.projections:
            self.charge(8 * len(table.rows))
            distinct: dict[Hashable, Hashable] = {}
            keys = map(itemgetter(*columns), table.rows) if columns else [()] * len(table.rows)
            table.projections[columns] = [distinct.setdefault(key, key) for key in keys]
            self.charge(len(distinct) * (48 + 8 * len(columns)))
        return table.projections[columns]

    def charge(self, size: int) -> None:
        self.bytes += size
        if self.bytes > self.context.limits.memory:
            what = f"tree-clustering at width {self.width}"
            self.context.limits.require("memory", self.bytes, what, "use mac or cycle-cutset")

    def _solutions(self, problem: Problem) -> Iterator[Sequence[int]]:
        encode = self.network.encode
        if hasattr(self.strategy, "plan"):
            goal, self.context.goal = self.context.goal, "enumerate"
            try:
                for values in Stages(self.inner, self.context).solutions(problem):
                    yield [encode(values[x]) for x in problem.variables]
            finally:
                self.context.goal = goal
            return
        network = self.context.network(problem)
        labelled = any(x.domain.labels for x in problem.variables)
        strategy = self.context.create("strategy", self.inner)
        for codes in () if network.failed else strategy.solutions(network):
            # Each network has its own codes for values that are not integers.
            yield [encode(network.decode(*at)) for at in enumerate(codes)] if labelled else codes

    def _estimate(self, problem: Problem) -> int:
        """The number of solutions, from random dives (Knuth, 1975)."""
        network, total = self.context.network(problem), 0
        for _ in range(0 if network.failed else _PROBES):
            with network.scope():
                network.maintain(["ac3bit"])
                total += _dive(network)
        return total // _PROBES


def _dive(network: Any) -> int:
    ways = 1
    for x in range(network.variable_count):
        if not network.propagate():
            return 0
        ways *= network.size(x)
        skipped = network.stats.draw(network.size(x))
        for low, high in network.intervals(x):
            if 0 <= skipped <= high - low:
                network.fix(x, low + skipped)
            skipped -= high - low + 1
    return ways if network.propagate() else 0
