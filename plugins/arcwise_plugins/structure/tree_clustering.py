"""Join-tree clustering.

The constraint graph is triangulated, and its maximal cliques are joined in a tree. An inner
search lists the solutions of each cluster. One pass from the leaves drops the rows that no
row of a child agrees with, after which solutions are read off from the roots with no dead
end. Over other semirings the same pass counts, or finds the least sum.
Time and memory O(n d^(w+1)) at induced width w. Dechter and Pearl, 1989.
"""

from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from attrs import frozen

from arcwise import Network, Problem, TooLargeError
from arcwise.plugin import Context, options
from arcwise_plugins.structure._decomposition import ELIMINATIONS, Decomposition, decompose
from arcwise_plugins.structure._join_tree import JoinTree
from arcwise_plugins.structure._parts import Layout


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

    def _join_tree(self, network: Network) -> JoinTree | None:
        """None if the problem is seen to have no solution on the way."""
        layout = Layout(network.to_problem())
        if not layout.possible:
            return None
        decomposition = self._decompose(layout, network.context, 2**62)
        if decomposition.clusters is None:
            width = f"a width of {decomposition.width} or more"
            raise TooLargeError(f"tree-clustering cannot hold the tables of {width}; use mac")
        network.context.report(width=decomposition.width, clusters=len(decomposition.clusters))
        tree = JoinTree(network, layout)
        return tree if tree.solve_clusters(decomposition, self.options.inner) else None
