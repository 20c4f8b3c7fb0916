"""The pass along an order that the directional algorithms share."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    Propagator,
    Var,
)


class Directional(Propagator):
    """One pass from the last variable to the first; later passes visit only what changed."""

    exact = True
    covers = ("relations",)
    idempotent = True

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        order: Cells
        rank: Cells
        due: Cells  # by rank

    def __init__(self, options: Any) -> None:
        self.options = options

    def subscribe(self, network: Network) -> None:
        n = network.variable_count
        self.network, self.last_due = network, n - 1
        self.order, self.rank = network.allocate(n), network.allocate(n)
        self.due = network.allocate(n)
        for rank, x in enumerate(self.options.ranking(network)):
            self.order[rank], self.rank[x], self.due[rank] = x, rank, True
        network.watch_domains()
        network.watch_relations()

    def propagate(self, network: Network) -> cython.bint:
        while self.last_due >= 0:
            rank = self.last_due
            self.last_due -= 1
            if self.due[rank]:
                self.due[rank] = False
                if not self.process(self.order[rank]):
                    return False
        return True

    def process(self, k: Var) -> cython.bint:
        """Make what comes before k extend to k. False after a wipe-out."""
        raise NotImplementedError

    def domain_changed(self, tag: Int) -> None:
        self.due[self.rank[tag]] = True
        self.last_due = max(self.last_due, self.rank[tag])

    def relation_changed(self, x: Var, y: Var) -> None:
        self.domain_changed(x if self.rank[x] > self.rank[y] else y)

    def abandon(self) -> None:
        for rank in range(self.last_due + 1):
            self.due[rank] = False
        self.last_due = -1
