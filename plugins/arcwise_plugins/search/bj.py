"""Gaschnig's backjumping.

When every value of a variable fails its back-checks, jumps to the deepest past variable that
one of those failures involved. A variable that had a consistent value steps back one level,
so only leaf dead ends jump. Time O(e d^n), with no more nodes than `bt`. Gaschnig, 1979.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Var
from cython.cimports.arcwise_plugins.search.bt import Backtracking


@cython.cclass
class Backjumping(Backtracking):
    """Gaschnig's backjumping: jumps from a leaf dead end to its deepest culprit."""

    latest: Cells  # by level: the deepest level that a value there was checked against

    @cython.cfunc
    def start(self) -> None:
        Backtracking.start(self)
        self.latest = self.network.allocate(self.network.variable_count)

    @cython.cfunc
    def enter(self, x: Var) -> None:
        Backtracking.enter(self, x)
        self.latest[self.level] = -1

    @cython.cfunc
    def consistent(self, x: Var) -> cython.bint:
        failed = self.first_failure(self.checks.first[self.level])
        reached = self.level - 1 if failed < 0 else self.checks.levels.items[failed]
        self.latest[self.level] = max(self.latest[self.level], reached)
        return failed < 0

    @cython.cfunc
    def cut_off(self) -> None:
        self.latest[self.level] = self.level - 1

    @cython.cfunc
    def step_back(self, x: Var) -> Int:
        return self.latest[self.level]
