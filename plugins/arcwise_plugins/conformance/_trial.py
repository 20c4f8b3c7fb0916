"""What a check is made of: a plugin, a small problem, and the truth by exhaustive search."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from attrs import define, frozen

from arcwise import Constraint, Limits, Problem, Spec, Variable
from arcwise.plugin import Component, Registry, evaluate, options

WIDE = 4096
WINDOW = range(-2, 6)
"""The part of a wide domain that exhaustive search looks at."""

Step = tuple[Any, ...]
"""A verb and its changes, as in ("try", ("x", "==", 1), ("y", "<=", 3))."""


class Violation(Exception):  # noqa: N818 - a finding, not a fault of the kit
    """The plugin broke its contract."""


class Inapplicable(Exception):  # noqa: N818
    """The sample says nothing about the plugin."""


@frozen(eq=False)
class Subject:
    component: Component
    spec: Spec
    plugin: Any
    """The class."""
    registry: Registry

    @property
    def serves(self) -> str | None:
        return getattr(self.plugin, "serves", None)

    @property
    def options(self) -> Any:
        return options.build(self.plugin, self.spec.name, self.spec.options)

    @property
    def has_own_order(self) -> bool:
        """An order such as `dom` changes with the domains, so only the first fixpoint is known."""
        order = getattr(self.options, "order", None)
        return isinstance(order, Spec) and order.name != "input"

    @property
    def limits(self) -> Limits:
        """No relations for one constraint's propagator: they would do its work and hide faults."""
        return Limits(relation_cells=0) if self.serves else Limits()


@define(eq=False, slots=False)
class Trial:
    problem: Problem
    seed: int = 0
    steps: list[Step] | None = None
    """The decisions and backtracks. If None, a walk makes them up and records them here."""

    @cached_property
    def solutions(self) -> list[tuple[Any, ...]]:
        """Over all variables, auxiliaries included."""
        return list(consistent_tuples(self.problem.variables, self.problem.constraints))

    @property
    def visible_solutions(self) -> list[tuple[Any, ...]]:
        hidden = self.problem.auxiliaries
        shown = [i for i, variable in enumerate(self.problem.variables) if variable not in hidden]
        return list({tuple(found[i] for i in shown): None for found in self.solutions})

    @property
    def optimum(self) -> int | None:
        objective, variables = self.problem.objective, self.problem.variables
        assert objective is not None
        assignments = (dict(zip(variables, found, strict=True)) for found in self.solutions)
        scores = {evaluate(objective.term, assignment) for assignment in assignments} - {None}
        return (min if objective.minimize else max)(scores, default=None)

    def show(self, values: Sequence[Any]) -> str:
        pairs = zip(self.problem.variables, values, strict=False)
        return ", ".join(f"{variable} = {value!r}" for variable, value in pairs) or "(empty)"


class Check(NamedTuple):
    name: str
    test: Callable[[Subject, Trial], None]
    shapes: tuple[str, ...]
    """The shapes of problem that it is tried on, in turn."""
    samples: int
    """How many problems, at an effort of 1."""
    required: bool = False
    """Whether it is a failure that no sample applies."""
    unmet: str = ""
    """What the message starts with when none does."""
    cost: int = 1
    """How many ordinary samples one of its own is worth in time."""


def listed(variable: Variable) -> list[Any]:
    domain = variable.domain
    return [value for value in WINDOW if value in domain] if domain.size > WIDE else list(domain)


def consistent_tuples(
    variables: Sequence[Variable], constraints: Sequence[Constraint]
) -> Iterator[tuple[Any, ...]]:
    """The assignments that satisfy every constraint whose scope lies among `variables`."""
    place = {variable: i + 1 for i, variable in enumerate(variables)}
    due: list[list[Constraint]] = [[] for _ in range(len(variables) + 1)]
    for constraint in constraints:
        if all(variable in place for variable in constraint.scope):
            due[max((place[v] for v in constraint.scope), default=0)].append(constraint)
    domains = [listed(variable) for variable in variables]
    assignment: dict[Variable, Any] = {}

    def extend(depth: int) -> Iterator[tuple[Any, ...]]:
        for constraint in due[depth]:
            if not constraint.satisfied_by(assignment):
                return
        if depth == len(variables):
            yield tuple(assignment.values())
            return
        for value in domains[depth]:
            assignment[variables[depth]] = value
            yield from extend(depth + 1)

    return extend(0)
