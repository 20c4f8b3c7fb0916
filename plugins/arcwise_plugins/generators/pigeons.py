"""n pigeons, each in a hole of its own.

With fewer holes than pigeons, reasoning on pairs takes factorial time to see what counting
sees at once.
"""

from itertools import combinations
from random import Random

from attrs import frozen

from arcwise import AllDifferent, Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class Pigeons:
    """The pigeonhole problem."""

    @frozen
    class Options:
        n: int = options.integer(8, "pigeons", minimum=2)
        holes: int | None = options.integer(None, "by default, one too few", minimum=1)
        model: str = options.choice(
            "binary", ("binary", "global"), "a difference a pair, or one all-different"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, binary = self.options.n, self.options.model == "binary"
        items = sampling.pair_count(n) * sampling.CONSTRAINT_COST if binary else n
        problem, x = sampling.declare(limits, n, self.options.holes or n - 1, items)
        if binary:
            for first, second in combinations(x, 2):
                problem.add(first != second)
        else:
            problem.add(AllDifferent(x))
        return problem
