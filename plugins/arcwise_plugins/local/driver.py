"""The one local search driver: starts, restarts, the best assignment seen, and best moves."""

from collections.abc import Iterator, Mapping
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Network, Value, Var
from cython.cimports.arcwise_plugins.local.choices import Choices
from cython.cimports.arcwise_plugins.local.table import ConflictTable
from cython.cimports.libc.math import INFINITY

from arcwise import Stopped
from arcwise_plugins.local.costs import Costs


class LocalSearch:
    """Subclasses say what one `step` does."""

    complete = False
    optimises = True

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        steps: int
        chosen: int
        chosen_value: int
        chosen_change: float
        ties: int

    def __init__(self, options: Any) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[int]]:
        if network.failed:
            return
        with network.scope():
            self.network, costs, solved = network, Costs(network), False
            self._prepare(costs)
            try:
                for values in self._candidates(costs):
                    solved = True
                    if costs.improves(values):
                        yield values
            finally:
                if not solved:
                    self._report()
        ran_out = self.steps >= self.options.max_steps
        raise Stopped("step limit" if ran_out else "local search has no move left")

    def _candidates(self, costs: Any) -> Iterator[list[int]]:
        """The solutions that each try meets; with an objective, those of ever smaller loss."""
        network, table, most = self.network, self.table, self.options.max_steps
        optimising, tries = network.problem.objective is not None, self.options.restarts + 1
        self._start(self.options.first_values(network), False)
        while True:
            end = self.steps + self.share(most - self.steps, tries)
            tries -= 1
            reached = self._note_progress() or self._walk(end)
            while reached:
                values = [table.values[x] for x in range(network.variable_count)]
                if costs.complete(values):
                    yield values
                    if not optimising:  # on to another solution, at the price of a step a variable
                        self.steps, tries = self.steps + len(values) + 1, tries + 1
                        break
                    self._loss_to_beat = table.loss
                    if table.list_conflicted() == 0:
                        return
                reached = self._walk(end)
            if tries == 0 or self.steps >= most:
                return
            network.stats.restarts += 1
            self._start({}, True)

    def begin(self) -> None:
        """A try begins, with every variable assigned."""

    def step(self) -> cython.bint:
        """Make one move, or none. False if this try is stuck for good."""
        raise NotImplementedError

    def allowed(self, x: Var, value: Value, change: cython.double) -> cython.bint:
        """Whether a move may be chosen."""
        return True

    def share(self, steps: Int, tries: Int) -> Int:
        """How many of the steps that are left go to the next try."""
        return (steps + tries - 1) // tries

    def move(self, x: Var, value: Value) -> None:
        self.table.assign(x, value)
        if not self._has_moved[x]:
            self._moved[self._moved_count], self._has_moved[x] = x, True
            self._moved_count += 1

    def choose_best_move(self) -> cython.bint:
        """Choose among the other values of all the conflicted variables. False if there is none."""
        self.chosen, self.chosen_change = -1, INFINITY
        for i in range(self.table.list_conflicted()):
            self._consider(self.table.suspects[i])
        return self.chosen >= 0

    def choose_best_value(self, x: Var) -> None:
        """Choose among the values of x, its present one included."""
        self.chosen, self.chosen_value, self.ties = x, self.table.values[x], 1
        self.chosen_change = 0.0 if self.table.assigned[x] else INFINITY
        self._consider(x)

    def _consider(self, x: Var) -> None:
        """Let each move of x replace the chosen one if it is better, or by lot if it ties."""
        table, choices, stats = self.table, self.choices, self.network.stats
        assigned, value = table.assigned[x], self.network.domains[x].min - 1
        sampled = choices.count(x) < self.network.domains[x].size
        for _ in range(choices.count(x)):
            value = choices.after(x, value)
            if assigned and value == table.values[x]:
                continue
            change = table.change(x, value)
            if change > self.chosen_change or (assigned and not self.allowed(x, value, change)):
                continue
            self.ties = self.ties + 1 if change == self.chosen_change else 1
            if self.ties == 1 or stats.draw(self.ties) == 0:
                self.chosen, self.chosen_value, self.chosen_change = x, value, change
            if sampled and not assigned and change <= 0:  # a first value can do no better
                return

    def _prepare(self, costs: Any) -> None:
        network, n = self.network, self.network.variable_count
        self.table = ConflictTable(network, costs)
        self.choices = Choices(self.table, self.options.sample)
        self._best_values, self._order = network.allocate(n), network.allocate(n)
        self._moved, self._has_moved = network.allocate(n), network.allocate(n)
        self.steps = self._moved_count = self._searched = 0
        self._least_conflicts = self._least_loss = self._loss_to_beat = INFINITY
        indicators = set(costs.indicators)
        for x in range(n):
            self._best_values[x] = network.domains[x].min
            if x not in indicators:
                self._order[self._searched] = x
                self._searched += 1

    def _start(self, given: Mapping[int, int], shuffled: cython.bint) -> None:
        """Assign the given and the fixed variables, then each other one, greedily or at random."""
        network, table, order = self.network, self.table, self._order
        greedy = self.options.start != "random"
        table.clear()
        for i in range(self._searched):
            x = order[i]
            if x in given or not table.movable[x]:
                self.move(x, given.get(x, network.domains[x].min))
            j = network.stats.draw(i + 1) if shuffled else i
            order[i], order[j] = order[j], x
        for i in range(self._searched):
            x = order[i]
            network.stats.tick(10)
            if table.assigned[x]:
                continue
            if greedy:
                self.choose_best_value(x)
            self.move(x, self.chosen_value if greedy else self.choices.random(x))
        self.begin()

    def _walk(self, end: Int) -> cython.bint:
        """Step until a solution worth a look. False if the try ends first."""
        while self.steps < end:
            self.network.stats.count_node()
            self.steps += 1
            if not self.step():
                return False
            if self._note_progress():
                return True
        return False

    def _note_progress(self) -> cython.bint:
        """Keep the assignment if it is the best so far. True if it is a solution worth a look."""
        table = self.table
        if table.conflicts < self._least_conflicts or (
            table.conflicts == self._least_conflicts and table.loss < self._least_loss
        ):
            self._least_conflicts, self._least_loss = table.conflicts, table.loss
            for i in range(self._moved_count):
                x = self._moved[i]
                self._best_values[x], self._has_moved[x] = table.values[x], False
            self._moved_count = 0
        return table.broken == 0 and table.loss < self._loss_to_beat

    def _report(self) -> None:
        if self._least_conflicts == INFINITY:  # stopped before every variable had a value
            return
        network, best = self.network, {}
        for x in range(network.variable_count):
            variable = network.variable(x)
            if variable not in network.problem.auxiliaries:
                best[variable.name] = network.decode(x, self._best_values[x])
        conflicts = int(self._least_conflicts)
        network.context.report(is_solution=False, conflicts=conflicts, best_assignment=best)
