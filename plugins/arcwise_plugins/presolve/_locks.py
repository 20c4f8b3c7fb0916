# cython: binding=True, annotation_typing=False
"""Which way each variable can move without harm to a constraint or to the objective."""

from collections.abc import Iterable
from typing import Any

from arcwise import Variable
from arcwise_plugins.presolve._rows import ALWAYS, Row
from arcwise_plugins.presolve._store import Store


class Locks:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.up: set[int] = set()
        self.down: set[int] = set()

    def both_ways(self, variables: Iterable[Variable]) -> None:
        number = self.store.number
        self._hold([number[variable] for variable in variables if variable in number])

    def add_all(self, items: list[Any], cost: dict[int, int]) -> None:
        """`cost` is the sum that is to be small."""
        total = next(iter(cost)) if len(cost) == 1 else None
        definitions = []
        for item in items:
            if type(item) is not Row:
                self.both_ways(() if item is None else item.scope)
            elif item.relation == "==" and item.condition == ALWAYS and total in item.terms:
                definitions.append(item)
            else:
                self._add_row(item)
        self._pass_to_roots()
        if (
            total is not None
            and len(definitions) == 1
            and self._follows(total, definitions[0], cost)
        ):
            terms = definitions[0].terms
            self._keep_small({x: -a * terms[total] * cost[total] for x, a in terms.items()})
            self._hold([total])
        else:
            self._keep_small(cost)
            for row in definitions:
                self._add_row(row)
        self._pass_to_roots()

    def free_moves(self) -> list[tuple[int, int]]:
        """Variables, each with the end of its domain to which it can go."""
        store, up, down = self.store, self.up, self.down
        return [
            (x, store.highs[x] if x in down else store.lows[x])
            for x in set(range(len(store.lows))).difference(up & down, store.parents)
            if store.lows[x] < store.highs[x]
        ]

    def _follows(self, total: int, row: Row, cost: dict[int, int]) -> bool:
        """Whether the objective's variable can take any better value that its equation gives it."""
        store, unit = self.store, row.terms[total]
        improves_downward = cost[total] > 0
        if abs(unit) != 1 or total in (self.down if improves_downward else self.up):
            return False
        if len(store.domains[total]) > 1 or not store.parents.keys().isdisjoint(row.terms):
            return False
        rest = [
            sorted((-unit * a * store.lows[x], -unit * a * store.highs[x]))
            for x, a in row.terms.items()
            if x != total
        ]
        best = unit * row.constant + sum([ends[not improves_downward] for ends in rest])
        return bool(best >= store.lows[total] if improves_downward else best <= store.highs[total])

    def _add_row(self, row: Row) -> None:
        if row.relation == "<=" and not row.converse:
            self._keep_small(row.terms)
        else:
            self._hold(row.terms)
        if row.converse:
            self._hold([row.condition >> 1])
        elif row.condition != ALWAYS:
            (self.down if row.condition & 1 else self.up).add(row.condition >> 1)

    def _keep_small(self, terms: dict[int, int]) -> None:
        up, down = self.up, self.down
        for x, a in terms.items():
            (up if a > 0 else down).add(x)

    def _hold(self, variables: Any) -> None:
        self.up.update(variables)
        self.down.update(variables)

    def _pass_to_roots(self) -> None:
        for x in self.store.parents.keys() & (self.up | self.down):
            a, root, _ = self.store.resolve(x)
            if x in self.up:
                self._keep_small({root: a})
            if x in self.down:
                self._keep_small({root: -a})
