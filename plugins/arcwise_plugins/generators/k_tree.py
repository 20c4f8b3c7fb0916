"""Random binary networks of treewidth at most k.

A k-tree starts as a clique of k + 1 vertices, and each further vertex is joined to a random
clique of k. Keeping a share of its edges leaves a partial k-tree. Arnborg and Proskurowski, 1989.
"""

from itertools import combinations
from random import Random

from attrs import frozen

from arcwise import Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class PartialKTree:
    """Random binary networks on a partial k-tree."""

    @frozen
    class Options:
        n: int = options.integer(30, "variables", minimum=2)
        k: int = options.integer(3, "the bound on the treewidth", minimum=1)
        d: int = options.integer(5, "values of each variable", minimum=1, maximum=10**9)
        density: float = options.number(0.8, "the share of the k-tree's edges kept", maximum=1)
        tightness: float = options.number(0.3, "the share of value pairs forbidden", maximum=1)

        def __attrs_post_init__(self) -> None:
            if self.k >= self.n:
                raise ValueError(f"a {self.k}-tree has more than {self.n} vertices")

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, k, d = self.options.n, self.options.k, self.options.d
        conflicts = sampling.share(self.options.tightness, d * d)
        items = n * k * (2 * conflicts + sampling.CONSTRAINT_COST)
        problem, _ = sampling.declare(limits, n, d, items)
        names = random.sample(range(n), n)  # or the input order would give the structure away
        bags, edges = [names[: k + 1]], list(combinations(names[: k + 1], 2))
        for vertex in names[k + 1 :]:
            clique = random.sample(random.choice(bags), k)
            edges += [(other, vertex) for other in clique]
            bags.append([*clique, vertex])
        kept = random.sample(edges, sampling.share(self.options.density, len(edges)))
        graph = sorted((min(edge), max(edge)) for edge in kept)
        sampling.add_random_tables(problem, graph, conflicts, random)
        return problem
