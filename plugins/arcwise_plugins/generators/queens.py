"""n queens on an n by n board, none attacking another. A variable is a row's column."""

from itertools import combinations
from random import Random

from attrs import frozen

from arcwise import AllDifferent, Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class Queens:
    """The n-queens puzzle."""

    @frozen
    class Options:
        n: int = options.integer(8, "queens", minimum=1)
        model: str = options.choice(
            "binary", ("binary", "global"), "a constraint a pair, or three all-different"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, binary = self.options.n, self.options.model == "binary"
        size = sampling.pair_count(n) if binary else n
        problem, x = sampling.declare(limits, n, n, size * sampling.CONSTRAINT_COST)
        if binary:
            for i, j in combinations(range(n), 2):
                problem.add((x[i] != x[j]) & (abs(x[i] - x[j]) != j - i))
        else:
            problem.add(AllDifferent(x))
            problem.add(AllDifferent([x[i] + i for i in range(n)]))
            problem.add(AllDifferent([x[i] - i for i in range(n)]))
        return problem
