"""Cuts small problems out of a large one, and tells when two of them are the same but for names."""

from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import attrs

from arcwise import Constraint, Domain, Problem, Rows, Table, Variable, Within
from arcwise.plugin import Formula, Function, Intension, Operation, split, variables_of
from arcwise_plugins.structure._objective import Cost, costs_of, total_cost

_SMALL_TABLE = 256


class Layout:
    """A problem's variables by role. A fixed one ties nothing together, so it is no vertex."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        costs = costs_of(problem)
        self.pins: dict[Variable, Within] = {
            each.term: each
            for each in problem.constraints
            if type(each) is Within and type(each.term) is Variable and each.domain.size == 1
        }
        used = {x for each in problem.constraints for x in each.scope}
        used.update(x for cost in costs for x in cost.scope)
        self.fixed: dict[Variable, Any] = {}
        self.free: list[Variable] = []
        """In no constraint and not in the objective."""
        self.vertices: list[Variable] = []
        self.possible = True
        """False if what involves no vertex already rules out every solution."""
        for x in problem.variables:
            size = x.domain.size
            if size == 1 or x in self.pins:
                value = next(iter(x.domain if size == 1 else self.pins[x].domain))
                self.fixed[x] = next((own for own in x.domain.labels if own == value), value)
                self.possible &= value in x.domain
            else:
                (self.vertices if x in used else self.free).append(x)
                self.possible &= size > 0
        number = {x: i for i, x in enumerate(self.vertices)}
        self.items: list[Constraint | Cost] = []
        """The constraints and the terms of the objective that have a vertex."""
        self.scopes: list[list[int]] = []
        items: list[Constraint | Cost] = [*problem.constraints, *costs]
        for item in items:
            if scope := [number[x] for x in item.scope if x in number]:
                self.items.append(item)
                self.scopes.append(scope)
            elif isinstance(item, Cost):
                self.possible = self.possible and total_cost([item], self.fixed) is not None
            else:
                self.possible = self.possible and item.satisfied_by(self.fixed)

    def part(self, vertices: Sequence[int], items: Sequence[int]) -> "Part":
        variables = [self.vertices[x] for x in vertices]
        inside = [self.items[i] for i in items]
        if self.fixed:
            fixed = {x: None for item in inside for x in item.scope if x in self.fixed}
            inside += [self.pins[x] for x in fixed if x in self.pins]
            variables += fixed
        return Part(self.problem, variables, inside)


@attrs.frozen(eq=False)
class Part:
    whole: Problem
    variables: list[Variable]
    """The vertices, then the fixed variables that the items mention."""
    items: list[Constraint | Cost]

    @property
    def costs(self) -> list[Cost]:
        return [item for item in self.items if isinstance(item, Cost)]

    def problem(self, auxiliaries: bool) -> Problem:
        """Without `auxiliaries`, every variable is a visible one."""
        problem = Problem(self.whole.name)
        for x in self.variables:
            problem.adopt(x, self.whole if auxiliaries else None)
        problem.constraints = [item for item in self.items if isinstance(item, Constraint)]
        if costs := self.costs:
            problem.minimize(Operation("add", [weight * term for weight, term, _ in costs]))
        return problem

    def key(self) -> Hashable:
        """Equal only for parts with the same solutions, variable by variable."""
        place = {x: (i,) for i, x in enumerate(self.variables)}
        hidden = self.whole.auxiliaries
        domains = [(_domain(x.domain), hidden.get(x)) for x in self.variables]
        return tuple(domains), tuple([_item(item, place) for item in self.items])


def _domain(domain: Domain) -> Hashable:
    # 1, 1.0 and True are equal, but need not mean the same.
    return (domain.labels, tuple(map(repr, domain.labels))) if domain.labels else domain.intervals


def _item(item: Any, place: dict[Variable, tuple[int]]) -> Hashable:
    if type(item) is Intension:
        return item.formula.steps, _shape(item.arguments, place)
    if type(item) is Table:
        return item.allowed, _shape(item.rows, place), _shape(item.terms, place)
    if type(item) is Cost:
        return "cost", item.weight, _shape(item.term, place)
    return _shape(item, place)


def _shape(thing: Any, place: dict[Variable, tuple[int]]) -> Hashable:
    """What is not understood is told apart by its identity, and where its variables are."""
    kind: Any = type(thing)
    if kind is Variable:
        return place[thing]
    if kind is int or kind is str or thing is None:
        return thing  # type: ignore[no-any-return]
    if kind is tuple:
        return "tuple", *[place[t] if type(t) is Variable else _shape(t, place) for t in thing]
    if kind is Operation:
        return kind, _shape(split(thing), place)
    if kind is Formula or kind is bool:
        return kind, thing
    if kind is Domain:
        return kind, _domain(thing)
    if kind is Rows:
        small = len(thing.cells) <= _SMALL_TABLE and not thing.symbols
        return kind, thing.cells.tobytes() if small else id(thing)
    if names := _fields(kind):
        return kind, *[_shape(getattr(thing, name), place) for name in names]
    if isinstance(thing, Constraint | Function):
        return kind, id(thing), _shape(variables_of(thing.terms), place)
    return kind, id(thing), (tuple(map(id, place)) if kind in (list, dict) else None)


@cache
def _fields(kind: type) -> list[str]:
    """All that a built-in constraint or function depends on. Another class may hide some."""
    is_built_in = kind.__module__.startswith(("arcwise.model.", "arcwise_plugins.catalogue."))
    if not is_built_in or not attrs.has(kind):
        return []
    return [field.name for field in attrs.fields(kind) if field.name not in ("label", "line")]
