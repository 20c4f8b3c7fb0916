"""Graph-based backjumping.

Takes a variable's culprits from the constraint graph instead of from its failures: they are
all its parents, the past variables that it is checked against. At a dead end the search jumps
to the deepest, which inherits the rest. Time O(e d^n). Dechter, 1990.
"""

import cython
from cython.cimports.arcwise.compiled import Var
from cython.cimports.arcwise_plugins.search.bt import Backtracking
from cython.cimports.arcwise_plugins.search.cbj import ConflictDirectedBackjumping


@cython.cclass
class GraphBasedBackjumping(ConflictDirectedBackjumping):
    """Graph-based backjumping: jumps to the deepest parent in the constraint graph."""

    @cython.cfunc
    def enter(self, x: Var) -> None:
        ConflictDirectedBackjumping.enter(self, x)
        for check in range(self.checks.first[self.level], self.checks.first[self.level + 1]):
            self.conflicts.blame(self, self.checks.constraints.items[check])

    @cython.cfunc
    def consistent(self, x: Var) -> cython.bint:
        return Backtracking.consistent(self, x)
