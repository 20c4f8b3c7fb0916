"""What a local search minimises: hard constraints first, then soft ones or the objective."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from arcwise import Constraint, Linear, Network, Variable
from arcwise.plugin import (
    OPERATORS,
    Operation,
    Term,
    as_constraint,
    bounds_of,
    evaluate,
    variables_of,
)
from arcwise_plugins.local.counter import CheckCounter
from arcwise_plugins.local.forms import as_sum

_MOST_COUNTED = 2**62
_HEAVIEST = 10**100  # so that sums of weights stay finite as floats


class Cost(NamedTuple):
    """Costs its weight for each conflict that its counter finds, up to `most` of them."""

    counter: Any
    scope: list[int]
    weight: float | None = None
    """None for a hard constraint."""
    most: int = _MOST_COUNTED


class Costs:
    """The costs of a network, other than its binary relations."""

    def __init__(self, network: Network) -> None:
        self._network, self._objective = network, network.problem.objective
        self._best = network.best
        self._counter_classes: dict[str, Any] = {}
        soft, indicators = self._soft_constraints()
        self.indicators = sorted(map(network.number, indicators))
        """Variables that only say whether a soft constraint holds. They are not searched."""
        self.parts = [self._cost(c) for c in network.constraints if indicators.isdisjoint(c.scope)]
        if soft:
            self.parts += (self._cost(constraint, weight, 1) for constraint, weight in soft)
        else:
            self.parts += self._objective_costs()
        self.parts = [part for part in self.parts if part.scope and part.weight != 0]

    def complete(self, values: list[int]) -> bool:
        """Set the indicators. False if they find no values or the objective has none."""
        network = self._network
        for x in self.indicators:
            values[x] = network.max(x)
            if not self._fits(x, values):
                values[x] = network.min(x)
        if not all(self._fits(x, values) for x in self.indicators):
            return False
        return self._objective is None or self._value(values) is not None

    def improves(self, values: Sequence[int]) -> bool:
        """Whether a solution beats the best, which it then becomes. Weights are only floats."""
        if self._objective is None:
            return True
        value, sign = self._value(values), 1 if self._objective.minimize else -1
        if self._best is not None and sign * value >= sign * self._best:
            return False
        self._best = value
        return True

    def _value(self, values: Sequence[int]) -> Any:
        network = self._network
        assert self._objective is not None
        network.stats.poll()
        decoded = {network.variable(x): network.decode(x, v) for x, v in enumerate(values)}
        return evaluate(self._objective.term, decoded)

    def _fits(self, x: int, values: Sequence[int]) -> bool:
        network = self._network
        for number in network.constraints_on(x):
            scope = map(network.number, network.constraints[number].scope)
            if not network.satisfies(number, [values[y] for y in scope]):
                return False
        return all(network.compatible(x, values[x], y, values[y]) for y in network.neighbours(x))

    def _soft_constraints(self) -> tuple[list[tuple[Constraint, int]], set[Variable]]:
        """The problem's note of what its objective stands for, unless it no longer fits."""
        problem, objective = self._network.problem, self._objective
        if objective is None or not objective.minimize or not problem.notes.get("soft"):
            return [], set()
        soft = [(as_constraint(item), weight) for item, weight in problem.notes["soft"]]
        involved = {variable for constraint, _ in soft for variable in constraint.scope}
        indicators = set(variables_of([objective.term])) - involved
        if involved <= set(problem.variables) and all(v.domain.size <= 2 for v in indicators):
            return soft, indicators
        return [], set()

    def _objective_costs(self) -> Iterator[Cost]:
        """One cost for each part of the objective's sum, so that a move touches few of them."""
        if self._objective is None:
            return
        network = self._network
        total = as_sum((self._objective.term, 1 if self._objective.minimize else -1))
        for part, coefficient in total.coefficients.items():
            sign, weight = 1 if coefficient > 0 else -1, abs(coefficient)
            if isinstance(part, Variable):
                low, high = network.min(network.number(part)), network.max(network.number(part))
                at_best = Linear([part], [sign], "<=", min(sign * low, sign * high))
                yield self._cost(at_best, weight, high - low)
            elif isinstance(part, Operation) and OPERATORS[part.operator].boolean:
                yield self._cost(as_constraint(~part if sign > 0 else part), weight, 1)
            else:
                counter = _TermCounter(part, sign, network)
                yield Cost(counter, counter.scope, min(weight, _HEAVIEST), counter.most)

    def _cost(
        self, constraint: Constraint, weight: int | None = None, most: int = _MOST_COUNTED
    ) -> Cost:
        network, kind = self._network, constraint.kind
        network.stats.poll()
        if kind not in self._counter_classes:
            known = network.context.registry.has("conflict-counter", kind)
            chosen = network.context.lookup("conflict-counter", kind) if known else CheckCounter
            self._counter_classes[kind] = chosen
        counter_class: Any = self._counter_classes[kind]
        accepts = getattr(counter_class, "accepts", None)
        if not constraint.scope or (accepts and not accepts(constraint)):
            counter_class = CheckCounter
        counter, scope = counter_class(constraint, network), map(network.number, constraint.scope)
        return Cost(counter, list(scope), weight and min(weight, _HEAVIEST), most)


class _TermCounter:
    """Counts how far any term is from its best bound. Undefined is worse than any value."""

    def __init__(self, term: Term, sign: int, network: Network) -> None:
        self._term, self._sign, self._network = term, sign, network
        self._variables = variables_of([term])
        self._values: dict[Variable, Any] = {}
        self._least, greatest = sorted(sign * bound for bound in bounds_of(term))
        self.scope = list(map(network.number, self._variables))
        self.most = min(greatest - self._least + 1, _MOST_COUNTED)

    def clear(self) -> None:
        self._values.clear()

    def count_if(self, place: int, value: int) -> int:
        decoded = self._network.decode(self.scope[place], value)
        values = self._values | {self._variables[place]: decoded}
        if len(values) < len(self.scope):
            return 0
        result = evaluate(self._term, values)
        return self.most if result is None else min(self._sign * result - self._least, self.most)

    def assign(self, place: int, value: int) -> None:
        self._values[self._variables[place]] = self._network.decode(self.scope[place], value)
