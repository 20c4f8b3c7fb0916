"""All-different by value: the value of a fixed variable leaves all the others.

As strong as arc consistency on the clique of differences, with no relation stored.
Time O(n) for each variable that becomes fixed.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import FIXED, Cells, Int, Network, Propagator

from arcwise import AllDifferent


@cython.cclass
class AllDifferentValue(Propagator):
    """All-different: removes the value of each fixed variable from the others."""

    serves = "all-different"
    enforces = "value"
    priority = 1

    constraint: AllDifferent
    variables: Sequence[int]
    excepting: set[int]
    n: Int
    scope: Cells
    fixed: Cells  # the places of the variables whose value is still to be removed
    waiting: Int

    def __init__(self, constraint: AllDifferent, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.n = constraint, variables, len(variables)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.excepting = {network.encode(value) for value in self.constraint.excepting}
        self.scope, self.fixed = network.allocate(self.n), network.allocate(self.n)
        for i in range(self.n):
            self.scope[i] = self.variables[i]
            network.watch(self.scope[i], FIXED, i)
            if network.size(self.scope[i]) == 1:
                self.domain_changed(i)

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        if not 0 <= tag < self.n or self.waiting == self.n:
            raise IndexError(f"no variable is due to be fixed at place {tag}")
        self.fixed[self.waiting] = tag
        self.waiting += 1

    @cython.ccall
    def abandon(self) -> None:
        self.waiting = 0

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while self.waiting:
            self.waiting -= 1
            i = self.fixed[self.waiting]
            value = network.domains[self.scope[i]].min
            if self.excepting and value in self.excepting:
                continue
            network.stats.tick(self.n)
            for j in range(self.n):
                if j != i and not network.remove(self.scope[j], value):
                    return False
        return True
