"""Tabu search.

Each step makes the best move of any conflicted variable, even uphill, and forbids the value
that it leaves for some steps. A forbidden move is allowed if it gives the least cost yet.
Time O(cd) a step, for c conflicted variables. Glover, 1989; Galinier and Hao, 1997.
"""

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import Int, Value, Var, Vector, VectorPtr
from cython.cimports.arcwise_plugins.local.driver import LocalSearch

from arcwise.plugin import options
from arcwise_plugins.local.settings import LocalOptions


@frozen
class TabuOptions(LocalOptions):
    tenure: int = options.integer(
        10,
        "a value stays forbidden for 1 to this many steps, plus 0.6 for each conflicted variable",
        minimum=1,
        maximum=10**9,
    )


@cython.cclass
class Tabu(LocalSearch):
    """Local search: takes the best move that does not undo a recent one."""

    Options = TabuOptions

    tenure: Int
    least_cost: cython.double
    forbidden: VectorPtr  # by variable: pairs of a value and the last step that forbids it

    @cython.cfunc
    def begin(self) -> None:
        self.tenure, self.least_cost = self.options.tenure, self.table.cost
        n = self.network.variable_count
        if self.steps == 0:
            cells = self.network.allocate(n * cython.sizeof(Vector) // 8)
            self.forbidden = cython.cast(VectorPtr, cells)
        for x in range(n):
            self.forbidden[x].size = 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def allowed(self, x: Var, value: Value, change: cython.double) -> cython.bint:
        pairs = self.forbidden + x
        for i in range(0, pairs.size, 2):
            if pairs.items[i] == value and pairs.items[i + 1] >= self.steps:
                return self.table.cost + change < self.least_cost
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> cython.bint:
        table = self.table
        if not self.choose_best_move():  # every move is forbidden, or there is none
            self.chosen = table.random_conflicted()
            if self.chosen < 0:
                return False
            self.chosen_value = self.choices.random(self.chosen)
        tenure = 1 + self.network.stats.draw(self.tenure) + 3 * table.suspect_count // 5
        self.forbid(self.forbidden + self.chosen, table.values[self.chosen], self.steps + tenure)
        self.move(self.chosen, self.chosen_value)
        self.least_cost = min(self.least_cost, table.cost)
        return True

    @cython.cfunc
    def forbid(self, pairs: VectorPtr, value: Value, until: Int) -> None:
        for i in range(0, pairs.size, 2):
            if pairs.items[i + 1] < self.steps:
                pairs.items[i], pairs.items[i + 1] = value, until
                return
        self.network.append(pairs, value)
        self.network.append(pairs, until)
