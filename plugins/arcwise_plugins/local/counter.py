"""The compiled form of `ConflictCounter`, and the counter that serves any constraint."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Checker,
    Int,
    Network,
    Value,
    Words,
    has_bit,
    make_checker,
    set_bit,
    words_for,
)

from arcwise.plugin import Intension

MOST_REMEMBERED = cython.declare(Int, 2**14)


class Counter:
    def clear(self) -> None:
        raise NotImplementedError

    def count_if(self, place: Int, value: Value) -> Int:
        raise NotImplementedError

    def assign(self, place: Int, value: Value) -> None:
        raise NotImplementedError

    def culprits(self, place: Int) -> Sequence[int] | None:
        """The places that share a conflict with this one, itself included. None blames all."""
        return None

    def suggest(self, place: Int) -> Any:
        """A value worth trying in a domain too wide to scan, or None."""
        return None


@cython.cclass
class PlainCounter(Counter):
    """Stands in for a counter written in Python."""

    plugin: Any
    network: Network

    def __init__(self, plugin: Any, network: Network) -> None:
        self.plugin, self.network = plugin, network

    @cython.ccall
    def clear(self) -> None:
        self.plugin.clear()

    @cython.ccall
    def count_if(self, place: Int, value: Value) -> Int:
        self.network.stats.tick(2000)
        count: Int = self.plugin.count_if(place, value)
        if count < 0:
            raise ValueError(f"{type(self.plugin).__name__} counted {count} conflicts")
        return count

    @cython.ccall
    def assign(self, place: Int, value: Value) -> None:
        self.plugin.assign(place, value)

    @cython.ccall
    def culprits(self, place: Int) -> Sequence[int] | None:
        return list(self.plugin.culprits(place)) if hasattr(self.plugin, "culprits") else None

    @cython.ccall
    def suggest(self, place: Int) -> Any:
        return self.plugin.suggest(place) if hasattr(self.plugin, "suggest") else None


@cython.final
@cython.cclass
class CheckCounter(Counter):
    """One conflict when all the variables are assigned and break the constraint."""

    network: Network
    checker: Checker
    assigned: Cells
    missing: Int
    outcomes: Words  # for each tuple, a bit for "holds" and one for "fails"; or NULL

    def __init__(self, constraint: Any, network: Network) -> None:
        self.network, self.checker = network, make_checker(network, constraint)
        self.assigned, self.missing = network.allocate(self.checker.arity), self.checker.arity
        tuples: Int = 1
        for i in range(self.checker.arity):
            domain = network.domains + self.checker.scope[i]
            tuples *= min(domain.max - domain.min, MOST_REMEMBERED) + 1
            if tuples > MOST_REMEMBERED:
                return
        # Only an expression is checked at C speed, so the outcomes of the others are kept.
        spare = network.stats.memory < network.context.limits.memory // 4
        if spare and not isinstance(constraint, Intension):
            self.outcomes = cython.cast(Words, network.allocate(words_for(2 * tuples)))

    @cython.ccall
    def clear(self) -> None:
        self.missing = self.checker.arity
        for i in range(self.missing):
            self.assigned[i] = False

    @cython.ccall
    def count_if(self, place: Int, value: Value) -> Int:
        if self.missing + self.assigned[place] > 1:
            return 0
        values = self.checker.values
        present, values[place] = values[place], value
        holds = self.holds()
        values[place] = present
        return 0 if holds else 1

    @cython.ccall
    def assign(self, place: Int, value: Value) -> None:
        self.missing -= 1 - self.assigned[place]
        self.assigned[place], self.checker.values[place] = True, value

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def holds(self) -> cython.bint:
        checker = self.checker
        if self.outcomes == cython.NULL:
            return checker.holds()
        row: Int = 0
        for i in range(checker.arity):
            domain = self.network.domains + checker.scope[i]
            row = row * (domain.max - domain.min + 1) + (checker.values[i] - domain.min)
        if not (has_bit(self.outcomes, 2 * row) or has_bit(self.outcomes, 2 * row + 1)):
            set_bit(self.outcomes, 2 * row if checker.holds() else 2 * row + 1)
        return has_bit(self.outcomes, 2 * row)
