"""The one depth-first driver: it tries every value of one variable after another.

With an objective it is branch and bound: it leaves a branch that cannot beat the best solution.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import (
    EQUAL,
    Cells,
    Checker,
    Int,
    Network,
    SparseSet,
    Var,
    value_order,
    variable_order,
)
from cython.cimports.arcwise_plugins.search.bound import Bound

from arcwise import InputError, Stopped
from arcwise.plugin import options


@frozen
class DepthFirstOptions:
    variable: Any = options.plugin("input", "variable-order", "which variable to assign next")
    value: Any = options.plugin("min", "value-order", "which value to try next")


class Search:
    """A complete search that can stop at a solution and go on from it."""

    complete = True

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        network: Network

    def __init__(self, options: Any) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[int]]:
        with searching(self, network) as scope:
            while self.advance():
                with scope.paused():
                    yield network.solution()

    def counts(self, network: Network) -> Iterator[int]:
        found: Int = 0
        with searching(self, network) as scope:
            try:
                while self.advance():
                    network.confirm()
                    found += 1
                    if found == 4096:
                        with scope.paused():
                            yield found
                        found = 0
            except (Stopped, KeyboardInterrupt):
                yield found
                raise
        yield found

    def start(self) -> None:
        raise NotImplementedError

    def advance(self) -> cython.bint:
        """Go on to the next solution. False when there is none left."""
        raise NotImplementedError


@contextmanager
def searching(search: Search, network: Network) -> Iterator[Any]:
    if search.network is not None:
        raise RuntimeError(f"this {type(search).__name__} is searching already: make another")
    search.network = network
    try:
        with network.scope() as scope:
            search.start()
            yield scope
    finally:
        search.network = None


class DepthFirst(Search):
    """Subclasses say when an assignment is `consistent`, and where to `step_back` to."""

    Options = DepthFirstOptions
    optimises = True

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        ranking: Cells

    def start(self) -> None:
        network, n = self.network, self.network.variable_count
        self.path, self.level_of = network.allocate(n), network.allocate(n)
        self.assignment, self.future, self.level = network.allocate(n), SparseSet(network, n), -1
        self.solved_level = -1
        self.bound = None if network.problem.objective is None else Bound(network)
        self.variables = variable_order(network, self.options.variable)
        self.values = value_order(network, self.options.value)
        ranking = self.variables.ranking(network)
        self.ranking = cython.NULL if ranking is None else network.allocate(n)
        if ranking is not None:
            if sorted(ranking) != list(range(n)):
                raise ValueError(f"{self.options.variable} did not rank each variable once")
            for level in range(n):
                self.ranking[level] = ranking[level]

    def advance(self) -> cython.bint:
        network, last = self.network, self.network.variable_count - 1
        if last < 0:  # the empty assignment is the one solution
            self.level -= 1
            return self.level == -2 and (self.bound is None or self.bound.improved())
        fresh = self.level < 0
        if fresh:
            self._descend()
        while True:
            x = self.path[self.level]
            if not fresh and not self._next_value(x):
                # A variable that took part in a solution is no dead end, so nothing is jumped.
                target = self.level - 1 if self.level <= self.solved_level else self.step_back(x)
                if target < 0:
                    return False
                for _ in range(2 * (self.level - target) - 1):  # each level is two on the trail
                    network.pop()
                self.level, self.solved_level = target, min(self.solved_level, target)
                continue
            self.assignment[x] = self.values.select(network, x)
            fresh = network.decide(x, EQUAL, self.assignment[x]) and self.consistent(x)
            if not fresh:
                network.stats.failures += 1
                self.variables.conflict(network)
            elif not self._within_bound(x, self.level == last):
                network.stats.failures += 1
                fresh = False
            elif self.level == last:
                self.solved_level = last
                return True
            else:
                self._descend()

    def enter(self, x: Var) -> None:
        """x has just become the current variable."""

    def consistent(self, x: Var) -> cython.bint:
        """Whether the value just given to x may stand."""
        raise NotImplementedError

    def step_back(self, x: Var) -> Int:
        """The level to go back to now that x has no value left, or -1 to end the search."""
        return self.level - 1

    def cut_off(self) -> None:
        """The objective's bound has ruled out one or more values of the current variable."""

    def require_static_order(self, name: str, reason: str) -> None:
        if self.ranking == cython.NULL:
            raise InputError(
                f"{name} needs a static variable order, because {reason}; {self.options.variable} "
                "is dynamic: use one such as input, min-width or dom(static=true)"
            )

    def future_count(self, checker: Checker) -> Int:
        count = 0
        for i in range(checker.arity):
            count += self.future.has(checker.scope[i])
        return count

    def _descend(self) -> None:
        self.level += 1
        if self.ranking != cython.NULL:
            x = self.ranking[self.level]
        else:
            x = self.variables.select(self.network, self.future)
        self.network.push()  # holds the values of x that have been tried
        self.future.drop(x)
        self.path[self.level], self.level_of[x] = x, self.level
        self.enter(x)

    def _next_value(self, x: Var) -> cython.bint:
        """Take back the value of x for good. False if it was the last."""
        network = self.network
        network.pop()
        if network.domains[x].size == 1:
            return False
        return network.refute(x, EQUAL, self.assignment[x]) and self._within_bound(x, False)

    def _within_bound(self, x: Var, complete: cython.bint) -> cython.bint:
        if self.bound is None:
            return True
        if self.bound.admits(self.level, x) and (not complete or self.bound.improved()):
            return True
        self.cut_off()
        return False
