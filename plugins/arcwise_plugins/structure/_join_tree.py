"""A tree of solved clusters: one pass from the leaves up, then solutions from the roots down."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import compress, repeat
from typing import Any

from attrs import frozen

from arcwise import Constraint, Network, Spec, Variable
from arcwise.plugin import evaluate
from arcwise_plugins.structure._decomposition import Decomposition
from arcwise_plugins.structure._objective import Cost, total_cost
from arcwise_plugins.structure._parts import Layout
from arcwise_plugins.structure._semirings import BOOLEAN, COUNTING, MIN_SUM, Semiring
from arcwise_plugins.structure._tables import Row, Tables
from arcwise_plugins.structure.products import lazy_product, multiply

Weights = list[Any]


@frozen(eq=False)
class _Node:
    variables: list[Variable]
    rows: list[Row]
    costs: list[Cost]
    parent: int
    keys: list[Hashable]
    """For each row, its values on the separator."""
    parent_keys: list[Hashable]
    """The same for each of the parent's rows."""


class JoinTree:
    """Parents come before their children."""

    def __init__(self, network: Network, layout: Layout) -> None:
        self.network, self.layout, self.poll = network, layout, network.stats.poll
        self.nodes: list[_Node] = []

    def solve_clusters(self, decomposition: Decomposition, inner: Spec) -> bool:
        layout, clusters = self.layout, decomposition.clusters or []
        self.tables = tables = Tables(self.network, inner, decomposition.width)
        buckets: list[list[int]] = [[] for _ in layout.vertices]
        costs: dict[int, list[Cost]] = {}
        for position, (item, scope) in enumerate(zip(layout.items, layout.scopes, strict=True)):
            first = min(scope, key=decomposition.rank.__getitem__)
            if isinstance(item, Constraint):
                buckets[first].append(position)
            else:
                costs.setdefault(decomposition.home[first], []).append(item)
        solved = {}
        # The largest first, so that a refusal comes before the work.
        for number in sorted(range(len(clusters)), key=lambda i: -len(clusters[i].variables)):
            self.poll()
            vertices = clusters[number].variables
            covers = set(vertices).issuperset
            inside = [i for x in vertices for i in buckets[x] if covers(layout.scopes[i])]
            solved[number] = tables.solve(layout.part(vertices, inside), len(vertices))
            if not solved[number].rows:
                return False
        for number, (vertices, shared, parent) in enumerate(clusters):
            table, theirs = solved[number], list[Hashable]()
            tables.charge(40 * len(table.rows))
            keys = tables.project(table, tuple(range(shared)))
            if parent >= 0:
                columns = tuple(map(clusters[parent].variables.index, vertices[:shared]))
                theirs = tables.project(solved[parent], columns)
            variables = [layout.vertices[x] for x in vertices]
            self.nodes.append(
                _Node(variables, table.rows, costs.get(number, []), parent, keys, theirs)
            )
        return True

    def upward_pass(
        self, semiring: Semiring, weigh: Callable[[_Node, Weights], Weights] | None = None
    ) -> Iterator[tuple[int, Weights, dict[Hashable, Any]]]:
        """From the leaves up: each node's number, its rows' weights and its message to its parent.

        A row weighs the product of its children's messages, to which `weigh` adds the node's own
        part. A message sums the weights for each value of the separator.
        """
        zero, one, sum_by_key, times = semiring
        products: dict[int, Weights] = {}
        for number, node in reversed(list(enumerate(self.nodes))):
            self.poll()
            weights = products.pop(number, None) or [one] * len(node.rows)
            if weigh:
                weights = weigh(node, weights)
            message = sum_by_key(node.keys, weights)
            if node.parent >= 0:
                self.network.stats.revisions += 1
                factors = map(message.get, node.parent_keys, repeat(zero))
                earlier = products.get(node.parent)
                products[node.parent] = list(map(times, earlier, factors) if earlier else factors)
            yield number, weights, message

    def count(self) -> int:
        factors = [x.domain.size for x in self.layout.free]
        for number, _, message in self.upward_pass(COUNTING):
            if self.nodes[number].parent < 0:
                factors.append(message[()])
        return multiply(factors)

    def solutions(self) -> Iterator[list[int]]:
        choices: dict[int, dict[Hashable, list[int]]] = {}
        for number, supported, _ in self.upward_pass(BOOLEAN):
            keys, by_key = self.nodes[number].keys, choices.setdefault(number, {})
            for row in compress(range(len(keys)), supported):
                by_key.setdefault(keys[row], []).append(row)
            if not by_key:
                return
        yield from self.read_off(choices)

    def optimum(self) -> Iterator[list[int]]:
        network, objective = self.network, self.network.problem.objective
        assert objective is not None
        choices: dict[int, dict[Hashable, list[int]]] = {}
        for number, costs, least in self.upward_pass(MIN_SUM, self.add_own_costs):
            cheapest = choices.setdefault(number, {})
            for row, key in enumerate(self.nodes[number].keys):
                if key not in cheapest and costs[row] is not None and costs[row] == least[key]:
                    cheapest[key] = [row]
            if not cheapest:
                return
        codes, sign = next(self.read_off(choices)), 1 if objective.minimize else -1
        values = {v: network.decode(x, codes[x]) for x, v in enumerate(network.problem.variables)}
        if network.best is None or sign * evaluate(objective.term, values) < sign * network.best:
            yield codes

    def add_own_costs(self, node: _Node, below: Weights) -> Weights:
        """Add the node's terms of the objective to the cost of each row that is not ruled out."""
        if not node.costs:
            return below
        network, fixed, costs = self.network, self.layout.fixed, list(below)
        values = {x: fixed.get(x) for cost in node.costs for x in cost.scope}
        columns = [(i, x, network.number(x)) for i, x in enumerate(node.variables) if x in values]
        for row, cost in enumerate(below):
            if not row % 1024:
                self.poll()
            if cost is not None:
                for column, variable, x in columns:
                    values[variable] = network.decode(x, node.rows[row][column])
                own = total_cost(node.costs, values)
                costs[row] = None if own is None else cost + own
        return costs

    def read_off(self, choices: dict[int, dict[Hashable, list[int]]]) -> Iterator[list[int]]:
        """Every way to give each node one of the rows that agree with its parent's."""
        network, nodes, codes = self.network, self.nodes, self.network.solution()
        for variable, value in self.layout.fixed.items():
            codes[network.number(variable)] = network.encode(value)
        numbers = [list(map(network.number, node.variables)) for node in nodes]
        free = list(map(network.number, self.layout.free))
        chosen = [0] * len(nodes)

        def rows_of(number: int) -> Iterator[None]:
            node = nodes[number]
            key = node.parent_keys[chosen[node.parent]] if node.parent >= 0 else ()
            for row in choices[number][key]:
                chosen[number] = row
                for x, code in zip(numbers[number], node.rows[row], strict=True):
                    codes[x] = code
                yield

        def values_of(x: int) -> Iterator[None]:
            for low, high in network.intervals(x):
                for code in range(low, high + 1):
                    codes[x] = code
                    yield

        levels = [partial(rows_of, number) for number in range(len(nodes))]
        for _ in lazy_product(levels + [partial(values_of, x) for x in free]):
            self.poll()
            yield list(codes)
