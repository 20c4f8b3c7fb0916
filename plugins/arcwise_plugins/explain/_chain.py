"""The steps by which propagation, one constraint at a time, refutes some choices."""

from collections import deque
from collections.abc import Sequence

from attrs import frozen

from arcwise import Constraint, Domain, Problem, Stopped, Variable, Within, propagate
from arcwise_plugins.explain._oracle import Budget

_MOST_STEPS = 1000


@frozen(eq=False)
class Step:
    """One constraint's part in a chain of propagation."""

    constraint: Constraint
    leaves: dict[Variable, Domain] | None
    """What is left of each domain that it narrows; None if it can no longer hold."""


def propagation_chain(
    choices: Sequence[Constraint], conflict: Sequence[Constraint], budget: Budget
) -> list[Step] | None:
    """None if it takes search, or more steps than anyone would read."""
    domains: dict[Variable, Domain] = {}
    queue, steps = deque([*choices, *conflict]), list[Step]()
    while queue and len(steps) < _MOST_STEPS:
        constraint = queue.popleft()
        leaves = _filter(constraint, domains, budget)
        if leaves is None:
            return _needed([*steps, Step(constraint, None)])
        if leaves:
            steps.append(Step(constraint, leaves))
            domains |= leaves
            waiting = {constraint, *queue}
            queue += [c for c in conflict if c not in waiting and leaves.keys() & c.scope]
    return None


def _filter(
    constraint: Constraint, domains: dict[Variable, Domain], budget: Budget
) -> dict[Variable, Domain] | None:
    alone = Problem()
    for x in constraint.scope:
        alone.add(Within(alone.adopt(x), domains.get(x, x.domain)))
    alone.add(constraint)
    result = propagate(alone, "ac3bit", **budget.settings)
    if result.consistent is None:
        raise Stopped(result.stopped)
    if not result.consistent:
        return None
    left = {alone[name]: Domain.of(values) for name, values in result.domains.items()}
    return {x: domain for x, domain in left.items() if domain.size < domains.get(x, x.domain).size}


def _needed(steps: list[Step]) -> list[Step]:
    """Drop the steps that the failure does not rest on."""
    *earlier, failure = steps
    relevant, kept = set(failure.constraint.scope), [failure]
    for step in reversed(earlier):
        if leaves := {x: left for x, left in (step.leaves or {}).items() if x in relevant}:
            kept.append(Step(step.constraint, leaves))
            relevant.update(step.constraint.scope)
    return kept[::-1]
