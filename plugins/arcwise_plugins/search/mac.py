"""Maintaining consistency during search; with an objective, branch and bound.

Runs the propagators to their fixpoint after every decision and every refutation. At a restart,
what the abandoned branch refuted is kept as nogoods, so the search stays complete and finds
nothing twice. Sabin and Freuder, 1994.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    ABOVE,
    AT_MOST,
    EQUAL,
    Int,
    Value,
    ValueOrder,
    Var,
    Vector,
    bit,
    value_order,
    variable_order,
)
from cython.cimports.arcwise_plugins.search.chooser import Chooser
from cython.cimports.arcwise_plugins.search.driver import Search
from cython.cimports.arcwise_plugins.search.nogoods import Decisions, Nogoods

from arcwise_plugins.search._mac_options import NEVER, MacOptions

REFUTED = cython.declare(Int, -1)
BINARY = cython.declare(Int, -2)
EASY_FAILURES = cython.declare(Int, 20)
EASY_STREAK = cython.declare(Int, 4)
TRUSTING_RUNS = cython.declare(Int, 25)  # these all inherit saved progress
SPELL = cython.declare(Int, 8)  # then so many runs do not, so many do, and so on


@cython.final
@cython.cclass
class Mac(Search):
    """Maintains any propagators during search, with restarts, nogoods and last conflict."""

    Options = MacOptions
    optimises = True

    chooser: Chooser
    values: ValueOrder
    nogoods: Nogoods
    branch: Vector  # the decisions from the root, three cells each
    states: Vector  # for each: REFUTED, BINARY, or how many of its values wait in `untried`
    untried: Vector
    learns: cython.bint
    d_way: cython.bint
    splits: cython.bint
    consistent: cython.bint
    at_solution: cython.bint
    gallop_due: cython.bint
    aimed_at_best: cython.bint  # since the last improvement
    cutoffs: Any
    runs: Int
    failures_left: Int
    objective: Var
    better: Int  # AT_MOST or ABOVE, once there is a bound
    bound: Value
    easy_streak: Int  # improvements in a row that took hardly a failure
    wrong_choices: Int  # since the last improvement
    saved: Vector  # values to try first: the best solution's, or the deepest node's
    fewest_open: Int  # the open variables at the deepest node of this run

    @cython.cfunc
    def start(self) -> None:
        network, options = self.network, self.options
        self.d_way, self.splits = options.branching == "d-way", options.branching == "split"
        self.branch.size = self.states.size = self.untried.size = 0
        self.branch.room = self.states.room = self.untried.room = 0
        self.saved.size = self.saved.room = 0
        self.at_solution, self.gallop_due, self.better, self.easy_streak = False, False, -1, 0
        self.fewest_open = NEVER if options.save_progress else 0
        objective = network.problem.objective
        self.objective = -1 if objective is None else network.operand(objective.term)
        if network.best is not None:
            self.improve_on(network.best, network.incumbent)
        network.maintain(options.propagator)
        self.cutoffs, self.runs = options.cutoffs(), 0
        self.failures_left = next(self.cutoffs)
        self.learns = options.restarts != "none" and options.nogoods
        self.nogoods = None  # type: ignore[assignment]
        self.consistent = self.propagate()
        if self.consistent:
            order = variable_order(network, options.variable)
            self.chooser = Chooser(network, order, options.last_conflict, self.tiers())
            self.values = value_order(network, options.value)

    @cython.cfunc
    def tiers(self) -> list[Any]:
        """To enumerate, the shown variables go first, so that one completion of each will do."""
        network, hidden = self.network, self.network.problem.auxiliaries
        if self.objective >= 0 or network.context.goal == "solve" or all(hidden.values()):
            return [range(network.total_count)]
        shown: list[int] = []
        others: list[int] = []
        for x in range(network.total_count):
            is_shown = x < network.variable_count and network.variable(x) not in hidden
            (shown if is_shown else others).append(x)
        return [shown, others]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.bint:
        if self.at_solution:
            self.leave_solution()
        while True:
            while not self.consistent:
                if not self.backtrack():
                    return False
            if self.failures_left <= 0:
                self.restart()
                continue
            if self.gallop_due:
                self.gallop()
                continue
            x = self.chooser.choose()
            if x < 0:
                self.at_solution = True
                return True
            self.branch_on(x)
            self.wrong_choices += 0 if self.consistent else 1

    @cython.cfunc
    def branch_on(self, x: Var) -> None:
        network, domain = self.network, self.network.domains + x
        if self.d_way and domain.bits != cython.NULL:
            self.list_values(x)
            self.try_next_value(x, domain.size)
            return
        saved = x < self.saved.size and network.contains(x, self.saved.items[x])
        value = self.saved.items[x] if saved else self.values.select(network, x)
        if self.splits or (domain.bits == cython.NULL and domain.size > 2):
            middle = domain.min + ((domain.max - domain.min) >> 1)
            self.decide(x, AT_MOST if value <= middle else ABOVE, middle, BINARY)
        else:
            self.decide(x, EQUAL, value, BINARY)

    @cython.cfunc
    def decide(self, x: Var, op: Int, value: Value, state: Int) -> None:
        network = self.network
        network.append(cython.address(self.branch), x)
        network.append(cython.address(self.branch), op)
        network.append(cython.address(self.branch), value)
        network.append(cython.address(self.states), state)
        network.decide(x, op, value)
        self.settle()

    @cython.cfunc
    def backtrack(self) -> cython.bint:
        """Refute the last decision that still stands. False if there is none."""
        last = self.states.size - 1
        while last >= 0 and self.states.items[last] == REFUTED:
            last -= 1
        self.states.size, self.branch.size = last + 1, 3 * (last + 1)
        if last < 0:
            return False
        decision = cython.cast(Decisions, self.branch.items)[last]
        state, self.states.items[last] = self.states.items[last], REFUTED
        self.network.pop()
        if not self.at_solution:
            self.chooser.refuted(decision.x)
        if self.chooser.candidates.size() < self.fewest_open and self.better < 0:
            self.save_progress()
        self.at_solution = False
        if self.gallop_due and state != BINARY:  # the new bound may rule out all the other values
            self.untried.size -= state
            state = BINARY
        if self.aimed_at_best and decision.x == self.objective and decision.op == self.better:
            self.gallop_due = True
        if state == BINARY:
            self.network.refute(decision.x, decision.op, decision.value)
            self.settle()
        elif state > 0:
            self.try_next_value(decision.x, state)
        return True

    @cython.cfunc
    def save_progress(self) -> None:
        network = self.network
        self.fewest_open = self.chooser.candidates.size()
        network.stats.tick(network.total_count)
        for x in range(network.total_count):
            if x == self.saved.size:
                network.append(cython.address(self.saved), self.network.domains[x].min - 1)
            if network.domains[x].size == 1:
                self.saved.items[x] = network.domains[x].min

    @cython.cfunc
    def settle(self) -> None:
        self.consistent = self.propagate()
        if not self.consistent:
            self.failures_left -= 1
            self.chooser.order.conflict(self.network)

    @cython.cfunc
    def propagate(self) -> cython.bint:
        if self.better >= 0:
            self.network.apply(self.objective, self.better, self.bound)
        return self.network.propagate()

    @cython.cfunc
    def list_values(self, x: Var) -> None:
        """Put all the values of x on `untried`, the one to try first on top."""
        network, size = self.network, self.network.domains[x].size
        for _ in range(size):
            network.append(cython.address(self.untried), 0)
        network.push()
        for left in range(size, 0, -1):
            value = self.values.select(network, x)
            self.untried.items[self.untried.size - size + left - 1] = value
            if left > 1:
                network.remove(x, value)
        network.pop()

    @cython.cfunc
    def try_next_value(self, x: Var, waiting: Int) -> None:
        self.untried.size -= 1
        self.decide(x, EQUAL, self.untried.items[self.untried.size], waiting - 1)

    @cython.cfunc
    def restart(self) -> None:
        network, decisions = self.network, cython.cast(Decisions, self.branch.items)
        for i in range(self.states.size):
            if self.states.items[i] != REFUTED:
                network.pop()
        standing = 0
        for i in range(self.states.size):
            decisions[standing] = decisions[i]
            if self.states.items[i] != REFUTED:
                standing += 1
            elif self.learns and self.consistent:
                if self.nogoods is None:  # not before, as it watches every variable
                    self.nogoods = Nogoods(self.splits)
                    network.post(self.nogoods)
                self.consistent = self.nogoods.record(decisions, standing + 1)
        self.branch.size = self.states.size = self.untried.size = 0
        self.consistent = self.propagate() and self.consistent
        self.failures_left = next(self.cutoffs)
        self.fewest_open = NEVER if self.options.save_progress else 0
        self.gallop_due = True
        network.stats.restarts += 1
        self.runs += 1
        if self.runs == self.options.last_conflict_runs:
            self.chooser.most_culprits = 0
        self.chooser.restarted()
        late = self.runs - TRUSTING_RUNS
        if self.better < 0 and late >= 0 and late % (2 * SPELL) < SPELL:
            self.saved.size = 0  # the deepest node may lead to the same dead end for ever

    @cython.cfunc
    def gallop(self) -> None:
        """Branch first on a much better objective, so that a wide range is not crawled along."""
        self.gallop_due = False
        if self.wrong_choices > EASY_FAILURES:
            self.easy_streak = 0
        if self.easy_streak > EASY_STREAK and self.consistent:
            domain = self.network.domains + self.objective
            stride: Int = bit(min(self.easy_streak - EASY_STREAK, 61))
            span: Int = domain.max - domain.min
            # Deep in the tree the range is short: aim at its best value, then at its better half.
            whole = stride >= span and self.options.restarts == "none" and not self.aimed_at_best
            stride = span if whole else min(stride, span >> 1)
            if stride > 0:
                target = domain.max - stride if self.better == AT_MOST else domain.min + stride - 1
                self.aimed_at_best |= whole
                self.decide(self.objective, self.better, target, BINARY)

    @cython.cfunc
    def leave_solution(self) -> None:
        self.consistent = False
        if self.objective < 0:
            self.failures_left = NEVER  # restarts only help to find the first solution
            self.skip_completions()
            return
        network = self.network
        found = [network.domains[x].min for x in range(network.total_count)]
        self.improve_on(found[self.objective], found)
        easy = self.options.gallop and self.wrong_choices <= EASY_FAILURES
        self.easy_streak = self.easy_streak + 1 if easy else 0
        self.wrong_choices = 0
        self.gallop_due, self.aimed_at_best = self.options.gallop, False
        if self.options.restarts != "none":
            self.cutoffs, self.failures_left = self.options.cutoffs(), 0
            self.consistent, self.at_solution = True, False  # the restart will undo the branch

    @cython.cfunc
    def skip_completions(self) -> None:
        """Drop the decisions on hidden variables: their other branches show the same solution."""
        while (
            self.states.size and not self.chooser.in_tier[self.branch.items[self.branch.size - 3]]
        ):
            self.states.size -= 1
            self.branch.size -= 3
            state = self.states.items[self.states.size]
            self.untried.size -= max(state, 0)
            if state != REFUTED:
                self.network.pop()

    @cython.cfunc
    def improve_on(self, best: Value, incumbent: Any) -> None:
        network = self.network
        objective = network.problem.objective
        minimize = objective is not None and objective.minimize
        self.better, self.bound = (AT_MOST, best - 1) if minimize else (ABOVE, best)
        if self.options.save_solution and incumbent is not None:
            self.saved.size = 0
            for value in incumbent:
                network.append(cython.address(self.saved), value)
