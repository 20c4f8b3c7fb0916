"""Minimal conflicts (QuickXplain; Junker, 2004) and minimal retractions.

Both halve the constraints, so k of them among n are found in O(k log(n / k)) solver calls.
Further conflicts come from a hitting-set tree (Reiter, 1987).
"""

from collections import deque
from collections.abc import Sequence
from typing import Any

from attrs import define, field

from arcwise import Constraint, InputError, Problem, Solution, Stopped
from arcwise_plugins.explain._chain import Step, propagation_chain
from arcwise_plugins.explain._oracle import Choices, Oracle, fixings, satisfies


@define(eq=False)
class Explanation:
    """Why there is no solution and what to give up, or a solution if there is one."""

    status: str = "unknown"
    """`satisfiable`, `unsatisfiable` or `unknown`."""
    conflicts: list[list[Constraint]] = field(factory=list)
    """Sets of constraints that cannot hold together."""
    retract: list[Constraint] | None = None
    """Constraints whose removal leaves a solution; None if no such set was found."""
    solution: Solution | None = None
    """A solution of the problem or, if it has none, of what `retract` leaves."""
    conflict_minimal: bool = False
    retract_minimal: bool = False
    chain: list[Step] | None = None
    """From `why_not`: how propagation alone rules the choice out, if it does."""
    stopped: str | None = None
    """The limit that cut the work short, if one did."""
    solver_calls: int = 0

    @property
    def conflict(self) -> list[Constraint] | None:
        return self.conflicts[0] if self.conflicts else None


def describe(constraint: Constraint) -> str:
    """A constraint's label, or else its text and its line."""
    if constraint.label:
        return constraint.label
    text = str(constraint)
    text = text if len(text) <= 200 else text[:197] + "..."
    return text if constraint.line is None else f"{text} (line {constraint.line})"


def explain(
    problem: Problem, pipeline: Any = None, *, conflicts: int = 1, **settings: Any
) -> Explanation:
    """Why a problem has no solution, and what to give up. The settings are those of `solve`."""
    return Explainer(problem, pipeline, settings).run(conflicts)


def why_not(
    problem: Problem, choices: Choices, pipeline: Any = None, *, conflicts: int = 1, **settings: Any
) -> Explanation:
    """The constraints that rule out these values, or a solution that has them."""
    return Explainer(problem, pipeline, settings, choices).run(conflicts)


class Explainer:
    """Fills in `answer` as it goes, so that what it holds is true wherever the work stops."""

    def __init__(
        self, problem: Problem, pipeline: Any, settings: Any, choices: Choices | None = None
    ) -> None:
        self.choices = fixings(problem, choices or {})
        self.oracle = Oracle(problem, pipeline, settings, self.choices)
        self.constraints = list(dict.fromkeys(problem.constraints))
        self.answer = Explanation()

    def run(self, wanted: int) -> Explanation:
        if wanted < 1:
            raise InputError(f"the number of conflicts to find is 1 or more, not {wanted}")
        answer = self.answer
        try:
            answer.solution = self.oracle.solve(self.constraints)
            answer.status = "unsatisfiable" if answer.solution is None else "satisfiable"
            if answer.solution is None:
                answer.conflicts = [self.oracle.core]
                self._explain(wanted)
        except Stopped as stop:
            answer.stopped = str(stop)
        finally:
            answer.solver_calls = self.oracle.calls
        return answer

    def _explain(self, wanted: int) -> None:
        answer = self.answer
        unconstrained = self.oracle.solve([])
        if unconstrained is None:  # a domain is empty, or lacks a chosen value
            answer.conflicts, answer.conflict_minimal = [[]], True
            return
        self._accept(unconstrained)
        answer.conflicts = [self._quickxplain([], answer.conflicts[0])]
        answer.conflict_minimal = True
        if self.choices:
            answer.chain = propagation_chain(self.choices, answer.conflicts[0], self.oracle.budget)
        self._retract()
        self._more_conflicts(wanted)

    def _quickxplain(self, kept: list[Constraint], suspects: list[Constraint]) -> list[Constraint]:
        """A minimal part of `suspects` that conflicts with `kept`, which holds on its own."""
        if len(suspects) == 1:
            return suspects
        first, second = _halves(suspects)
        if self._conflicting(kept + first):
            return self._quickxplain(kept, first)
        of_second = self._quickxplain(kept + first, second)
        if self._conflicting(kept + of_second):
            return of_second
        return self._quickxplain(kept + of_second, first) + of_second

    def _conflicting(self, constraints: list[Constraint]) -> bool:
        answer, solution = self.answer, self.oracle.solve(constraints)
        if solution is not None and not answer.retract_minimal:
            self._accept(solution)
        elif solution is None and not answer.conflict_minimal:
            answer.conflicts = [min(answer.conflicts[0], self.oracle.core, key=len)]
        return solution is None

    def _accept(self, solution: Solution) -> None:
        """Keep the solution if it breaks fewer constraints than any before."""
        answer = self.answer
        broken = [c for c in self.constraints if not satisfies(solution, c)]
        if answer.retract is None or len(broken) < len(answer.retract):
            answer.solution, answer.retract = solution, broken

    def _retract(self) -> None:
        """Take back the broken constraints, half at a time, until none of the rest can be."""
        groups = [self.answer.retract or []]
        while groups:
            broken = set(self.answer.retract or [])
            group = [c for c in groups.pop() if c in broken]
            if not group:
                continue
            held = [c for c in self.constraints if c not in broken]
            if (
                len(group) < len(broken)
                and (solution := self.oracle.solve(held + group)) is not None
            ):
                self._accept(solution)
            elif len(group) > 1:
                groups += reversed(_halves(group))
        self.answer.retract_minimal = True

    def _more_conflicts(self, wanted: int) -> None:
        """Any other conflict survives the removal of some constraint from each known one."""
        found = self.answer.conflicts
        removals: deque[frozenset[Constraint]] = deque([frozenset()])
        seen, enough = set(removals), list[frozenset[Constraint]]()
        while removals and len(found) < wanted:
            self.oracle.budget.poll()
            removed = removals.popleft()
            if any(known <= removed for known in enough):
                continue
            conflict = next((known for known in found if removed.isdisjoint(known)), None)
            if conflict is None:
                rest = [c for c in self.constraints if c not in removed]
                if not self._conflicting(rest):
                    enough.append(removed)
                    continue
                found.append(conflict := self._quickxplain([], self.oracle.core))
            larger = [removed | {c} for c in conflict if removed | {c} not in seen]
            removals += larger
            seen.update(larger)


def _halves(constraints: Sequence[Constraint]) -> list[list[Constraint]]:
    middle = len(constraints) // 2
    return [list(constraints[:middle]), list(constraints[middle:])]
