"""A problem that is edited step by step, with undo."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from arcwise import (
    Constraint,
    Domain,
    InputError,
    Problem,
    Result,
    Stopped,
    Variable,
    Within,
    propagate,
    solve,
)
from arcwise.plugin import suggest
from arcwise_plugins.explain._conflicts import Explanation, explain, why_not
from arcwise_plugins.explain._oracle import Choices, Oracle, fixings, resolve


class _State(NamedTuple):
    constraints: tuple[Constraint, ...]
    choices: dict[Variable, Any]


class Configurator:
    """`pipeline` must be complete; `filtering` is the pipeline of propagators behind `possible`.

    The settings are those of `solve`, and hold for each question anew.
    """

    def __init__(
        self, problem: Problem, pipeline: Any = None, filtering: Any = "ac3bit", **settings: Any
    ) -> None:
        self._base, self._pipeline, self._filtering = problem.copy([]), pipeline, filtering
        self._settings = settings
        self._oracle = Oracle(self._base, pipeline, settings)
        self._history = [_State(tuple(problem.constraints), {})]

    @property
    def problem(self) -> Problem:
        """The problem as it stands, with each choice as a constraint."""
        constraints, choices = self._history[-1]
        return self._base.copy([*constraints, *fixings(self._base, choices)])

    @property
    def choices(self) -> dict[Hashable, Any]:
        return {x.name: value for x, value in self._history[-1].choices.items()}

    def add(self, constraint: Any, scope: Any = None, *, label: str | None = None) -> Constraint:
        """As `Problem.add`."""
        added, state = self._base.copy().add(constraint, scope, label=label), self._history[-1]
        self._history.append(state._replace(constraints=(*state.constraints, added)))
        return added

    def retract(self, constraint: Constraint | str) -> None:
        """Remove a constraint, a choice from a conflict, or all the constraints with a label."""
        constraints, choices = self._history[-1]
        label = constraint if isinstance(constraint, str) else None
        kept = tuple(
            c for c in constraints if c is not constraint and (c.label != label or not label)
        )
        if len(kept) < len(constraints):
            self._history.append(_State(kept, choices))
            return
        for fixing in fixings(self._base, choices):
            if fixing.label == (label or getattr(constraint, "label", None)):
                self.free(fixing.scope[0])
                return
        labels = {c.label for c in constraints if c.label}
        raise InputError(f"no constraint is {constraint!r}{suggest(constraint, labels)}")

    def fix(self, variable: Any, value: Any) -> None:
        """Choose a value for a variable or a name, in place of any earlier choice for it."""
        ((x, _),), state = resolve(self._base, {variable: value}).items(), self._history[-1]
        if value not in x.domain:
            raise InputError(f"{value!r} is not in the domain of {x}, {x.domain}")
        self._history.append(state._replace(choices={**state.choices, x: value}))

    def free(self, variable: Any) -> None:
        """Take back the choice for a variable or a name."""
        (x,), state = resolve(self._base, {variable: None}), self._history[-1]
        if x not in state.choices:
            raise InputError(f"{x} is not fixed")
        choices = {other: value for other, value in state.choices.items() if other is not x}
        self._history.append(state._replace(choices=choices))

    def undo(self) -> None:
        """Take back the last `add`, `retract`, `fix` or `free`."""
        if len(self._history) == 1:
            raise InputError("there is nothing to undo")
        self._history.pop()

    def possible(self, *, exact: bool = False) -> dict[Hashable, list[Any] | Domain]:
        """The values that filtering leaves or, if `exact`, those that are in some solution."""
        problem = self.problem
        result = propagate(problem, self._filtering, **self._settings)
        if result.consistent is None:
            raise Stopped(result.stopped)
        if not result.consistent:
            return {name: [] for name in result.domains}
        return self._in_solutions(result.domains) if exact else result.domains

    def solve(self) -> Result:
        return solve(self.problem, self._pipeline, **self._settings)

    def explain(self) -> Explanation:
        return explain(self.problem, self._pipeline, **self._settings)

    def why_not(self, choices: Choices) -> Explanation:
        return why_not(self.problem, choices, self._pipeline, **self._settings)

    def _in_solutions(self, domains: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """Ask for a solution with a value not seen yet; each one vouches for every variable."""
        (constraints, choices), oracle = self._history[-1], self._oracle
        oracle.begin(self._settings, constraints)
        chosen = fixings(self._base, choices)
        seen: dict[Hashable, set[Any]] = {name: set() for name in domains}
        for name, values in domains.items():
            if isinstance(values, Domain):
                raise InputError(f"{name} has {values.size:,} values left, too many to try each")
        for name, values in domains.items():
            while unseen := [value for value in values if value not in seen[name]]:
                solution = oracle.solve([*chosen, Within(self._base[name], unseen)])
                if solution is None:
                    break
                for other, value in solution.items():
                    seen[other].add(value)
        return {name: [v for v in values if v in seen[name]] for name, values in domains.items()}
