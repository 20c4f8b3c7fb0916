"""Simulated annealing.

Each step proposes a random value for a random conflicted variable, and accepts a rise of c in
the cost with probability exp(-c / T). The temperature T falls in stages, and is raised again
once the search is frozen. Time O(1) a refused step. Kirkpatrick, Gelatt and Vecchi, 1983.
"""

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import Int
from cython.cimports.arcwise_plugins.local.driver import LocalSearch
from cython.cimports.libc.math import exp

from arcwise.plugin import options
from arcwise_plugins.local.settings import LocalOptions, max_steps

FROZEN = cython.declare(cython.double, 0.05)  # of the least weight: a rise has odds of e^-20


@frozen
class AnnealingOptions(LocalOptions):
    max_steps: int = max_steps(1_000_000)
    temperature: float = options.number(
        0.5, "the first temperature, in hard conflicts", minimum=1e-9, maximum=1e9
    )
    cooling: float = options.number(
        0.95, "the temperature's factor after each stage, a step for every value", 0.01, 1
    )


@cython.cclass
class Annealing(LocalSearch):
    """Local search: takes random moves, and those uphill ever less often."""

    Options = AnnealingOptions

    temperature: cython.double
    stage_length: Int
    stage_end: Int

    @cython.cfunc
    def begin(self) -> None:
        self.stage_length = 0
        for x in range(self.network.variable_count):
            self.stage_length += self.table.movable[x] * self.choices.count(x)
        self.temperature = self.options.temperature * self.table.hard_weight
        self.stage_end = self.steps + self.stage_length

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def step(self) -> cython.bint:
        x = self.table.random_conflicted()
        if x < 0:
            return False
        value = self.choices.random(x)
        change = self.table.change(x, value)
        if change <= 0 or self.network.stats.uniform() < exp(-change / self.temperature):
            self.move(x, value)
        if self.steps == self.stage_end:
            self.temperature *= self.options.cooling
            self.stage_end += self.stage_length
            if self.temperature < FROZEN * self.table.least_weight:
                self.begin()
        return True
