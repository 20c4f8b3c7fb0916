# cython: binding=True, annotation_typing=False
"""Holds every candidate solution to the constraints' own meaning."""

from collections.abc import Iterable, Mapping
from typing import Any

from cython.cimports.arcwise.model.expression import Variable

from arcwise.engine.meter import Meter
from arcwise.model.constraint import Constraint
from arcwise.model.problem import Problem
from arcwise.model.terms import evaluate


class Judge:
    def __init__(self, problem: Problem, stats: Meter) -> None:
        self.problem, self.stats, self.variables = problem, stats, problem.variables
        self.constraints = list(problem.constraints)  # a plugin can reach the problem's own list
        self.hides_choices = not all(problem.auxiliaries.values())
        """Whether solutions that look the same to the user can differ in an auxiliary."""
        self.must_see_all = False
        """Whether a count cannot be left to a strategy, which may be counting another problem."""
        self.best: int | None = None
        self.found = 0
        self._seen: set[tuple[Any, ...]] = set()
        self._passed: Mapping[Variable, Any] | None = None
        self._constraints_on: dict[Variable, list[Constraint]] = {}

    def widen(self, given: Problem, reformulated: Problem, keeps_count: bool) -> None:
        """Allow for solutions of a reformulated problem that are repeats, or are none at all."""
        own, kept = set(self.variables), set(reformulated.variables)
        self.hides_choices |= not all(reformulated.auxiliaries.values())
        self.hides_choices |= any(v not in reformulated.auxiliaries for v in kept - own)
        only_adds = own <= kept and set(given.constraints) <= set(reformulated.constraints)
        self.must_see_all |= not (keeps_count or only_adds)

    def fault(self, values: Mapping[Variable, Any]) -> str | None:
        """What is wrong with a candidate, if anything."""
        last = self._passed
        for variable in self.variables:
            if variable not in values:
                return f"{variable} has no value"
        changed = [v for v in self.variables if last is None or values[v] != last[v]]
        for variable in changed:
            if values[variable] not in variable.domain:
                return f"{variable} = {values[variable]!r} is outside its domain"
        due = self.constraints if last is None else self._touching(changed)
        for number, constraint in enumerate(due):
            if number % 256 == 255:
                self.stats.poll()
            if not constraint.satisfied_by(values):
                given = ", ".join(f"{v} = {values[v]!r}" for v in constraint.scope[:12])
                return f"{given} breaks {constraint.label or str(constraint)[:200]}"
        self._passed = values
        return None

    def is_new(self, values: Mapping[Variable, Any], remember: bool) -> bool:
        """Whether a right solution is one not seen before or, if optimising, a better one."""
        if objective := self.problem.objective:
            value, sign = evaluate(objective.term, values), 1 if objective.minimize else -1
            if value is None or (self.best is not None and sign * value >= sign * self.best):
                return False
            self.best = value
        elif remember or self._seen:
            hidden = self.problem.auxiliaries
            visible = tuple(values[v] for v in self.variables if v not in hidden)
            if visible in self._seen:
                return False
            if remember:
                self._seen.add(visible)
        self.found += 1
        return True

    def _touching(self, variables: list[Variable]) -> Iterable[Constraint]:
        if not self._constraints_on:
            for constraint in self.constraints:
                for variable in constraint.scope:
                    self._constraints_on.setdefault(variable, []).append(constraint)
        return {c: None for variable in variables for c in self._constraints_on.get(variable, ())}
