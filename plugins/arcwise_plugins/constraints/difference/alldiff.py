# cython: binding=True, annotation_typing=False
"""The default for all-different, and all-different on a matrix."""

from typing import TYPE_CHECKING

from arcwise import AllDifferent, Spec
from arcwise.plugin import EQUAL
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.constraints.composite import Composite, rows_of

if TYPE_CHECKING:
    from arcwise import Network

_MOST_MATCHED = 2000
_MOST_COVERED = 300
_FEW_VALUES = 16
_SPECS = {name: Spec(f"alldiff-{name}") for name in ("value", "bounds", "matching")}


class AllDifferentByShape(Composite):
    """All-different: matching where values are scarce, else bounds."""

    serves = "all-different"
    enforces = "value"

    def subscribe(self, network: "Network") -> None:
        sizes = [network.variable(x).domain.size for x in self.variables]
        count = len(sizes)
        if count - sizes.count(1) < 3 or count > _MOST_MATCHED:
            name = "value"
        elif network.journal is not None:  # clauses do much of what matching would
            name = "bounds"
            self._take_every_value(network)
        elif max(sizes) <= max(_FEW_VALUES, 1.25 * count):
            name = "matching"
        else:
            name = "bounds"
        chosen = network.context.create("propagator", _SPECS[name], self.constraint, self.variables)
        network.post(chosen, self.constraint, self.variables)

    def _take_every_value(self, network: "Network") -> None:
        """In a permutation, each value goes to some variable."""
        count = len(self.variables)
        if self.constraint.excepting or count > _MOST_COVERED:
            return
        if all(network.size(x) <= count for x in self.variables):
            values = sorted({value for x in self.variables for value in network.values(x)})
            if len(values) == count:
                clauses = ([(x, EQUAL, value) for x in self.variables] for value in values)
                network.shared(ClauseStore).add(clauses)


class AllDifferentLines(Composite):
    """All-different on a matrix, as an all-different on each row and each column."""

    serves = "all-different-matrix"
    enforces = "value"

    def subscribe(self, network: "Network") -> None:
        rows = rows_of(list(map(network.variable, self.variables)), len(self.constraint.rows))
        for line in (*rows, *zip(*rows, strict=True)):
            network.enforce(AllDifferent(line, self.constraint.excepting))
