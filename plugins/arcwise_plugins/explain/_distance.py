"""Solutions near to, and far from, other solutions. Distance is how many variables differ."""

from collections.abc import Hashable, Mapping
from typing import Any

from arcwise import Count, InputError, Minimum, Problem, Result, Solution, Stopped, solve
from arcwise.plugin import Operation, Term
from arcwise_plugins.explain._oracle import Budget, Choices, fixings, resolve, without_objective


def difference(
    before: Mapping[Any, Any], after: Mapping[Any, Any]
) -> dict[Hashable, tuple[Any, Any]]:
    """The old and the new value of each variable that both have, where they differ."""
    shared = [name for name in before if name in after]
    return {name: (before[name], after[name]) for name in shared if before[name] != after[name]}


def nearest(
    problem: Problem,
    solution: Choices,
    choices: Choices | None = None,
    pipeline: Any = None,
    **settings: Any,
) -> Result:
    """The solution with these choices that changes the fewest variables: `objective` of them."""
    changed = problem.copy([*problem.constraints, *fixings(problem, choices or {})])
    changed.minimize(_distance(problem, solution))
    return solve(changed, pipeline, **settings)


def diverse(problem: Problem, k: int, pipeline: Any = None, **settings: Any) -> list[Solution]:
    """k solutions, or all if there are fewer; each is as far as can be from those before it.

    Under a limit each gets a share of the time and is the farthest found. Raises `Stopped` if a
    limit leaves it unable to tell whether there is another.
    """
    if k < 0:
        raise InputError(f"the number of solutions is 0 or more, not {k}")
    budget, found = Budget(settings), list[Solution]()
    while len(found) < k:
        far, share = without_objective(problem, problem.constraints), budget.settings
        if found:
            least = Minimum([_distance(problem, solution) for solution in found])
            far.add(least >= 1)
            far.maximize(least)
            if share["time_limit"] is not None:
                share["time_limit"] /= k - len(found)
        result = solve(far, pipeline, **share)
        if result.status == "unknown":
            raise Stopped(f"stopped with {len(found)} solutions found: {result.stopped}")
        if result.solution is None:
            break
        found.append(result.solution)
    return found


def _distance(problem: Problem, solution: Choices) -> Term:
    values = resolve(problem, solution)
    kept = [Count([x], [value]) for x, value in values.items()]  # a count takes any type of value
    return len(values) - Operation("add", [0, *kept])
