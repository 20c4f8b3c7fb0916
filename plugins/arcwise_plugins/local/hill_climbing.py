"""Steepest hill climbing, with sideways moves and restarts.

Each step makes the best move of any conflicted variable. On a plateau it goes sideways for a
while; at a local minimum it starts afresh. Time O(cd) a step, for c conflicted variables.
The scheme of GSAT: Selman, Levesque and Mitchell, 1992.
"""

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import Int
from cython.cimports.arcwise_plugins.local.driver import LocalSearch

from arcwise.plugin import options
from arcwise_plugins.local.settings import LocalOptions


@frozen
class HillClimbingOptions(LocalOptions):
    restarts: int = options.integer(1000, "how many times to start afresh when it is stuck")
    sideways: int = options.integer(100, "moves in a row that may leave the cost as it is")


@cython.cclass
class HillClimbing(LocalSearch):
    """Local search: takes the best move while one helps, then restarts."""

    Options = HillClimbingOptions

    most_sideways: Int
    sideways: Int

    @cython.cfunc
    def begin(self) -> None:
        self.most_sideways, self.sideways = self.options.sideways, 0

    @cython.cfunc
    def share(self, steps: Int, tries: Int) -> Int:
        return steps  # a try ends only when it is stuck

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> cython.bint:
        if not self.choose_best_move() or self.chosen_change > 0:
            return False
        self.sideways = self.sideways + 1 if self.chosen_change == 0 else 0
        if self.sideways > self.most_sideways:
            return False
        self.move(self.chosen, self.chosen_value)
        return True
