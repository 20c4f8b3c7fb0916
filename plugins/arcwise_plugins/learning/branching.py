"""What a learner decides next: by activity and saved values, by another order, or by turns."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    ABOVE,
    AT_MOST,
    EQUAL,
    Int,
    Literal,
    Network,
    Value,
    VectorPtr,
    value_order,
    variable_order,
)
from cython.cimports.arcwise_plugins.learning.activity import Activity
from cython.cimports.arcwise_plugins.search.chooser import Chooser
from cython.cimports.arcwise_plugins.search.phases import SavedValues


class Branching:
    def __init__(self, network: Network, options: Any) -> None:
        self.network, self.saved, self.saves = network, SavedValues(network), options.save_values
        annotated = ["annotated"] if network.problem.notes.get("search") else []
        for spec in [options.variable] if options.variable else ["activity", *annotated]:
            order = variable_order(network, spec)
            if isinstance(order, Activity):
                self.activity = order
            else:
                self.guide = Chooser(network, order, 0, [range(network.total_count)])
        self.guided, self.values = self.guide is not None, value_order(network, options.value)
        self.follows_solution = network.incumbent is not None
        if network.incumbent is not None:
            self.saved.save(network.incumbent)

    def choose(self) -> Literal:
        """An open literal. Its x is -1 at a solution."""
        x = self.guide.choose() if self.guided else self.activity.most_active()
        if x < 0:
            return Literal(-1, EQUAL, 0)
        domain = self.network.domains + x
        known: cython.bint = self.saves and not self.guided and self.saved.has(x)
        value: Value = self.saved.get(x) if known else self.values.select(self.network, x)
        if domain.bits == cython.NULL and not known:
            middle = domain.min + ((domain.max - domain.min) >> 1)
            return Literal(x, AT_MOST if value <= middle else ABOVE, middle)
        if value == domain.max:
            return Literal(x, ABOVE, value - 1)
        if value == domain.min or domain.bits == cython.NULL:
            return Literal(x, AT_MOST, value)
        return Literal(x, EQUAL, value)

    def failed(self) -> None:
        if self.guided:
            self.guide.order.conflict(self.network)

    def learned(self, involved: VectorPtr) -> cython.void:
        if self.activity is not None:
            for i in range(involved.size):
                self.activity.bump(involved.items[i])
            self.activity.age()

    def leaving(self, first: Int) -> cython.void:
        """The journal's changes from this one on are about to be undone."""
        journal = self.network.journal
        for i in range(first, journal.length if self.activity is not None else 0):
            change = journal.changes + i
            if change.low == change.high:
                self.activity.release(change.atom.x)
                if not self.follows_solution:
                    self.saved.values[change.atom.x] = change.low

    def restarted(self) -> None:
        if self.guide is not None:
            self.guide.restarted()
            self.guided = self.activity is None or not self.guided

    def solved(self) -> None:
        self.saved.save_fixed()
        self.follows_solution = True
