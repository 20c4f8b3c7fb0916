"""How many items take one of some values: at-most, at-least and exactly are bounds on it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from arcwise import Expression, Linear
from arcwise_plugins.constraints.composite import Composite
from arcwise_plugins.constraints.counting._occurrences import Occurrences

if TYPE_CHECKING:
    from arcwise import Network


class CountDomain(Composite):
    """Occurrences of constants, value by value; of variables, as a sum of comparisons."""

    serves = "count"
    enforces = "domain"

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        super().__init__(constraint, variables)
        if any(isinstance(value, Expression) for value in constraint.function.values):
            self.enforces = "check"

    def subscribe(self, network: "Network") -> None:
        n = len(self.constraint.function.items)
        if self.enforces == "domain":
            network.post(Occurrences(self.variables, n), self.constraint, self.variables)
            return
        *terms, result = map(network.variable, self.variables)
        tests = [item.among(terms[n:]) for item in terms[:n]]
        network.enforce(Linear([*tests, result], [1] * n + [-1], "==", 0))
