"""Generate and test.

Builds every complete assignment and only then checks the constraints, stopping at the first
that fails. The baseline that every other search improves on. Time O(e d^n), always.
"""

import cython
from cython.cimports.arcwise.compiled import Var
from cython.cimports.arcwise_plugins.search.bt import Backtracking


@cython.cclass
class GenerateAndTest(Backtracking):
    """Tests complete assignments only: the baseline."""

    @cython.cfunc
    def consistent(self, x: Var) -> cython.bint:
        return self.future.size() > 0 or self.first_failure(0) < 0
