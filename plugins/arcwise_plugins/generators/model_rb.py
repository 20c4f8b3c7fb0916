"""Random networks whose domains grow with their size, so that the threshold is known exactly.

There are n variables of n^alpha values, and r n ln n constraints on k variables drawn with
repetition, each forbidding a share `tightness` of its tuples. Satisfiability is lost at tightness
1 - e^(-alpha/r), given alpha > 1/k and k e^(-alpha/r) >= 1. Xu and Li, 2000.
"""

from math import log
from random import Random

from attrs import frozen

from arcwise import Limits, Problem, Table
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling


class ModelRB:
    """Random networks of any arity with an exact threshold, optionally forced satisfiable."""

    @frozen
    class Options:
        n: int = options.integer(20, "variables", minimum=2, maximum=10**9)
        k: int = options.integer(2, "the arity of constraints", minimum=2, maximum=16)
        alpha: float = options.number(0.8, "there are n^alpha values", maximum=2)
        r: float = options.number(3, "there are r n ln n constraints", maximum=10**6)
        tightness: float = options.number(0.23, "the share of tuples forbidden", maximum=1)
        forced: bool = options.flag(False, "hide a solution that no constraint forbids")

        def __attrs_post_init__(self) -> None:
            if self.k > self.n:
                raise ValueError(f"a constraint cannot be on {self.k} of {self.n} variables")

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        chosen = self.options
        n, k, d = chosen.n, chosen.k, round(chosen.n**chosen.alpha)
        count, tuples = round(chosen.r * n * log(n)), d**k
        limits.require("expansion", tuples, "one constraint of the generated problem")
        open_tuples = tuples - chosen.forced
        conflicts = min(sampling.share(chosen.tightness, tuples), open_tuples)
        items = count * (k * conflicts + sampling.CONSTRAINT_COST)
        problem, x = sampling.declare(limits, n, d, items)
        hidden = [random.randrange(d) for _ in range(n)]
        weights = [d**position for position in reversed(range(k))]
        for _ in range(count):
            scope = sorted(random.sample(range(n), k))
            spared = sum(hidden[i] * weight for i, weight in zip(scope, weights, strict=True))
            drawn = sorted(random.sample(range(open_tuples), conflicts))
            codes = [code + (chosen.forced and code >= spared) for code in drawn]
            rows = [[code // weight % d for weight in weights] for code in codes]
            problem.add(Table([x[i] for i in scope], rows, allowed=False))
        return problem
