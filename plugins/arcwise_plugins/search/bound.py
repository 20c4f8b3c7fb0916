"""The bound of branch and bound: whether a branch can still beat the best solution.

The objective's propagators run on a shadow network that has no constraint and follows the
search's assignments. So the search's own domains lose nothing to them, and a cut depends on
the objective's past variables alone, which is what backjumping needs to know.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import ABOVE, AT_MOST, Int, Network, Var

from arcwise import TooLargeError
from arcwise.plugin import evaluate, variables_of


class Bound:
    def __init__(self, network: Network) -> None:
        assert network.problem.objective is not None
        self.objective = network.problem.objective
        self.network, self.better = network, -1
        self.scope = [network.number(y) for y in variables_of([self.objective.term])]
        self.shadow = Network(network.problem.copy([]), network.context)
        for x in self.scope:
            self.shadow.set_min(x, network.min(x))
            self.shadow.set_max(x, network.max(x))
        try:
            self.operand = self.shadow.operand(self.objective.term)
            self.shadow.propagate()
        except TooLargeError:  # past 64 bits: only complete assignments are compared
            self.operand = -1
        self._tighten(network.best)

    def admits(self, level: Int, x: Var) -> cython.bint:
        """Whether some value left to x, the variable at this level, may lead to an improvement.

        Each level above must have been admitted with its present value.
        """
        if self.operand < 0:
            return True
        shadow, domain = self.shadow, self.network.domains + x
        while shadow.trail.depth > level:
            shadow.pop()
        shadow.push()
        if shadow.set_min(x, domain.min) and shadow.set_max(x, domain.max) and self.better >= 0:
            shadow.apply(self.operand, self.better, self.limit)
        failures = shadow.stats.failures
        admitted = shadow.propagate()
        shadow.stats.failures = failures  # the search counts its own
        return admitted

    def improved(self) -> cython.bint:
        """Whether the complete assignment beats the best, which it then becomes."""
        network, assignment = self.network, {}
        network.stats.tick(1000)
        for x in self.scope:
            assignment[network.variable(x)] = network.decode(x, network.min(x))
        value = evaluate(self.objective.term, assignment)
        if value is None:
            return False
        if self.best is not None and (
            value >= self.best if self.objective.minimize else value <= self.best
        ):
            return False
        self._tighten(value)
        return True

    def _tighten(self, best: Any) -> None:
        self.best = best
        if best is not None and self.operand >= 0:
            self.better = AT_MOST if self.objective.minimize else ABOVE
            self.limit = best - 1 if self.objective.minimize else best
