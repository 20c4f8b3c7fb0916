"""Unit propagation on many clauses at once, with two watched literals each.

A clause is looked at only when one of its two watched literals becomes false; it then watches
another, or makes the last one true. Backtracking costs nothing. Moskewicz et al., 2001.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    ABOVE,
    AT_MOST,
    BOUNDS,
    DIFFERENT,
    EQUAL,
    FALSE,
    OPEN,
    REMOVED,
    TRUE,
    Cells,
    Int,
    Literal,
    Literals,
    Network,
    Propagator,
    Vector,
    VectorPtr,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._inline import (
    impose,
    truth_of,
)


@cython.cclass
class WatchedLiterals(Propagator):
    """Clauses of literals `x op value`. A stored clause is its size, literals and variables."""

    priority = 0

    clauses: Any
    literals: Literals  # the distinct ones, by variable
    starts: Cells  # by tag: where the literals of that variable begin
    watchers: VectorPtr  # by literal: pairs of a clause's place and another of its literals
    visited: Cells  # by literal: false on this branch, and dealt with
    store: Cells
    units: Vector
    contradiction: cython.bint
    tag_count: Int
    queue: Cells  # tags
    queued: Cells
    waiting: Int

    def __init__(self, clauses: Iterable[Iterable[tuple[int, int, int]]]) -> None:
        self.clauses = clauses

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        numbers: dict[Any, Any] = {}
        clauses = self.open_clauses(network, numbers)
        self.list_literals(network, numbers)
        cells = 0
        for clause in clauses:
            cells += 1 + 2 * len(clause)
        self.store = network.allocate(cells)
        place = 0
        for clause in clauses:
            size: Int = len(clause)
            stored = self.store + place
            stored[0] = size
            for i in range(size):
                stored[1 + i] = numbers[clause[i]]
                stored[1 + size + i] = self.literals[stored[1 + i]].x
            if size > 1:
                self.watch(network, stored[1], place, stored[2])
                self.watch(network, stored[2], place, stored[1])
            elif size:
                network.append(cython.address(self.units), stored[1])
            else:
                self.contradiction = True
            place += 1 + 2 * size

    @cython.cfunc
    def open_clauses(self, network: Network, numbers: dict[Any, Any]) -> list[Any]:
        """The clauses that are not yet true, without their false literals."""
        clauses = []
        for clause in self.clauses:
            network.stats.tick(100)
            kept: dict[Any, None] = {}
            for triple in clause:
                truth = truth_of(network, to_literal(triple))
                if truth == TRUE:
                    break
                if truth == OPEN:
                    kept[triple] = None
            else:
                numbers.update(kept)
                clauses.append(list(kept))
        self.clauses = None
        return clauses

    @cython.cfunc
    def list_literals(self, network: Network, numbers: dict[Any, Any]) -> None:
        count: Int = len(numbers)
        self.literals = cython.cast(Literals, network.allocate(3 * count))
        self.watchers = cython.cast(VectorPtr, network.allocate(3 * count))
        self.visited, self.starts = network.allocate(count), network.allocate(count + 1)
        self.queue, self.queued = network.allocate(count), network.allocate(count)
        ordered, events = sorted(numbers), BOUNDS
        for i in range(count):
            numbers[ordered[i]] = i
            self.literals[i] = on_bounds(network, to_literal(ordered[i]))
            if self.literals[i].op == EQUAL:
                events = REMOVED
            if i + 1 == count or ordered[i + 1][0] != ordered[i][0]:
                network.watch(self.literals[i].x, events, self.tag_count)
                self.tag_count += 1
                self.starts[self.tag_count], events = i + 1, BOUNDS

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def watch(self, network: Network, literal: Int, place: Int, other: Int) -> cython.int:
        network.append(self.watchers + literal, place)
        return network.append(self.watchers + literal, other)

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        if 0 <= tag < self.tag_count and not self.queued[tag]:
            self.queued[tag], self.queue[self.waiting] = True, tag
            self.waiting += 1

    @cython.ccall
    def abandon(self) -> None:
        while self.waiting:
            self.waiting -= 1
            self.queued[self.queue[self.waiting]] = False

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        while self.units.size:
            self.units.size -= 1
            if not impose(network, self.literals[self.units.items[self.units.size]], TRUE):
                return False
        while self.waiting:
            self.waiting -= 1
            tag = self.queue[self.waiting]
            self.queued[tag] = False
            for literal in range(self.starts[tag], self.starts[tag + 1]):
                if self.visited[literal] or not self.watchers[literal].size:
                    continue
                if truth_of(network, self.literals[literal]) == FALSE:
                    network.trail.write(self.visited + literal, True)
                    if not self.visit(network, literal):
                        return False
        return not self.contradiction

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def visit(self, network: Network, falsified: Int) -> cython.bint:
        literals, watchers = self.literals, self.watchers + falsified
        network.stats.tick(watchers.size)
        items = watchers.items
        for i in range(watchers.size - 2, -1, -2):
            if truth_of(network, literals[items[i + 1]]) == TRUE:
                continue
            clause = self.store + items[i]
            other = clause[1] ^ clause[2] ^ falsified
            items[i + 1] = other
            truth = truth_of(network, literals[other])
            if truth == TRUE:
                continue
            for k in range(3, clause[0] + 1):
                if truth_of(network, literals[clause[k]]) != FALSE:
                    clause[1], clause[2], clause[k] = other, clause[k], falsified
                    self.watch(network, clause[2], items[i], other)
                    watchers.size -= 2
                    items[i], items[i + 1] = items[watchers.size], items[watchers.size + 1]
                    break
            else:
                if truth == FALSE:
                    network.blame(clause + 1 + clause[0], clause[0])
                    return False
                impose(network, literals[other], TRUE)
        return True


@cython.cfunc
def on_bounds(network: Network, literal: Literal) -> Literal:
    """The same open literal, as a test on a bound if it can be: those are the quickest."""
    domain = network.domains + literal.x
    if literal.op < AT_MOST and literal.value == domain.min:
        literal.op = AT_MOST if literal.op == EQUAL else ABOVE
    elif literal.op < AT_MOST and literal.value == domain.max:
        literal.op, literal.value = ABOVE if literal.op == EQUAL else AT_MOST, literal.value - 1
    return literal


@cython.final
@cython.cclass
class Clauses(WatchedLiterals):
    """Clauses: unit propagation with two watched literals, for all of them at once."""

    serves = "clause"
    enforces = "domain"
    batch = True

    def __init__(self, members: Sequence[tuple[Any, Sequence[int]]]) -> None:
        self.clauses = []
        for constraint, variables in members:
            positive: Int = len(constraint.positive)
            self.clauses.append(
                [(x, DIFFERENT if i < positive else EQUAL, 0) for i, x in enumerate(variables)]
            )
