"""The breakout method.

Makes the best move while one lowers the weighted cost. At a local minimum it raises the weight
of each violated constraint, until that assignment is a minimum no more. Time O(cd) a step, for
c conflicted variables. Morris, 1993.

A global constraint has one weight for all its conflicts, so weights alone can go round in
circles. Now and then a local minimum is therefore left by a random move instead.
"""

import cython
from attrs import frozen
from cython.cimports.arcwise_plugins.local.driver import LocalSearch

from arcwise.plugin import options
from arcwise_plugins.local.settings import LocalOptions


@frozen
class BreakoutOptions(LocalOptions):
    walk: float = options.number(0.02, "the chance of a random move at a local minimum", maximum=1)


@cython.cclass
class Breakout(LocalSearch):
    """Local search: leaves a local minimum by raising the weights of what it violates."""

    Options = BreakoutOptions

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> cython.bint:
        if not self.choose_best_move():
            return False
        if self.chosen_change < 0:
            self.move(self.chosen, self.chosen_value)
        elif self.network.stats.uniform() < self.options.walk:
            x = self.table.random_conflicted()
            self.move(x, self.choices.random(x))
        else:
            self.table.raise_weights()
        return True
