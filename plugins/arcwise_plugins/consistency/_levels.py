"""The levels of consistency, each as a search for something that breaks it."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

from attrs import frozen

from arcwise_plugins.higher.tuples import Tuples


@frozen
class Witness:
    """An assignment that no value of `variable` goes with."""

    assignment: dict[Hashable, Any]
    variable: Hashable | None
    """None if the assignment breaks a constraint by itself."""
    reason: str

    def __str__(self) -> str:
        return self.reason


class Inspector:
    """Looks at a network without changing it. Each method yields witnesses."""

    def __init__(self, network: Any, order: Sequence[int] | None = None) -> None:
        self.network, self.tuples = network, Tuples(network)
        self.variables = [x for x in range(network.variable_count) if not network.is_wide(x)]
        self.rank = None if order is None else {x: place for place, x in enumerate(order)}

    def node(self) -> Iterator[Witness]:
        network = self.network
        for number, constraint in enumerate(network.constraints):
            if len(constraint.scope) == 1:
                x = network.number(constraint.scope[0])
                for value in network.values(x):
                    if not network.satisfies(number, [value]):
                        assignment, name = self._named([x], [value]), constraint.label or constraint
                        yield Witness(assignment, None, f"{_shown(assignment)} breaks {name}")

    def strong(self, arities: Iterable[int]) -> Iterator[Witness]:
        """Once the smaller tuples extend, a larger one can fail only on the neighbours."""
        for arity in arities:
            for y in self.variables:
                yield from self._stranded(combinations(self.tuples.linked(y, self.rank), arity), y)

    def plain(self, arity: int) -> Iterator[Witness]:
        for y in self.variables:
            linked = set(self.tuples.linked(y))
            has_a_value = self.tuples.stranded([], y) is None
            if linked or not has_a_value:
                scopes = combinations([x for x in self.variables if x != y], arity)
                yield from self._stranded(scopes, y)

    def restricted_path(self) -> Iterator[Witness]:
        yield from self.strong([1])
        tuples = self.tuples
        linked = {x: tuples.linked(x) for x in self.variables}
        for x, neighbours in linked.items():
            for y in neighbours:
                thirds = sorted({*neighbours} & {*linked[y]})
                for value in self.network.values(x) if thirds else ():
                    pair = [value, *tuples.extensions([x], [value], y)]
                    for z in thirds if len(pair) == 2 else ():
                        if not tuples.extensions([x, y], pair, z):
                            found, name = self._named([x, y], pair), self.network.variable(z).name
                            first, second = (_shown({k: v}) for k, v in found.items())
                            reason = f"{second} is the only support of {first}, and no value of"
                            yield Witness(found, name, f"{reason} {name} goes with both")

    def _stranded(self, scopes: Iterable[Sequence[int]], y: int) -> Iterator[Witness]:
        for scope in scopes:
            if (values := self.tuples.stranded(scope, y)) is not None:
                assignment, name = self._named(scope, values), self.network.variable(y).name
                how = f"goes with {_shown(assignment)}" if scope else "satisfies its constraints"
                yield Witness(assignment, name, f"no value of {name} {how}")

    def _named(self, scope: Sequence[int], values: Sequence[int]) -> dict[Hashable, Any]:
        network, pairs = self.network, zip(scope, values, strict=True)
        return {network.variable(x).name: network.decode(x, value) for x, value in pairs}


def _shown(assignment: dict[Hashable, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in assignment.items())
