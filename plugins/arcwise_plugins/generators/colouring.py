"""Colouring a graph drawn uniformly from those with n vertices and a given mean degree.

With three colours the hardest instances have a mean degree near 4.6. Cheeseman, Kanefsky and
Taylor, 1991.
"""

from random import Random

from attrs import frozen

from arcwise import Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class Colouring:
    """Colouring a random graph."""

    @frozen
    class Options:
        n: int = options.integer(30, "vertices", minimum=1)
        colours: int = options.integer(3, "colours", minimum=1)
        degree: float = options.number(4.6, "the mean number of neighbours")

        def __attrs_post_init__(self) -> None:
            if self.degree > self.n - 1:
                raise ValueError(f"{self.n} vertices cannot have a mean degree of {self.degree}")

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n = self.options.n
        edges = sampling.share(self.options.degree / 2, n)
        items = edges * sampling.CONSTRAINT_COST
        problem, x = sampling.declare(limits, n, self.options.colours, items)
        for i, j in sampling.distinct_pairs(random, n, edges):
            problem.add(x[i] != x[j])
        return problem
