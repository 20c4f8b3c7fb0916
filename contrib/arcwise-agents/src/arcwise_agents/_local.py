"""All that an agent knows of the problem, and what it must be able to do.

Variables are the network's numbers and values its codes, so messages hold only integers.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeAlias

from attrs import define, frozen

from arcwise import Constraint, Variable
from arcwise.plugin import Term, evaluate

Values: TypeAlias = dict[int, int]
Sending: TypeAlias = Iterator[tuple[int, Any] | None]
"""Messages, each after its receiver. None is a pause in a long computation."""

OBSERVER = -1
"""The address of the run itself, which starts the agents and collects their answers."""


@frozen
class Start:
    """The first message that every agent is sent."""


class Agent(Protocol):
    local: "LocalProblem"

    def receive(self, sender: int, message: Any) -> Sending: ...


@frozen(eq=False)
class Scoped:
    scope: tuple[int, ...]
    variables: tuple[Variable, ...]
    labels: tuple[Mapping[int, Any] | None, ...]
    """For each variable, what its codes stand for, unless for themselves."""

    def assignment(self, values: Values) -> dict[Variable, Any]:
        return {
            variable: values[x] if labels is None else labels[values[x]]
            for x, variable, labels in zip(self.scope, self.variables, self.labels, strict=True)
        }


@frozen(eq=False)
class Rule(Scoped):
    constraint: Constraint


@frozen(eq=False)
class Cost(Scoped):
    weight: int
    term: Term


@define(eq=False)
class LocalProblem:
    """One variable, with the constraints and the terms of the objective that it occurs in."""

    variable: int
    domain: tuple[int, ...]
    rules: list[Rule]
    costs: list[Cost]
    nodes: int = 0
    checks: int = 0

    def neighbours(self) -> list[int]:
        scopes = [each.scope for each in (*self.rules, *self.costs)]
        return sorted({x for scope in scopes for x in scope} - {self.variable})

    def first_broken(self, rules: Iterable[Rule], values: Values) -> Rule | None:
        self.nodes += 1
        for rule in rules:
            self.checks += 1
            if not rule.constraint.satisfied_by(rule.assignment(values)):
                return rule
        return None

    def total(self, costs: Iterable[Cost], values: Values) -> int | None:
        """None where a term is undefined, which rules the values out."""
        total = 0
        for cost in costs:
            self.checks += 1
            if (value := evaluate(cost.term, cost.assignment(values))) is None:
                return None
            total += cost.weight * int(value)
        return total
