"""Join-tree clustering.

The constraint graph is triangulated, and its maximal cliques are joined in a tree. An inner
search lists the solutions of each cluster. One pass from the leaves drops the rows that no
row of a child agrees with, after which solutions are read off from the roots with no dead
end. With numbers on the rows the same pass counts, or finds the least sum.
Time and memory O(n d^(w+1)) at induced width w. Dechter and Pearl, 1989.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from itertools import compress, repeat
from math import prod
from operator import mul
from typing import Any, NamedTuple

from attrs import frozen

from arcwise import Constraint, Network, Problem, Spec, TooLargeError, Variable
from arcwise.plugin import Context, evaluate, options
from arcwise_plugins.structure._decomposition import ELIMINATIONS, Decomposition, decompose
from arcwise_plugins.structure._objective import Cost, total_cost
from arcwise_plugins.structure._parts import Layout
from arcwise_plugins.structure._tables import Row, Tables
from arcwise_plugins.structure.products import lazy_product, multiply


class Estimate(NamedTuple):
    width: int
    clusters: int
    rows: int
    """The most that the tables can hold together."""


class TreeClustering:
    """Solves the clusters of a tree decomposition apart, and joins them along the tree."""

    complete = True
    optimises = True

    @frozen
    class Options:
        elimination: str = options.choice("min-fill", ELIMINATIONS, "how to triangulate")
        inner: Any = options.plugin("mac", "strategy", "the search that solves a cluster")

    def __init__(self, options: Options) -> None:
        self.options = options

    def estimate(self, problem: Problem, context: Context, most_width: int) -> Estimate | None:
        """What a run would take, or None as soon as the width is seen to pass `most_width`."""
        edges = len(problem.variables) * most_width  # no graph of that width has more
        if len(problem.constraints) > 4 * edges + 1000:
            return None
        layout = Layout(problem)
        tree = self._decompose(layout, context, most_width)
        if tree.clusters is None:
            return None
        sizes = [x.domain.size for x in layout.vertices]
        rows = sum(prod(sizes[x] for x in cluster.variables) for cluster in tree.clusters)
        return Estimate(tree.width, len(tree.clusters), rows)

    def solutions(self, network: Network) -> Iterator[list[int]]:
        if tree := self._join_tree(network):
            yield from tree.optimum() if network.problem.objective else tree.solutions()

    def counts(self, network: Network) -> Iterator[int]:
        if tree := self._join_tree(network):
            yield tree.count()

    def _decompose(self, layout: Layout, context: Context, most_width: int) -> Decomposition:
        count, elimination = len(layout.vertices), self.options.elimination
        return decompose(count, layout.scopes, elimination, context.stats.poll, most_width)

    def _join_tree(self, network: Network) -> "_JoinTree | None":
        """None if the problem is seen to have no solution on the way."""
        layout = Layout(network.to_problem())
        if not layout.possible:
            return None
        decomposition = self._decompose(layout, network.context, 2**62)
        if decomposition.clusters is None:
            width = f"a width of {decomposition.width} or more"
            raise TooLargeError(f"tree-clustering cannot hold the tables of {width}; use mac")
        network.context.report(width=decomposition.width, clusters=len(decomposition.clusters))
        tree = _JoinTree(network, layout)
        return tree if tree.solve_clusters(decomposition, self.options.inner) else None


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


class _JoinTree:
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

    def upwards(self) -> Iterator[tuple[int, _Node]]:
        for number in reversed(range(len(self.nodes))):
            self.poll()
            self.network.stats.revisions += self.nodes[number].parent >= 0
            yield number, self.nodes[number]

    def count(self) -> int:
        factors = [x.domain.size for x in self.layout.free]
        below: dict[int, list[int]] = {}  # by node and row: the ways to complete its subtree
        for number, node in self.upwards():
            ways: dict[Hashable, int] = {}
            for key, count in zip(node.keys, below.pop(number, repeat(1)), strict=False):
                ways[key] = ways[key] + count if key in ways else count
            if node.parent < 0:
                factors.append(ways[()])
                continue
            counts, earlier = map(ways.get, node.parent_keys, repeat(0)), below.get(node.parent)
            below[node.parent] = list(counts if earlier is None else map(mul, earlier, counts))
        return multiply(factors)

    def solutions(self) -> Iterator[list[int]]:
        alive: dict[int, Sequence[int]] = {}
        choices: dict[int, dict[Hashable, list[int]]] = {}
        for number, node in self.upwards():
            by_key = choices.setdefault(number, {})
            for row in alive.pop(number, range(len(node.rows))):
                by_key.setdefault(node.keys[row], []).append(row)
            if not by_key:
                return
            if node.parent >= 0:
                rows = alive.get(node.parent, range(len(node.parent_keys)))
                agreeing = map(by_key.__contains__, map(node.parent_keys.__getitem__, rows))
                alive[node.parent] = list(compress(rows, agreeing))
        yield from self.read_off(choices)

    def optimum(self) -> Iterator[list[int]]:
        network, objective = self.network, self.network.problem.objective
        assert objective is not None
        below: dict[int, dict[int, int]] = {}  # by node and live row: its subtree's least cost
        choices: dict[int, dict[Hashable, list[int]]] = {}
        for number, node in self.upwards():
            least: dict[Hashable, int] = {}
            choices[number] = {}
            for row, cost in self.own_costs(node, below.pop(number, None)):
                key = node.keys[row]
                if key not in least or cost < least[key]:
                    least[key], choices[number][key] = cost, [row]
            if not least:
                return
            if node.parent >= 0:
                keys = node.parent_keys
                live = below.get(node.parent, dict.fromkeys(range(len(keys)), 0)).items()
                below[node.parent] = {r: c + least[keys[r]] for r, c in live if keys[r] in least}
        codes, sign = next(self.read_off(choices)), 1 if objective.minimize else -1
        values = {v: network.decode(x, codes[x]) for x, v in enumerate(network.problem.variables)}
        if network.best is None or sign * evaluate(objective.term, values) < sign * network.best:
            yield codes

    def own_costs(self, node: _Node, below: dict[int, int] | None) -> Iterator[tuple[int, int]]:
        """Each live row, with its children's costs and those of the node's own terms."""
        network, fixed = self.network, self.layout.fixed
        values = {x: fixed.get(x) for cost in node.costs for x in cost.scope}
        columns = [(i, x, network.number(x)) for i, x in enumerate(node.variables) if x in values]
        for row in range(len(node.rows)) if below is None else below:
            if not row % 1024:
                self.poll()
            for column, variable, x in columns:
                values[variable] = network.decode(x, node.rows[row][column])
            if (cost := total_cost(node.costs, values)) is not None:
                yield row, cost + (below[row] if below else 0)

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
