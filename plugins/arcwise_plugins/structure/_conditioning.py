"""What `tree` and `cycle-cutset` share: a network as a cutset and the forest that it leaves."""

from collections.abc import Iterator
from typing import Any

from arcwise import Network
from arcwise.plugin import evaluate
from arcwise_plugins.structure._forest import Forest, Link
from arcwise_plugins.structure._graphs import Scope
from arcwise_plugins.structure._objective import Cost, costs_of, total_cost
from arcwise_plugins.structure._rooting import Step
from arcwise_plugins.structure.products import multiply


class ConstraintGraph:
    """The scopes of the relations, then of the other constraints, then of the objective's terms."""

    def __init__(self, network: Network, *, with_objective: bool) -> None:
        self.size = count = network.variable_count
        self.costs = costs_of(network.problem) if with_objective else []
        scopes: list[Scope] = [(x, y) for x in range(count) for y in network.neighbours(x) if x < y]
        self.scopes, self.relations = scopes, len(scopes)
        scopes += [list(map(network.number, each.scope)) for each in network.constraints]
        self.hard = len(scopes)
        scopes += [list(map(network.number, each.scope)) for each in self.costs]


class Conditioned:
    """All but `cutset_assignments` work on the forest, under the cutset's current values."""

    def __init__(
        self, network: Any, graph: ConstraintGraph, cutset: list[int], trees: list[Step]
    ) -> None:
        self.network, self.best = network, network.best
        self.cutset, self.costs = cutset, graph.costs
        self.scopes, self.relations, self.hard = graph.scopes, graph.relations, graph.hard
        for x in dict.fromkeys(x for scope in self.scopes[self.relations :] for x in scope):
            if network.is_wide(x) and not network.failed:
                _narrow(network, x)
        self.steps = [Step(-1, [x]) for x in self.cutset] + trees
        self.links = [self.link(step) for step in self.steps]
        filters = self.forward_checks()
        descending = zip(self.steps, self.links, strict=True)
        filters[-1] += [link for step, link in descending if step.parent >= 0][::-1]
        self.forest = Forest(network, self.links, filters)
        self.due = self.costs_by_step() if self.costs else {}

    def cutset_assignments(self) -> Iterator[None]:
        """Give the cutset each assignment that leaves the forest directionally arc consistent."""
        if not self.forest.start():
            return
        fresh = True
        while self.forest.advance(0, len(self.cutset), fresh):
            fresh = False
            yield

    def forest_solutions(self) -> Iterator[list[int]]:
        """Assign the trees from their roots down, which meets no dead end."""
        first, end, fresh = len(self.cutset), len(self.steps), True
        while self.forest.advance(first, end, fresh):
            fresh = False
            yield self.network.solution()

    def forest_count(self) -> int:
        return multiply(self.forest.count_trees())

    def forest_improvement(self) -> list[int] | None:
        """The forest's best solution, if it beats the best so far."""
        network, objective = self.network, self.network.problem.objective
        if (codes := self.cheapest(self.due)) is None:
            return None
        values = {v: network.decode(x, codes[x]) for x, v in enumerate(network.problem.variables)}
        value, sign = evaluate(objective.term, values), 1 if objective.minimize else -1
        if value is None or (self.best is not None and sign * value >= sign * self.best):
            return None
        self.best = value
        return codes

    def link(self, step: Step) -> Link:
        pairs = [self.scopes[i] for i in step.scopes if i < self.relations]
        constraints = [i - self.relations for i in step.scopes if self.relations <= i < self.hard]
        return Link(self.network, step.parent, step.children, pairs, constraints)

    def forward_checks(self) -> list[list[Link]]:
        """By the number of cutset variables assigned: the scopes that then have one left."""
        never = len(self.cutset) + 1
        level = dict(zip(self.cutset, range(1, never), strict=True))
        filters: list[list[Link]] = [[] for _ in range(never)]
        for position in range(0 if level else self.relations, self.hard):
            scope = self.scopes[position]
            times = [(0, -1), *sorted([(level.get(x, never), x) for x in scope])]
            if scope and times[-2][0] < never:
                filters[times[-2][0]].append(self.link(Step(times[-1][1], (), [position])))
        return filters

    def costs_by_step(self) -> dict[int, list[Cost]]:
        """Each term of the objective, under the step that assigns its last variable."""
        level = {x: number for number, step in enumerate(self.steps) for x in step.children}
        due: dict[int, list[Cost]] = {}
        for cost, scope in zip(self.costs, self.scopes[self.hard :], strict=True):
            due.setdefault(max(map(level.__getitem__, scope), default=-1), []).append(cost)
        return due

    def cheapest(self, due: dict[int, list[Cost]]) -> list[int] | None:
        """Dynamic programming from the leaves up, then the best choices from the roots down."""
        network, levels = self.network, range(len(self.cutset), len(self.steps))
        codes: list[int] = network.solution()
        values = {network.variable(x): network.decode(x, codes[x]) for x in self.cutset}
        below: dict[int, dict[int, int]] = {}  # by variable and value: its subtree's least cost
        choices: dict[int, dict[int, list[int]]] = {}
        for level in reversed(levels):
            parent, children, _ = self.steps[level]
            earlier, least, choices[level] = below.get(parent), dict[int, int](), {}
            subtrees = [(i, below.pop(y)) for i, y in enumerate(children) if y in below]
            possible = [0] if parent < 0 else network.values(parent)
            for value in possible if earlier is None else earlier:
                for row in self.extensions(level, value, level in due or bool(subtrees)):
                    network.stats.poll()
                    for x, code in zip([parent, *children], [value, *row], strict=True):
                        if x >= 0:
                            values[network.variable(x)] = network.decode(x, code)
                    cost = total_cost(due.get(level, ()), values)
                    if cost is None or any(row[i] not in costs for i, costs in subtrees):
                        continue
                    cost += sum(costs[row[i]] for i, costs in subtrees)
                    cost += earlier[value] if earlier else 0
                    if value not in least or cost < least[value]:
                        least[value], choices[level][value] = cost, row
            if not least:
                return None
            below[parent] = least
        for level in levels:
            parent, children, _ = self.steps[level]
            row = choices[level][0 if parent < 0 else codes[parent]]
            for y, code in zip(children, row, strict=True):
                codes[y] = code
        return codes

    def extensions(self, level: int, value: int, costly: bool) -> list[list[int]]:
        step = self.steps[level]
        if step.parent < 0 and not costly:  # a free variable, perhaps with a vast domain
            return [[self.network.min(step.children[0])]]
        return self.forest.extensions(self.links[level], value)


