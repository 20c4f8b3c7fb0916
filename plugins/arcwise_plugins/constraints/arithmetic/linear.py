# cython: binding=True, annotation_typing=False
"""A weighted sum compared with a constant, perhaps reified, on bounds.

Each sum goes to the propagator for its shape: a precedence, an equality of two variables, an
addition of three, or the general one. Those work in 128 bits, and a sum that could outgrow them
is propagated in Python's integers.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from arcwise import Expression, Linear, TooLargeError
from arcwise.plugin import BOUNDS, DIFFERENT, Literal
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison
from arcwise_plugins.constraints.composite import Composite

if TYPE_CHECKING:
    from arcwise import Network


class LinearBounds(Composite):
    """Linear comparisons, reified or not, on bounds and exactly."""

    serves = "linear"
    enforces = "bounds"
    batch = True

    def __init__(self, members: Sequence[tuple[Linear, Sequence[int]]]) -> None:
        self.members = members
        if any(_is_knapsack_equation(linear) for linear, _ in members):
            self.enforces = "value"  # bounds that have integer supports are NP-hard to find

    def subscribe(self, network: "Network") -> None:
        for linear, variables in self.members:
            terms: dict[int, int] = {}
            constant = linear.constant
            for item, x, a in zip(linear.items, variables, linear.coefficients, strict=False):
                if type(item) is not int and isinstance(item, Expression):
                    terms[x] = a
                else:
                    constant -= a * network.min(x)
            comparison = Comparison.of(terms, linear.relation, constant)
            truth = None if linear.truth is None else variables[-1]
            try:
                condition = ALWAYS if truth is None else Literal(truth, DIFFERENT, 0)
                step = comparison.step(condition, truth is not None)
                plugins = step.propagators(step.variables, step.condition)
            except TooLargeError:
                plugins = [_HugeSum(comparison, truth)]
            for plugin in plugins:
                network.post(plugin, linear, variables)


def _is_knapsack_equation(linear: Linear) -> bool:
    equation = linear.relation == "==" or (linear.relation == "!=" and linear.truth is not None)
    return equation and len(set(map(abs, linear.coefficients)) - {0}) > 1


class _HugeSum:
    local = True

    def __init__(self, comparison: Comparison, truth: int | None) -> None:
        self.comparison, self.truth = comparison, truth

    def subscribe(self, network: "Network") -> None:
        for x in self.comparison.terms:
            network.watch(x, BOUNDS)
        if self.truth is not None:
            network.watch(self.truth)

    def propagate(self, network: "Network") -> bool:
        holds, fails, truth = self.comparison, self.comparison.opposite(), self.truth
        if truth is None or not network.contains(truth, 0):
            return _enforce(network, holds)
        if network.size(truth) == 1:
            return _enforce(network, fails)
        if _is_impossible(network, holds):
            return network.fix(truth, 0)
        return not _is_impossible(network, fails) or network.remove(truth, 0)


def _least(network: "Network", terms: dict[int, int], sign: int) -> int:
    return sum(min(sign * a * network.min(x), sign * a * network.max(x)) for x, a in terms.items())


def _is_impossible(network: "Network", comparison: Comparison) -> bool:
    terms, relation, constant = comparison.terms, comparison.relation, int(comparison.constant)
    low, high = _least(network, terms, 1), -_least(network, terms, -1)
    if relation == "!=":
        return low == high == constant
    return low > constant or (relation == "==" and high < constant)


def _enforce(network: "Network", comparison: Comparison) -> bool:
    terms, relation, constant = comparison
    if _is_impossible(network, comparison):
        return False
    if relation == "!=":
        unfixed = [x for x in terms if network.size(x) > 1]
        if len(unfixed) != 1:
            return True
        x, rest = unfixed[0], constant - sum(a * network.min(y) for y, a in terms.items())
        steps, remainder = divmod(rest, terms[x])
        inside = not remainder and 0 <= steps <= network.max(x) - network.min(x)
        return not inside or network.remove(x, network.min(x) + steps)
    for sign in [1, -1] if relation == "==" else [1]:
        slack = sign * constant - _least(network, terms, sign)
        if slack < 0:
            return False
        for x, a in terms.items():
            low, high = network.min(x), network.max(x)
            room = min(slack // abs(a), high - low)
            if sign * a > 0:
                network.set_max(x, low + room)
            else:
                network.set_min(x, high - room)
    return True
