"""What `tree` and `cycle-cutset` share: laying a network out as a cutset and a forest."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from arcwise import Network
from arcwise.plugin import evaluate
from arcwise_plugins.structure._forest import Forest, Link
from arcwise_plugins.structure._graphs import Scope
from arcwise_plugins.structure._objective import Cost, costs_of, total_cost
from arcwise_plugins.structure.products import multiply


class Step(NamedTuple):
    """Assigns the children, given their parent; -1 is no parent."""

    parent: int
    children: Sequence[int]
    scopes: Sequence[int] = ()
    """Those that it must respect, by position."""


class CycleError(Exception):
    """Its argument lists the variables around a cycle."""


class Conditioning:
    """A strategy that tries every assignment of a cutset, and solves the forest that is left."""

    complete = True
    optimises = True

    def lay_out(
        self, network: Network, scopes: list[Scope], hard: int
    ) -> tuple[list[int], list[Step]]:
        """The cutset and the forest. The scopes after the first `hard` are the objective's."""
        raise NotImplementedError

    def solutions(self, network: Network) -> Iterator[list[int]]:
        with network.scope():
            search = _Search(self, network, costs_of(network.problem))
            if network.problem.objective:
                yield from search.improvements()
                return
            while search.forest.advance(len(search.steps)):
                yield network.solution()

    def counts(self, network: Network) -> Iterator[int]:
        with network.scope():
            search = _Search(self, network, [])
            while search.forest.advance(len(search.cutset)):
                yield multiply(search.forest.count_trees())


def forest_steps(count: int, scopes: Sequence[Scope], cutset: Sequence[int]) -> list[Step]:
    """The trees outside the cutset, breadth first. Raises `CycleError` if they are not trees."""
    parents: dict[int, int] = dict.fromkeys(cutset, -1)
    factors = _factors([[x for x in s if x not in parents] for s in scopes] if cutset else scopes)
    factors_on: list[list[tuple[int, ...]]] = [[] for _ in range(count)]
    for factor in factors:
        for x in factor:
            factors_on[x].append(factor)
    steps = []
    for root in range(count):
        if root in parents:
            continue
        parents[root], reached = -1, [root]
        steps.append(Step(-1, [root]))
        for x in reached:
            for factor in factors_on[x]:
                if (inside := factors.pop(factor, None)) is None:
                    continue
                children = [y for y in factor if y != x]
                for y in children:
                    if y in parents:
                        raise CycleError(_cycle(parents, x, y))
                    parents[y] = x
                reached += children
                steps.append(Step(x, children, inside))
    return steps


def _factors(scopes: Sequence[Scope]) -> dict[tuple[int, ...], list[int]]:
    """The maximal scopes of two variables or more, each with the positions of those inside it."""
    factors: dict[tuple[int, ...], list[int]] = {}
    for position, scope in enumerate(scopes):
        if len(scope) > 1:
            factors.setdefault(tuple(sorted(scope)), []).append(position)
    wider_on: dict[int, list[tuple[set[int], list[int]]]] = {}
    longest_first = sorted(factors, key=len, reverse=True)
    for factor in longest_first if longest_first and len(longest_first[0]) > 2 else ():
        candidates = min((wider_on.get(x, []) for x in factor), key=len)
        host = next((inside for wider, inside in candidates if wider.issuperset(factor)), None)
        if host is not None:
            host += factors.pop(factor)
        elif len(factor) > 2:
            entry = set(factor), factors[factor]
            for x in factor:
                wider_on.setdefault(x, []).append(entry)
    return factors


def _cycle(parents: dict[int, int], x: int, y: int) -> list[int]:
    up, down = [x], [y]
    for path in up, down:
        while parents[path[-1]] >= 0:
            path.append(parents[path[-1]])
    while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
        del up[-1], down[-1]
    return down[::-1] + up[:-1]


class _Search:
    def __init__(self, strategy: Conditioning, network: Any, costs: list[Cost]) -> None:
        self.network, self.costs, count = network, costs, network.variable_count
        scopes: list[Scope] = [(x, y) for x in range(count) for y in network.neighbours(x) if x < y]
        self.scopes, self.relations = scopes, len(scopes)
        scopes += [list(map(network.number, each.scope)) for each in network.constraints]
        self.hard = len(scopes)
        scopes += [list(map(network.number, each.scope)) for each in costs]
        self.cutset, trees = strategy.lay_out(network, scopes, self.hard)
        for x in dict.fromkeys(x for scope in scopes[self.relations :] for x in scope):
            if network.is_wide(x) and not network.failed:
                _narrow(network, x)
        self.steps = [Step(-1, [x]) for x in self.cutset] + trees
        self.links = [self.link(step) for step in self.steps]
        filters = self.forward_checks()
        descending = zip(self.steps, self.links, strict=True)
        filters[-1] += [link for step, link in descending if step.parent >= 0][::-1]
        self.forest = Forest(network, self.links, filters)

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

    def improvements(self) -> Iterator[list[int]]:
        """For each assignment of the cutset, the forest's best completion if it beats the last."""
        network, objective = self.network, self.network.problem.objective
        level = {x: number for number, step in enumerate(self.steps) for x in step.children}
        due: dict[int, list[Cost]] = {}
        for cost, scope in zip(self.costs, self.scopes[self.hard :], strict=True):
            due.setdefault(max(map(level.__getitem__, scope), default=-1), []).append(cost)
        variables, sign, best = network.problem.variables, 2 * objective.minimize - 1, network.best
        while self.forest.advance(len(self.cutset)):
            if (codes := self.cheapest(due)) is not None:
                values = {v: network.decode(x, codes[x]) for x, v in enumerate(variables)}
                value = evaluate(objective.term, values)
                if value is not None and (best is None or sign * value < sign * best):
                    best = value
                    yield codes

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