def _narrow(network: Any, x: int) -> None:
    """Let propagators apply a wide variable's unary constraints, since its values will be tried."""
    with network.scope():
        for number in network.constraints_on(x):
            if len(network.constraints[number].scope) == 1:
                network.enforce(network.constraints[number])
        runs = network.intervals(x) if network.propagate() else []
    start = network.min(x)
    for low, high in [*runs, (network.max(x) + 1, 0)]:
        if start < low and not network.remove_range(x, start, low - 1):
            return
        start = high + 1
    what = f"trying each value of {network.variable(x)}"
    network.context.limits.require("relation_cells", network.size(x), what, "use mac")


class ConditioningSearch:
    """Solves the forest that each assignment of a cutset leaves. A subclass chooses the cutset."""

    complete = True
    optimises = True

    def solutions(self, network: Network) -> Iterator[list[int]]:
        with network.scope():
            conditioned = self._condition(network, ConstraintGraph(network, with_objective=True))
            for _ in conditioned.cutset_assignments():
                if not network.problem.objective:
                    yield from conditioned.forest_solutions()
                elif (better := conditioned.forest_improvement()) is not None:
                    yield better

    def counts(self, network: Network) -> Iterator[int]:
        with network.scope():
            conditioned = self._condition(network, ConstraintGraph(network, with_objective=False))
            for _ in conditioned.cutset_assignments():
                yield conditioned.forest_count()

    def _condition(self, network: Network, graph: ConstraintGraph) -> Conditioned:
        raise NotImplementedError
