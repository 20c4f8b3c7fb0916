"""What a run returns."""

import reprlib
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from attrs import define, field, frozen

from arcwise.engine.snapshot import allowed_pairs, current_domain
from arcwise.errors import InputError, Stopped
from arcwise.model import display
from arcwise.model.border import as_integer, as_list, is_array
from arcwise.model.constraint import Constraint
from arcwise.model.domain import Domain
from arcwise.model.expression import Expression, Variable
from arcwise.model.problem import Problem
from arcwise.model.tasks import Interval, Task
from arcwise.model.terms import evaluate

if TYPE_CHECKING:
    from arcwise.engine.network import Network

Status = Literal["satisfiable", "unsatisfiable", "optimal", "unknown"]
Score: TypeAlias = int | Any
"""An integer, unless the objective has decimal weights: then it may be a float."""


class _ByName(dict[Variable, Any]):
    """Unpickling makes new variables, so the originals are known by name and domain."""

    @cached_property
    def _twins(self) -> dict[Hashable, Variable]:
        return {variable.name: variable for variable in self}

    def __missing__(self, variable: Variable) -> Any:
        twin = self._twins.get(variable.name)
        if twin is None or twin.domain != variable.domain:
            raise KeyError(variable)
        return self[twin]


class Solution(Mapping[Any, Any]):
    """Values by name. It also takes an expression, a constraint, a task, an array or its name."""

    def __init__(self, problem: Problem, values: Mapping[Variable, Any]) -> None:
        self._values, self._arrays = values, problem.arrays
        self.problem: Problem | None = problem
        """What it solves. A pickle leaves this out."""
        hidden = problem.auxiliaries
        self._named = {v.name: values[v] for v in problem.variables if v not in hidden}
        scores = [as_integer(evaluate(each.term, values)) for each in problem.objectives]
        self._score = scores[0] if scores else None
        self.objectives = tuple(map(problem._in_users_units, problem.objectives, scores))
        """The value of each objective, the most important first."""
        self.objective: Score | None = self.objectives[0] if scores else None

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Expression):
            return evaluate(key, self._values)
        if is_array(key):
            return [None if item is None else self._cell(item) for item in as_list(key)]
        if key in self._named:
            return self._named[key]
        if isinstance(key, Constraint):
            return key.satisfied_by(self._values)
        return self._interval(key) if isinstance(key, Task) else self[self._arrays[key]]

    def to_numpy(self, array: Any) -> Any:
        """The values of an array, or of the array with this name, in its shape."""
        return import_module("numpy").array(self[array])

    def _cell(self, item: Any) -> Any:
        """A number in an array is a constant, unless it names a variable."""
        return item if type(item) in (int, float) and item not in self._named else self[item]

    def _interval(self, task: Task) -> Interval | None:
        present, start, end = (
            evaluate(t, self._values) for t in (task.present, task.start, task.end)
        )
        taken = (key for key, way in task.on.items() if evaluate(way.present, self._values))
        return Interval(start, end, next(taken, None)) if present else None

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._named)

    def __len__(self) -> int:
        return len(self._named)

    def __bool__(self) -> bool:
        return True  # even with no variable to show

    def __repr__(self) -> str:
        return repr(self._named)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"problem": None}  # which is large, and may hold functions

    def __setstate__(self, state: dict[str, Any]) -> None:
        only = () if state["objective"] is None else (state["objective"],)
        vars(self).update({"problem": None, "objectives": only} | state)
        self._values = _ByName(self._values)

    _repr_html_, _repr_pretty_ = display.html, display.pretty


@define(eq=False)
class StageReport:
    """What one stage of a pipeline did."""

    name: str
    kind: str
    stats: dict[str, Any] = field(factory=dict)
    """The counters and `seconds`, for this stage's own work."""
    details: dict[str, Any] = field(factory=dict)
    """What the stage had to say, such as what `auto` picked."""


