"""The checks of each variable on the current branch against the variables before it."""

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    Var,
    Vector,
    allows,
    position_of,
)
from cython.cimports.arcwise_plugins.search.driver import DepthFirst


class BackChecks:
    """Checks are numbered along the branch: a level has those from its `first` to the next's."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        constraints: Vector
        levels: Vector

    def __init__(self, network: Network) -> None:
        self.network, self.first = network, network.allocate(network.variable_count + 1)

    def collect(self, search: DepthFirst, x: Var) -> None:
        """List the constraints whose last variable is x, those on the earliest variables first."""
        network, domain, first = self.network, self.network.domains + x, self.first[search.level]
        self.constraints.size = self.levels.size = first
        network.stats.tick(domain.degree)
        for i in range(domain.degree):
            y = network.arcs[domain.arcs[i]].target
            if not search.future.has(y):
                self._insert(first, domain.arcs[i], search.level_of[y])
        for number in network.constraint_numbers(x):
            checker = network.checker(number)
            if search.future_count(checker) == 0:
                deepest = -1
                for i in range(checker.arity):
                    if checker.scope[i] != x:
                        deepest = max(deepest, search.level_of[checker.scope[i]])
                self._insert(first, ~number, deepest)
        self.first[search.level + 1] = self.constraints.size

    def passes(self, check: Int, assignment: Cells) -> cython.bint:
        """After a failure the network names what failed, for weighted orders."""
        network = self.network
        constraint: Int = self.constraints.items[check]
        if constraint < 0:
            checker = network.checker(~constraint)
            network.revising = -1
            network.blame(checker.scope, checker.arity)
            return checker.holds_in(assignment)
        network.stats.checks += 1
        network.revising, arc = constraint, network.arcs + constraint
        a = position_of(network.domains + arc.source, assignment[arc.source])
        return allows(arc, a, position_of(network.domains + arc.target, assignment[arc.target]))

    def _insert(self, first: Int, constraint: Int, level: Int) -> None:
        """Keep the checks from `first` on sorted by level."""
        self.network.append(cython.address(self.constraints), constraint)
        self.network.append(cython.address(self.levels), level)
        constraints, levels, i = self.constraints.items, self.levels.items, self.levels.size - 1
        while i > first and levels[i - 1] > level:
            constraints[i], levels[i] = constraints[i - 1], levels[i - 1]
            i -= 1
        constraints[i], levels[i] = constraint, level
