"""Forward checking with conflict-directed backjumping.

Each future variable remembers which constraints filtered it. When one is wiped out, their past
variables join the current conflict set, as do those that filtered the current variable itself;
a dead end jumps to the deepest. Time O(e d^n), with no more nodes than `fc`. Prosser, 1993.
"""

import cython
from cython.cimports.arcwise.compiled import Int, Var, Vector, VectorPtr
from cython.cimports.arcwise_plugins.search.conflicts import ConflictSets
from cython.cimports.arcwise_plugins.search.fc import ForwardChecking


@cython.cclass
class ForwardCheckingCbj(ForwardChecking):
    """Forward checking with conflict-directed backjumping."""

    conflicts: ConflictSets
    filters: VectorPtr  # by variable: the constraints that have removed values of it on this branch

    @cython.cfunc
    def start(self) -> None:
        cells = self.network.allocate(self.network.variable_count * cython.sizeof(Vector) // 8)
        self.filters, self.conflicts = cython.cast(VectorPtr, cells), ConflictSets(self.network)
        ForwardChecking.start(self)

    @cython.cfunc
    def enter(self, x: Var) -> None:
        self.conflicts.clear(self)

    @cython.cfunc
    def filtered(self, y: Var, constraint: Int, failed: cython.bint) -> None:
        self.network.trail.save(cython.address(self.filters[y].size))
        self.network.append(self.filters + y, constraint)
        if failed and self.level >= 0:
            self.blame_filters(y)

    @cython.cfunc
    def cut_off(self) -> None:
        self.conflicts.blame_objective(self)

    @cython.cfunc
    def step_back(self, x: Var) -> Int:
        self.blame_filters(x)
        return self.conflicts.jump(self)

    @cython.cfunc
    def blame_filters(self, y: Var) -> None:
        for i in range(self.filters[y].size):
            self.conflicts.blame(self, self.filters[y].items[i])
