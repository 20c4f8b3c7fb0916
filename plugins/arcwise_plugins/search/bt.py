"""Chronological backtracking.

Checks each value against the past variables, in the order they were assigned, and stops at
the first failure. At a dead end it goes back one level. Time O(e d^n). Bitner and Reingold, 1975.
"""

import cython
from cython.cimports.arcwise.compiled import Int, Var, allows, position_of
from cython.cimports.arcwise_plugins.search.driver import DepthFirst

if not cython.compiled:
    from cython.cimports.arcwise.compiled import Vector


class Backtracking(DepthFirst):
    """Chronological backtracking with back-checking."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        tests: Vector
        test_levels: Vector

    def start(self) -> None:
        DepthFirst.start(self)
        self.tests.room = self.test_levels.room = 0
        self.first_test = self.network.allocate(self.network.variable_count + 1)

    def consistent(self, x: Var) -> cython.bint:
        return self.first_failure(self.first_test[self.level]) < 0

    def first_failure(self, first: Int) -> Int:
        """Run the tests from `first` to the current level's last: the one that fails, or -1."""
        for t in range(first, self.first_test[self.level + 1]):
            if not self.passes(self.tests.items[t]):
                return t
        return -1

    def passes(self, test: Int) -> cython.bint:
        """One check. After a failure the network names what failed, for weighted orders."""
        network = self.network
        if test < 0:
            checker = network.checker(~test)
            network.revising = -1
            network.blame(checker.scope, checker.arity)
            return checker.holds_in(self.assignment)
        network.stats.checks += 1
        network.revising, x, y = test, network.arcs[test].source, network.arcs[test].target
        a = position_of(network.domains + x, self.assignment[x])
        return allows(network.arcs + test, a, position_of(network.domains + y, self.assignment[y]))

    def enter(self, x: Var) -> None:
        """List the constraints that x completes, the one with the oldest past first."""
        network, domain = self.network, self.network.domains + x
        self.tests.size = self.test_levels.size = self.first_test[self.level]
        network.stats.tick(domain.degree)
        for i in range(domain.degree):
            y = network.arcs[domain.arcs[i]].target
            if not self.future.has(y):
                self._add_test(domain.arcs[i], self.level_of[y])
        for number in network.constraints_on(x):
            checker = network.checker(number)
            if self.future_count(checker) == 0:
                deepest = -1
                for i in range(checker.arity):
                    if checker.scope[i] != x:
                        deepest = max(deepest, self.level_of[checker.scope[i]])
                self._add_test(~number, deepest)
        self.first_test[self.level + 1] = self.tests.size

    def _add_test(self, test: Int, level: Int) -> None:
        self.network.append(cython.address(self.tests), test)
        self.network.append(cython.address(self.test_levels), level)
        tests, levels, t = self.tests.items, self.test_levels.items, self.tests.size - 1
        while t > self.first_test[self.level] and levels[t - 1] > level:
            tests[t], levels[t] = tests[t - 1], levels[t - 1]
            t -= 1
        tests[t], levels[t] = test, level
