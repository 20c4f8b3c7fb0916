"""The bound of branch and bound, for a search that propagates."""

import cython
from cython.cimports.arcwise.compiled import ABOVE, AT_MOST, Int, Literal, Network, Value

from arcwise.plugin import collector_paused


class ObjectiveBound:
    """Make it before `maintain`, since the objective may need an auxiliary."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        is_set: bool

    def __init__(self, network: Network) -> None:
        objective = network.problem.objective
        self.network = network
        with collector_paused():
            self.x = -1 if objective is None else network.operand(objective.term)
        self.bound = Literal(self.x, AT_MOST if objective and objective.minimize else ABOVE, 0)
        if objective is not None and network.best is not None:
            self.improve_on(network.best)

    def improve_on(self, best: Value) -> None:
        self.bound.value, self.is_set = best - 1 if self.bound.op == AT_MOST else best, self.x >= 0

    def impose(self) -> cython.bint:
        """Backtracking takes the bound back, so call this at every node. False on a wipe-out."""
        if not self.is_set or self.network is None:
            return True
        return self.network.apply(self.x, self.bound.op, self.bound.value)

    def report(self) -> None:
        """At the root, after propagating: tell the run the best that is left to the objective."""
        if self.network is not None and self.x >= 0 and not self.network.failed:
            domain = self.network.domains + self.x
            self.network.report_bound(domain.min if self.bound.op == AT_MOST else domain.max)

    def ahead_by(self, stride: Int) -> Literal:
        """That the objective beats the worst value left to it by `stride`."""
        domain = self.network.domains + self.x
        target = domain.max - stride if self.bound.op == AT_MOST else domain.min + stride - 1
        return Literal(self.x, self.bound.op, target)
