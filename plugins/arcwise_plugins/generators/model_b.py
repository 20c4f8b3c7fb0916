"""Random binary networks with exact numbers of constraints and of conflicts.

Density times n(n-1)/2 distinct pairs of variables each forbid tightness times d^2 distinct
pairs of values. The expected number of solutions is 1 at tightness 1 - d^(-2/(density(n-1))),
near which the hardest instances lie. Smith and Dyer, 1996; Prosser, 1996.
"""

from random import Random

from attrs import frozen

from arcwise import Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class ModelB:
    """Random binary networks with an exact density and tightness."""

    @frozen
    class Options:
        n: int = options.integer(20, "variables", minimum=1)
        d: int = options.integer(10, "values of each", minimum=1, maximum=10**9)
        density: float = options.number(0.5, "the share of pairs that are constrained", maximum=1)
        tightness: float = options.number(0.38, "the share of value pairs forbidden", maximum=1)

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, d = self.options.n, self.options.d
        edges = sampling.share(self.options.density, sampling.pair_count(n))
        conflicts = sampling.share(self.options.tightness, d * d)
        items = edges * (2 * conflicts + sampling.CONSTRAINT_COST)
        problem, _ = sampling.declare(limits, n, d, items)
        graph = sampling.distinct_pairs(random, n, edges)
        sampling.add_random_tables(problem, graph, conflicts, random)
        return problem
