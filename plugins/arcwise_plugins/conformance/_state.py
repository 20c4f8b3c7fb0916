"""A network's domains and relations as plain sets, which is all that the oracles see."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any

from attrs import define

from arcwise import Variable
from arcwise_plugins.conformance._trial import WINDOW

Item = tuple[tuple[int, Any], ...]
"""One value of one variable, or a pair of them."""


@define
class State:
    variables: Sequence[Variable]
    domains: list[list[Any]]
    """Of a wide domain, only what lies in the window."""
    edges: dict[tuple[int, int], set[tuple[Any, Any]]]
    """The allowed pairs, for x < y. Variables with no edge allow everything."""
    whole: bool = True
    """False while a wide domain has values outside the window."""

    @classmethod
    def of(cls, network: Any) -> "State":
        state = cls(network.problem.variables, [], {})
        for x in range(network.variable_count):
            if network.is_wide(x):
                codes = [value for value in WINDOW if network.contains(x, value)]
                state.whole &= len(codes) == network.size(x)
            else:
                codes = network.values(x)
            state.domains.append([network.decode(x, code) for code in codes])
            for y in network.neighbours(x):
                if x < y:
                    pairs = network.pairs(x, y)
                    if state.variables[x].domain.labels or state.variables[y].domain.labels:
                        pairs = [(network.decode(x, v), network.decode(y, w)) for v, w in pairs]
                    state.edges[x, y] = set(pairs)
        return state

    @staticmethod
    def same(one: "State | None", other: "State | None") -> bool:
        """Whether they allow the same values and pairs. None stands for a failure."""
        if one is None or other is None:
            return one is other
        return not any(one.missing_from(other)) and not any(other.missing_from(one))

    def copy(self) -> "State":
        edges = {edge: set(pairs) for edge, pairs in self.edges.items()}
        return State(self.variables, list(map(list, self.domains)), edges, self.whole)

    def allows(self, x: int, a: Any, y: int, b: Any) -> bool:
        pairs = self.edges.get((x, y) if x < y else (y, x))
        return pairs is None or ((a, b) if x < y else (b, a)) in pairs

    def contains(self, values: Sequence[Any]) -> bool:
        """Whether a full assignment is still open."""
        return all(v in domain for v, domain in zip(values, self.domains, strict=True)) and all(
            (values[x], values[y]) in pairs for (x, y), pairs in self.edges.items()
        )

    def remove(self, item: Item) -> None:
        if len(item) == 1:
            x, a = item[0]
            self.domains[x] = [value for value in self.domains[x] if value != a]
            return
        (x, a), (y, b) = item
        if (x, y) not in self.edges:
            self.edges[x, y] = set(product(self.domains[x], self.domains[y]))
        self.edges[x, y].discard((a, b))

    def missing_from(self, other: "State") -> Iterator[Item]:
        """The values, and then the pairs, that are here but not in `other`."""
        for x, domain in enumerate(self.domains):
            yield from (((x, a),) for a in domain if a not in other.domains[x])
        for x, y in combinations(range(len(self.domains)), 2):
            if (x, y) in other.edges and other.edges[x, y] != self.edges.get((x, y)):
                left, right = (
                    [v for v in self.domains[z] if v in other.domains[z]] for z in (x, y)
                )
                for a, b in product(left, right):
                    if self.allows(x, a, y, b) and not other.allows(x, a, y, b):
                        yield (x, a), (y, b)

    def show(self, item: Item) -> str:
        text = ", ".join(f"{self.variables[x]} = {value!r}" for x, value in item)
        return text if len(item) == 1 else f"({text})"

    def __str__(self) -> str:
        pairs = zip(self.variables, self.domains, strict=True)
        return ", ".join(f"{variable} in {_abridged(domain)}" for variable, domain in pairs)


def _abridged(values: list[Any]) -> str:
    shown = list(map(repr, values))
    return "{" + ", ".join(shown if len(shown) <= 10 else [*shown[:7], "...", shown[-1]]) + "}"
