"""Chronological backtracking.

Checks each value against the past variables, in the order they were assigned, and stops at
the first failure. At a dead end it goes back one level. Time O(e d^n). Bitner and Reingold, 1975.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Var,
)
from cython.cimports.arcwise_plugins.search.back_checks import BackChecks
from cython.cimports.arcwise_plugins.search.driver import DepthFirst


class Backtracking(DepthFirst):
    """Chronological backtracking with back-checking."""

    def start(self) -> None:
        DepthFirst.start(self)
        self.checks = BackChecks(self.network)

    def enter(self, x: Var) -> None:
        self.checks.collect(self, x)

    def consistent(self, x: Var) -> cython.bint:
        """Whether the value of x satisfies every constraint between x and the past."""
        return self.first_failure(self.checks.first[self.level]) < 0

    def first_failure(self, first: Int) -> Int:
        """Make the checks from `first` to the current level's last: the one that fails, or -1."""
        for check in range(first, self.checks.first[self.level + 1]):
            if not self.checks.passes(check, self.assignment):
                return check
        return -1

    def step_back(self, x: Var) -> Int:
        """At a dead end, go back to the variable assigned last."""
        return self.level - 1
