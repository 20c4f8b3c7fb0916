"""Soft constraints: the assignment that breaks the least weight."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from attrs import frozen

from arcwise import (
    AllDifferent,
    Clause,
    Constraint,
    Domain,
    InputError,
    Linear,
    Problem,
    Result,
    Solution,
    solve,
)
from arcwise.plugin import (
    Function,
    Intension,
    Operation,
    Term,
    as_constraint,
    as_integer,
    is_numeric,
)
from arcwise_plugins.explain._oracle import satisfies

_OPERATORS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_MOST_PAIRWISE = 30


@frozen(eq=False)
class Compromise:
    status: str
    """`optimal` if no assignment breaks less; `unsatisfiable` if the hard constraints conflict."""
    solution: Solution | None
    violation: int | None
    violated: list[Constraint]
    stopped: str | None = None


@frozen(eq=False, slots=False, repr=False)
class Broken(Function):
    """1 where a constraint does not hold, else 0."""

    kind = "broken"
    numeric = False

    constraint: Constraint

    @property
    def terms(self) -> Sequence[Term]:
        return self.constraint.scope

    def compute(self, values: Sequence[Any]) -> int:
        return int(not self.constraint.satisfied_by(dict(zip(self.terms, values, strict=True))))

    def image(self) -> Domain:
        return Domain.of(range(2))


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
    relaxed.minimize(Operation("add", [0, *(weight * _broken(c) for c, weight in weighted)]))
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


def _broken(constraint: Constraint) -> Term:
    """As an expression where there is one, since that propagates better than a bare meaning."""
    terms = constraint.arguments if isinstance(constraint, Intension) else constraint.terms
    if any(isinstance(term, Function | Operation) or not is_numeric(term) for term in terms):
        return Broken(constraint)  # an undefined term must break it, not rule the assignment out
    if isinstance(constraint, Intension):
        return Operation("not", [constraint.expression])
    if isinstance(constraint, Clause):
        failed = [Operation("eq", [term, 0]) for term in constraint.positive]
        failed += [Operation("ne", [term, 0]) for term in constraint.negative]
        return Operation("and", failed) if len(failed) > 1 else failed[0] if failed else 1
    if isinstance(constraint, Linear) and constraint.truth is None:
        products = [k * x for k, x in zip(constraint.coefficients, terms, strict=True)]
        total = Operation("add", [0, *products])
        return ~Operation(_OPERATORS[constraint.relation], [total, constraint.constant])
    if (
        isinstance(constraint, AllDifferent)
        and not constraint.excepting
        and len(terms) <= _MOST_PAIRWISE
    ):
        return Operation("or", [0, *(Operation("eq", pair) for pair in combinations(terms, 2))])
    return Broken(constraint)
