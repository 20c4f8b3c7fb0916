"""What follows from the goal: a bound on the objective, and values that are as good as any.

If lowering a variable harms neither a constraint nor the objective, it is fixed at its least value:
dual fixing (see Achterberg, Bixby, Gu, Rothberg and Weninger, 2020). That loses solutions, so it is
done only when one solution or an optimum is wanted. The bound is that of a linear relaxation, which
is worked out for small problems alone; if its optimum is a solution, no other is needed.
"""

from math import inf
from typing import Any

from attrs import frozen

from arcwise import Domain, TooLargeError, Variable, Within
from arcwise.plugin import MAX_VALUE, Objective, Term, bounds_of, evaluate, options, variables_of
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._locks import Locks
from arcwise_plugins.presolve._relaxation import combined, relax
from arcwise_plugins.presolve._simplex import Minimiser
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import InfeasibleError


class ObjectiveBounds(Step):
    """Bounds the objective, and fixes variables that nothing keeps from their best value."""

    @frozen
    class Options:
        fixing: bool = options.flag(True, "fix variables, if one solution is enough")
        budget: int = options.integer(20_000, "entries of the tableau looked at", minimum=0)

    def __init__(self, options: Options) -> None:
        self.fixing, self.budget = options.fixing, options.budget
        self.bounded: Draft | None = None

    def apply(self, draft: Draft) -> None:
        objective = draft.given.objective
        if objective is not None and not variables_of([objective.term]):
            objective = None
        may_fix = self.fixing and draft.context.goal == "solve"
        if may_fix:
            _fix_dominated(draft, objective)
        if objective is not None and self.bounded is not draft:  # once is enough
            self.bounded = draft
            _bound(draft, objective, self.budget, may_fix)


def _fix_dominated(draft: Draft, objective: Objective | None) -> None:
    locks, store = Locks(draft.store), draft.store
    cost: dict[int, int] = {}
    if objective is not None:
        row = draft.reader.read(objective.better_than(0))
        if row is None:
            locks.both_ways(variables_of([objective.term]))
        else:
            cost = row.terms
    locks.add_all(draft.items, cost)
    for x, value in locks.free_moves():
        store.fix(x, value)
        draft.tally["dominated"] += 1


def _bound(draft: Draft, objective: Objective, budget: int, may_fix: bool) -> None:
    term, sign = objective.term, 1 if objective.minimize else -1
    if (relaxation := relax(draft)) is None:
        return
    try:
        cost, (low, high) = combined(sign, relaxation.form(term), 0, {}), bounds_of(term)
    except TooLargeError:
        return
    minimiser = Minimiser(relaxation, cost, budget)
    least = minimiser.bound()
    if least == inf:
        raise InfeasibleError
    draft.context.report(objective_bound=sign * least)
    if may_fix and least in minimiser.points:
        _fix_if_optimal(draft, minimiser.points[least], term, sign * least)
    if least <= (low if objective.minimize else -high) or max(-low, high) > MAX_VALUE:
        return
    allowed = [(int(least), high) if objective.minimize else (low, -int(least))]
    if type(term) is Variable and term in draft.store.number:
        draft.store.restrict(draft.store.number[term], allowed)
    else:  # a comparison would get a sum of its own, where this narrows the objective's variable
        draft.items.append(Within(term, Domain.from_intervals(allowed)))


def _fix_if_optimal(draft: Draft, point: dict[int, int], term: Term, bound: float) -> None:
    """The relaxation leaves things out, so its point is held to the constraints' own meaning."""
    store, problem = draft.store, draft.problem()
    values: dict[Variable, Any] = {v: next(iter(v.domain), None) for v in problem.variables}
    for variable, x in store.number.items():
        a, root, b = store.resolve(x)
        values[variable] = a * point.get(root, store.lows[root]) + b
    if (
        all(value in variable.domain for variable, value in values.items())
        and all(constraint.satisfied_by(values) for constraint in problem.constraints)
        and evaluate(term, values) == bound
    ):
        for variable, x in store.number.items():
            store.fix(x, values[variable])
