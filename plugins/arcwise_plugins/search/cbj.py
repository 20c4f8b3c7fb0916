"""Conflict-directed backjumping.

Each variable collects the past variables of the checks that its values failed. At a dead end
the search jumps to the deepest of them, which inherits the rest, so it can jump again from
there. Time O(e d^n), with no more nodes than `bj`. Prosser, 1993.
"""

import cython
from cython.cimports.arcwise.compiled import Int, Var
from cython.cimports.arcwise_plugins.search.bt import Backtracking
from cython.cimports.arcwise_plugins.search.conflicts import ConflictSets


class ConflictDirectedBackjumping(Backtracking):
    """Conflict-directed backjumping: jumps to the deepest variable in the conflict set."""

    def start(self) -> None:
        Backtracking.start(self)
        self.conflicts = ConflictSets(self.network)

    def enter(self, x: Var) -> None:
        Backtracking.enter(self, x)
        self.conflicts.clear(self)

    def consistent(self, x: Var) -> cython.bint:
        failed = self.first_failure(self.checks.first[self.level])
        if failed >= 0:
            self.conflicts.blame(self, self.checks.constraints.items[failed])
        return failed < 0

    def cut_off(self) -> None:
        self.conflicts.blame_objective(self)

    def step_back(self, x: Var) -> Int:
        return self.conflicts.jump(self)