@frozen(eq=False)
class Result:
    """The outcome of a run. It is true if a solution was found; `result[key]` reads that one."""

    status: Status
    complete: bool
    """Whether the search was exhausted."""
    count: int
    """How many solutions were found: all that exist if `complete` and not optimising."""
    solutions: list[Solution]
    """When optimising, only the best."""
    objective: Score | None
    stats: dict[str, Any]
    stages: list[StageReport]
    stopped: str | None = None
    """Why the run ended early, if it did."""
    bound: Score | None = None
    """When optimising, a value that no solution beats. None if there can be no solution."""

    @property
    def gap(self) -> float | None:
        """How far the bound lies from the objective, as a share of the objective or of 1."""
        if self.objective is None or self.bound is None:
            return None
        return abs(self.objective - self.bound) / max(abs(self.objective), 1)

    @property
    def solution(self) -> Solution | None:
        """The first solution or, when optimising, the best. None if there is none."""
        return self.solutions[0] if self.solutions else None

    @property
    def objectives(self) -> tuple[Score, ...]:
        """The best solution's value of each objective, the most important first."""
        return self.solutions[0].objectives if self.solutions else ()

    @property
    def found(self) -> Solution:
        """`solution`, for a caller that counts on one: it raises rather than give None."""
        if self.solutions:
            return self.solutions[0]
        if self.status == "unknown":
            raise Stopped(f"no solution was found: {self.stopped}")
        raise InputError("no solution was kept" if self.count else "the problem has no solution")

    def __getitem__(self, key: Any) -> Any:
        return self.found[key]

    __iter__ = None

    def __bool__(self) -> bool:
        """Whether a solution was found."""
        return self.count > 0

    def __repr__(self) -> str:
        parts, scores = [str(self.status)], self.objectives
        if len(scores) > 1:
            parts.append(f"objectives {reprlib.repr(scores)}")
        elif self.objective is not None:
            parts.append(f"objective {self.objective}")
        elif self.count:
            number = f"{self.count:,}" if self.count <= 10**20 else "over 10^20"
            parts.append(f"{number} solution{'s' * (self.count > 1)}")
        if self.bound is not None and not self.complete:
            parts.append(f"bound {self.bound}")
        why = f" ({self.stopped:.80})" if self.stopped else ""
        return f"<{type(self).__name__}: {', '.join(parts)}{why}>"

    _repr_html_, _repr_pretty_ = display.html, display.pretty


@frozen(eq=False)
class Filtering:
    """What propagation left."""

    consistent: bool | None
    """False after a wipe-out; None if the run was stopped before its fixpoint."""
    network: "Network | None"
    """None if the run was stopped before the network was built."""
    stats: dict[str, Any]
    stages: list[StageReport]
    stopped: str | None
    _problem: Problem

    def __bool__(self) -> bool:
        """Whether it reached its fixpoint without a wipe-out."""
        return bool(self.consistent)

    @property
    def domains(self) -> dict[Hashable, list[Any] | Domain]:
        """Each variable's values, sorted if they can be. Wide or coded, it stays a `Domain`."""
        network, found = self.network, {}
        for variable in self._problem.variables:
            if variable not in self._problem.auxiliaries:
                left = current_domain(network, network.number(variable)) if network else None
                found[variable.name] = _listed(variable.domain if left is None else left)
        return found

    @property
    def relations(self) -> dict[tuple[Hashable, Hashable], list[tuple[Any, Any]]]:
        """The pairs that the binary constraints and added edges allow, within the final domains."""
        if (network := self.network) is None:
            return {}
        edges = {
            (x, y) for x in range(network.variable_count) for y in network.neighbours(x) if x < y
        }
        for constraint in network.constraints:
            if len(constraint.scope) == 2:  # too large to have been merged
                x, y = sorted(map(network.number, constraint.scope))
                what = f"listing the pairs of {constraint}"
                network.context.limits.require(
                    "expansion", 20 * network.size(x) * network.size(y), what
                )
                edges.add((x, y))
        return {
            (network.variable(x).name, network.variable(y).name): allowed_pairs(network, x, y)
            for x, y in sorted(edges)
        }

    def relation(self, x: Variable | Hashable, y: Variable | Hashable) -> Any:
        """The `Relation` of any two variables, given as such or by name, in the final domains."""
        if (network := self.network) is None:
            raise Stopped(f"the network was never built: {self.stopped}")
        ends = (end if isinstance(end, Variable) else network.problem[end] for end in (x, y))
        i, j = map(network.number, ends)
        what = f"the relation of {network.variable(i)} and {network.variable(j)}"
        network.context.limits.require("expansion", network.size(i) * network.size(j), what)
        rows, columns = current_domain(network, i), current_domain(network, j)
        pairs = [(v, v) for v in rows] if i == j else allowed_pairs(network, i, j)
        return network.context.registry.get("export", "Relation")(rows, columns, pairs)

    @property
    def problem(self) -> Problem:
        """The problem with all that was learned added to it. It has the same solutions."""
        return self.network.to_problem() if self.network else self._problem

    _repr_html_, _repr_pretty_ = display.html, display.pretty


def _listed(domain: Domain) -> list[Any] | Domain:
    if domain.coded or (domain.size > 100_000 and not domain.labels):
        return domain
    try:
        return sorted(domain)
    except TypeError:
        return list(domain)
