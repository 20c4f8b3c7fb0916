"""Asks a pipeline whether subsets of a problem's constraints hold together."""

from collections.abc import Iterable, Mapping, Sequence
from time import monotonic
from typing import Any

from arcwise import Constraint, Problem, Solution, Stopped, Variable, Within, solve

Choices = Mapping[Any, Any]
"""Values by variable, or by variable name."""


def resolve(problem: Problem, choices: Choices) -> dict[Variable, Any]:
    return {problem[k.name if isinstance(k, Variable) else k]: v for k, v in choices.items()}


def fixings(problem: Problem, choices: Choices) -> list[Constraint]:
    chosen = resolve(problem, choices).items()
    return [Within(x, [value], label=f"the choice {x} = {value}") for x, value in chosen]


def without_objective(problem: Problem, constraints: Iterable[Constraint]) -> Problem:
    part = problem.copy(constraints)
    part.objective = None
    return part


class Budget:
    """The settings of `solve`, with one time limit for a whole series of runs."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings, self._started = settings, monotonic()

    @property
    def settings(self) -> dict[str, Any]:
        limit = self._settings.get("time_limit")
        left = None if limit is None else max(limit - (monotonic() - self._started), 0)
        return {**self._settings, "time_limit": left}

    def poll(self) -> None:
        if self.settings["time_limit"] == 0:
            raise Stopped("time limit")


class Oracle:
    def __init__(
        self,
        problem: Problem,
        pipeline: Any,
        settings: Mapping[str, Any],
        background: Sequence[Constraint] = (),
    ) -> None:
        self.problem, self.pipeline, self.background = problem, pipeline, background
        self.budget, self.calls = Budget(settings), 0

    def solve(self, constraints: Iterable[Constraint]) -> Solution | None:
        """A solution of these and the background, or None. Raises `Stopped` if it cannot tell."""
        self.calls += 1
        part = without_objective(self.problem, [*self.background, *constraints])
        result = solve(part, self.pipeline, **self.budget.settings)
        if result.status == "unknown":
            raise Stopped(result.stopped)
        return result.solution


def satisfies(solution: Solution, constraint: Constraint) -> bool:
    return constraint.satisfied_by({x: solution[x] for x in constraint.scope})
