"""A cycle of equalities with one trigger, on which arc consistency removes a value at a time.

The trigger allows (v, v + 1) and (d - 1, d - 1), so each trip round the cycle costs every
variable a value until only d - 1 is left. It is the worst case of AC-3. Zhang and Yap, 2001.
"""

from itertools import pairwise
from random import Random

from attrs import frozen

from arcwise import Limits, Problem, Rows, Table
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class Domino:
    """The domino problem, which arc consistency solves as slowly as it can."""

    @frozen
    class Options:
        n: int = options.integer(50, "variables", minimum=3)
        d: int = options.integer(50, "values of each", minimum=1)

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, d = self.options.n, self.options.d
        problem, x = sampling.declare(limits, n, d, 4 * d + n * sampling.CONSTRAINT_COST)
        equal = Rows.of(((v, v) for v in range(d)), 2)
        for pair in pairwise(x):
            problem.add(Table(pair, equal))
        problem.add(Table([x[0], x[-1]], [(v, min(v + 1, d - 1)) for v in range(d)]))
        return problem
