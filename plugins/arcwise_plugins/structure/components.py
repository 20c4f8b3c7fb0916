"""Independent parts are solved apart.

The later stages run on each connected component of the constraint graph. Counts multiply,
solutions combine freely, and a sum is least when each part of it is. So the cost is the sum
of the parts' costs, not their product. Parts that are the same but for names are solved once.
"""

from collections.abc import Hashable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from arcwise import Problem, Variable
from arcwise.plugin import Context, Stages, evaluate
from arcwise_plugins.structure._graphs import connected_parts
from arcwise_plugins.structure._parts import Layout, Part
from arcwise_plugins.structure.products import lazy_product, multiply

_Values = dict[Variable, Any]
_Row = tuple[Any, ...]
_COPIES_PER_STEP = 64
"""An improvement costs about as much as passing this many variables on to the user."""


class Components:
    """Runs the later stages on each independent part, and combines the answers."""

    def estimate(self, problem: Problem, context: Context) -> int:
        """The number of parts. Each variable that is in no constraint, and not fixed, is one."""
        layout = Layout(problem)
        return len(connected_parts(len(layout.vertices), layout.scopes)) + len(layout.free)

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        """Filtering already keeps to each part."""
        return problem

    def counts(self, problem: Problem, rest: Stages) -> Iterator[int]:
        layout = Layout(problem)
        if not layout.possible:
            return
        kinds, factors = _kinds(layout, rest), [x.domain.size for x in layout.free]
        last = kinds.pop() if kinds and len(kinds[-1].copies) == 1 else None
        for kind in kinds:
            factors.append(sum(rest.counts(kind.problem())) ** len(kind.copies))
            if not factors[-1]:
                return
        others = multiply(factors)
        # Passing the largest part's count on as it grows leaves a lower bound at a limit.
        for count in rest.counts(last.problem()) if last else [1]:
            yield others * count

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[_Values]:
        layout = Layout(problem)
        if not layout.possible:
            return
        kinds = _kinds(layout, rest)
        if len(kinds) == len(kinds[0].copies if kinds else ()) == 1 and not layout.free:
            yield from rest.solutions(problem)
        elif all(kind.find_first() for kind in kinds):
            yield from (_improvements if problem.objective else _combinations)(layout, kinds, rest)


class _Kind:
    """A part, and the variables of each copy of it."""

    def __init__(self, part: Part, rest: Stages) -> None:
        self.part, self.rest = part, rest
        self.copies: list[list[Variable]] = []
        self.rows: list[_Row] = []
        self._others: Iterator[_Row] | None = None

    def problem(self) -> Problem:
        return self.part.problem(auxiliaries=True)

    def row(self, values: _Values) -> _Row:
        return tuple([values[x] for x in self.part.variables])

    def find_first(self) -> bool:
        """The search is not kept, since there may be very many parts and one solution wanted."""
        with closing(self.rest.solutions(self.problem())) as found:
            self.rows = [] if (values := next(found, None)) is None else [self.row(values)]
        return bool(self.rows)

    def once(self) -> Iterator[_Row]:
        yield self.rows[0]
        yield from self.others()

    def others(self) -> Iterator[_Row]:
        found = map(self.row, self.rest.solutions(self.problem()))
        return (row for row in found if row != self.rows[0])

    def remembered(self) -> Iterator[_Row]:
        position = 0
        while True:
            if position == len(self.rows):
                self._others = self._others or self.others()
                if (row := next(self._others, None)) is None:
                    return
                self.rows.append(row)
            yield self.rows[position]
            position += 1

    def improvements(self) -> Iterator[_Row]:
        problem = self.problem()
        if objective := problem.objective:
            first = dict(zip(self.part.variables, self.rows[0], strict=True))
            problem.add(objective.better_than(evaluate(objective.term, first)))
            yield from map(self.row, self.rest.solutions(problem))

    def write(self, row: _Row, values: _Values) -> None:
        for variables in self.copies:
            values.update(zip(variables, row, strict=True))


def _kinds(layout: Layout, rest: Stages) -> list[_Kind]:
    """The smallest first, since any part without a solution settles the matter."""
    parts = sorted(connected_parts(len(layout.vertices), layout.scopes), key=len)
    items: dict[int, list[int]] = {}
    leader = {x: vertices[0] for vertices in parts for x in vertices}
    for position, scope in enumerate(layout.scopes):
        items.setdefault(leader[scope[0]], []).append(position)
    kinds: dict[Hashable, _Kind] = {}
    for vertices in parts:
        rest.context.stats.poll()
        part = layout.part(vertices, items[vertices[0]])
        key = part.key() if len(parts) > 1 else None
        kinds.setdefault(key, _Kind(part, rest)).copies.append(part.variables)
    rest.context.report(components=len(parts) + len(layout.free), distinct=len(kinds))
    return list(kinds.values())


def _combinations(layout: Layout, kinds: list[_Kind], rest: Stages) -> Iterator[_Values]:
    """The largest part changes slowest, so its solutions need not be remembered."""
    copies = [(kind, variables) for kind in reversed(kinds) for variables in kind.copies]
    factors: list[Any] = [kind.remembered for kind, _ in copies]
    if copies and len(kinds[-1].copies) == 1:
        factors[0] = kinds[-1].once
    for rows in lazy_product(factors + [partial(iter, x.domain) for x in layout.free]):
        rest.context.stats.poll()
        values = {**layout.fixed, **dict(zip(layout.free, rows[len(copies) :], strict=True))}
        for (_, variables), row in zip(copies, rows, strict=False):
            values.update(zip(variables, row, strict=True))
        yield values


def _improvements(layout: Layout, kinds: list[_Kind], rest: Stages) -> Iterator[_Values]:
    values = {**layout.fixed, **{x: next(iter(x.domain)) for x in layout.free}}
    for kind in kinds:
        kind.write(kind.rows[0], values)
    yield dict(values)
    unreported = 0
    for kind in kinds:
        for row in kind.improvements():
            kind.write(row, values)
            unreported += len(row) * len(kind.copies)
            if unreported * _COPIES_PER_STEP >= len(values):
                unreported = 0
                yield dict(values)
    if unreported:
        yield values
