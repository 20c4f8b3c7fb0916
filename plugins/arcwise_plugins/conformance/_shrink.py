"""Makes a failing trial smaller until nothing more can be taken from it."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from time import process_time
from typing import Any, TypeVar

import attrs

from arcwise import Constraint, Domain, Problem, Table
from arcwise.plugin import Definition, Intension, variables_of
from arcwise_plugins.conformance._trial import WIDE, Trial, listed

T = TypeVar("T")
_SECONDS = 4


def shrink(trial: Trial, fails: Callable[[Trial], bool]) -> Trial:
    deadline, progress = process_time() + _SECONDS, True
    while progress:
        progress = False
        for smaller in (
            _fewer_steps,
            _fewer_constraints,
            _fewer_variables,
            _fewer_values,
            _simpler,
        ):
            while process_time() < deadline and (
                found := next(filter(fails, smaller(trial)), None)
            ):
                trial, progress = found, True
    return trial


def _without_some(items: Sequence[T]) -> Iterator[list[T]]:
    """Large cuts first, and in the end each single item."""
    size = len(items)
    while size:
        for start in range(0, len(items), size):
            yield [*items[:start], *items[start + size :]]
        size //= 2


def _with(trial: Trial, problem: Problem) -> Trial:
    return Trial(problem, trial.seed, trial.steps)


def _fewer_steps(trial: Trial) -> Iterator[Trial]:
    steps = trial.steps or []
    for fewer in _without_some(steps):
        yield Trial(trial.problem, trial.seed, fewer)
    for i, (verb, *changes) in enumerate(steps):
        for kept in _without_some(changes):
            yield Trial(trial.problem, trial.seed, [*steps[:i], (verb, *kept), *steps[i + 1 :]])


def _fewer_constraints(trial: Trial) -> Iterator[Trial]:
    for constraints in _without_some(trial.problem.constraints):
        yield _with(trial, trial.problem.copy(constraints))


def _fewer_variables(trial: Trial) -> Iterator[Trial]:
    old = trial.problem
    in_objective = set(variables_of([old.objective.term] if old.objective else []))
    for dropped in old.variables:
        if dropped not in in_objective:
            problem = Problem()
            for variable in old.variables:
                if variable is not dropped:
                    problem.adopt(variable, old)
            problem.constraints = [c for c in old.constraints if dropped not in set(c.scope)]
            problem.objective = old.objective
            yield _with(trial, problem)


def _fewer_values(trial: Trial) -> Iterator[Trial]:
    for x, variable in enumerate(trial.problem.variables):
        values = listed(variable)
        for kept in [values] if variable.domain.size > WIDE else _without_some(values):
            if kept:
                problem = deepcopy(trial.problem)
                problem.variables[x].domain = Domain.of(kept)
                yield _with(trial, problem)


def _simpler(trial: Trial) -> Iterator[Trial]:
    constraints = trial.problem.constraints
    for i, constraint in enumerate(constraints):
        for simpler in _simplified(constraint):
            yield _with(
                trial, trial.problem.copy([*constraints[:i], simpler, *constraints[i + 1 :]])
            )


def _simplified(constraint: Constraint) -> Iterator[Constraint]:
    if isinstance(constraint, Table):
        for rows in _without_some(list(constraint.rows)):
            yield Table(constraint.terms, rows, constraint.allowed)
    elif isinstance(constraint, Definition):
        for function in _shortened(constraint.function):
            yield Definition(function, constraint.result)
    elif not isinstance(constraint, Intension):
        yield from _shortened(constraint)


def _shortened(item: Any) -> Iterator[Any]:
    """One place dropped from a tuple field, alone or with the others of the same length."""
    fields = {field.alias: getattr(item, field.name) for field in attrs.fields(type(item))}
    tuples = {name: value for name, value in fields.items() if isinstance(value, tuple)}
    for name, value in tuples.items():
        alike = [other for other in tuples if len(tuples[other]) == len(value)]
        for names in ([name], alike) if len(alike) > 1 else ([name],):
            for i in range(len(value)):
                shorter = {other: tuples[other][:i] + tuples[other][i + 1 :] for other in names}
                try:
                    yield attrs.evolve(item, **shorter)
                except (ValueError, TypeError):
                    continue
