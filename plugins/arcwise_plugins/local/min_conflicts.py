"""Min-conflicts, with random walk.

After a greedy start, gives a random conflicted variable its least conflicting value; now and
then it takes a random value instead, to leave a local minimum. Time O(d) a step, plus the
table's update. Minton, Johnston, Philips and Laird, 1992.
"""

import cython
from attrs import frozen
from cython.cimports.arcwise_plugins.local.driver import LocalSearch

from arcwise.plugin import options
from arcwise_plugins.local.settings import LocalOptions


@frozen
class MinConflictsOptions(LocalOptions):
    walk: float = options.number(0.02, "the chance that a step takes a random value", maximum=1)


@cython.cclass
class MinConflicts(LocalSearch):
    """Local search: repairs a random conflicted variable with its least conflicting value."""

    Options = MinConflictsOptions

    walk: cython.double

    @cython.cfunc
    def begin(self) -> None:
        self.walk = self.options.walk

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> cython.bint:
        x = self.table.random_conflicted()
        if x < 0:
            return False
        if self.network.stats.uniform() < self.walk:
            self.move(x, self.choices.random(x))
        else:
            self.choose_best_value(x)
            self.move(x, self.chosen_value)
        return True
