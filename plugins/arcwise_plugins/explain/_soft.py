"""Soft constraints: the assignment that breaks the least weight."""

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import frozen

from arcwise import (
    Constraint,
    InputError,
    Problem,
    Result,
    Solution,
    solve,
)
from arcwise.plugin import (
    Operation,
    as_condition,
    as_constraint,
    as_integer,
)
from arcwise_plugins.explain._oracle import satisfies


@frozen(eq=False)
class Compromise:
    """A solution of the hard constraints, with the soft ones that it breaks and their weight."""

    status: str
    """`optimal` if no assignment breaks less; `unsatisfiable` if the hard constraints conflict."""
    solution: Solution | None
    violation: int | None
    violated: list[Constraint]
    stopped: str | None = None


def least_violation(
    problem: Problem,
    soft: Iterable[tuple[Any, int]],
    pipeline: Any = None,
    **settings: Any,
) -> Compromise:
    """Minimise the total weight of the `soft` (constraint, weight) pairs that do not hold.

    One that is already in the problem stops being hard. The problem's own objective is ignored.
    """
    relaxed = soften(problem, soft)
    return compromise(relaxed, solve(relaxed, pipeline, **settings))


def soften(problem: Problem, soft: Iterable[tuple[Any, int]]) -> Problem:
    """A copy of the problem that minimises the weight of the `soft` pairs that do not hold."""
    pairs = soft.items() if isinstance(soft, Mapping) else soft
    weighted = [_weighted(as_constraint(constraint), weight) for constraint, weight in pairs]
    softened = {constraint for constraint, _ in weighted}
    relaxed = problem.copy(c for c in problem.constraints if c not in softened)
    relaxed.minimize(Operation("add", [0, *(weight * ~as_condition(c) for c, weight in weighted)]))
    relaxed.notes["soft"] = weighted  # local search counts these as it does the hard ones
    return relaxed


def compromise(relaxed: Problem, result: Result) -> Compromise:
    found = result.solution
    soft = [] if found is None else relaxed.notes["soft"]
    violated = [c for c, _ in soft if found is not None and not satisfies(found, c)]
    return Compromise(result.status, found, result.objective, violated, result.stopped)


def _weighted(constraint: Constraint, given: object) -> tuple[Constraint, int]:
    weight = as_integer(given)
    if weight is None or weight < 0:
        raise InputError(f"a weight is an integer from 0 up, not {given!r} (for {constraint})")
    return constraint, weight
