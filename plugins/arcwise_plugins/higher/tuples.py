"""Finds the consistent tuples that do not extend to a further variable, and records them.

A tuple is consistent if it satisfies every relation, constraint and nogood that lies within its
variables. A nogood on one variable removes a value, and on two a pair. Wider ones are bits on
the trail; outside search they also become constraints. Wide variables take no part.
"""

from array import array
from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Checker,
    Int,
    Network,
    Var,
    Words,
    bit,
    has_bit,
    next_bit,
    next_position,
    position_of,
    supports,
)

from arcwise import Rows, Table


class Test:
    """A constraint, with its `checker`; or the nogoods on one scope, a bit for each tuple."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        arity: int
        scope: Cells
        checker: Checker
        forbidden: Words
        count: Cells
        unpublished: Any


class Tuples:
    """It must not outlive the level that it is made on: it numbers the values present then."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        ranks: Cells  # by variable and position
        rank_starts: Cells
        sizes: Cells
        level: Cells  # by variable: its place in `chosen` plus one, or 0
        positions: Cells  # by variable: the current tuple
        values: Cells
        chosen: Cells  # the tuple's variables, then the one to extend it to
        due_starts: Cells  # by level: where its tests start in `due`
        candidates: Words  # by level: the values that the relations allow
        length: int
        candidate_rows: int

    def __init__(self, network: Network) -> None:
        n = network.variable_count
        self.network, self.row_words = network, 1
        self.tests_on: list[Any] = [[] for _ in range(n)]
        self.due: list[Any] = []
        self.tables: list[Any] = []
        self.by_scope: dict[Any, Any] = {}
        self.sizes, self.level = network.allocate(n), network.allocate(n)
        self.positions, self.values = network.allocate(n), network.allocate(n)
        self.chosen, self.due_starts = network.allocate(n), network.allocate(n + 1)
        self.rank_starts = network.allocate(n + 1)
        for x in range(n):
            self.rank_starts[x + 1] = self.rank_starts[x] + network.domains[x].capacity
            self.row_words = max(self.row_words, network.domains[x].words)
        self.ranks = network.allocate(self.rank_starts[n])
        for x in range(n):
            a = next_position(network.domains + x, -1)
            while a >= 0:
                self.ranks[self.rank_starts[x] + a] = self.sizes[x]
                self.sizes[x] += 1
                a = next_position(network.domains + x, a)
            network.stats.tick(self.sizes[x])
        for number in range(len(network.constraints)):
            test = Test()
            test.checker = network.checker(number)
            test.arity, test.scope = test.checker.arity, test.checker.scope
            self._add_test(test)

    def linked(self, y: Var, rank: Any = None) -> list[int]:
        """The variables that share a relation, a constraint or a nogood with y.

        Given the rank of each variable, only those that do so in one where y comes last.
        """
        found = set()
        for x in self.network.neighbours(y):
            if rank is None or rank[x] < rank[y]:
                found.add(x)
        test: Test
        for test in self.tests_on[y]:
            self.network.stats.tick(20 * test.arity)
            counts = test.checker is not None or test.count[0] > 0
            for i in range(test.arity if rank is not None else 0):
                counts = counts and rank[test.scope[i]] <= rank[y]
            for i in range(test.arity if counts else 0):
                found.add(test.scope[i])
        found.discard(y)
        return sorted(found)

    def stranded(self, scope: Sequence[int], y: Var) -> list[int] | None:
        """The first consistent tuple on the scope that does not extend to y, if there is one."""
        self._plan(scope, y)
        self._open(0)
        return [self.values[x] for x in scope] if self._next_dead_end(0) else None

    def extensions(self, scope: Sequence[int], values: Sequence[int], y: Var) -> list[int]:
        """The values of y that go with the given ones."""
        self._plan(scope, y)
        for level in range(self.length):
            x, value = self.chosen[level], values[level]
            self.positions[x], self.values[x] = position_of(self.network.domains + x, value), value
        self._open(self.length)
        found = []
        while self._advance(self.length):
            found.append(self.values[y])
        return found

    def revise(self, scope: Sequence[int], y: Var) -> cython.bint:
        """REVISE-i: forbid each consistent tuple on a sorted scope that does not extend to y.

        True if there was any. The network may be left `failed`.
        """
        network, chosen, positions = self.network, self.chosen, self.positions
        self._plan(scope, y)
        arity = self.length
        arc = network.arc_between(chosen[0], y) if arity == 1 else -1
        if arc >= 0:
            network.note_revision(arc)
        elif arity == 2:
            network.note_path(chosen[0], y, chosen[1])
        else:
            network.stats.revisions += 1
        if arc < 0:
            network.revising = -1
            network.blame(chosen, arity + 1)
        self._open(0)
        if not self._next_dead_end(0):
            return False
        table = self._table(scope) if arity > 2 else Test()
        while True:
            network.stats.nogoods += 1
            if arity == 0:
                network.wipe_out(y)
            elif arity == 1:
                network.remove_position(chosen[0], positions[chosen[0]])
            elif arity == 2:
                arc = network.connect(chosen[0], chosen[1])
                network.forbid_pair(arc, positions[chosen[0]], positions[chosen[1]])
            else:
                index = self._index(table)
                word = table.forbidden + (index >> 6)
                network.trail.write_word(word, word[0] | bit(index))
                network.trail.write(table.count, table.count[0] + 1)
                for i in range(arity if network.trail.depth == 0 else 0):
                    table.unpublished.append(self.values[chosen[i]])
            if network.failed or not self._next_dead_end(arity - 1):
                return True

    def publish(self) -> None:
        """Add the nogoods recorded outside search to the network, where they bind later stages."""
        network = self.network
        table: Test
        for table in self.tables if network.trail.depth == 0 else ():
            if table.unpublished:
                network.add(as_table(network, table))
                table.unpublished = array("q")

    def _add_test(self, test: Test) -> None:
        self.network.stats.tick(500)
        for i in range(test.arity):
            if not self.sizes[test.scope[i]]:
                return
        for i in range(test.arity):
            self.tests_on[test.scope[i]].append(test)

    def _plan(self, scope: Sequence[int], y: Var) -> None:
        """Give each test that lies within the scope and y to the level that completes it."""
        for level in range(self.length + 1):
            self.level[self.chosen[level]] = 0
        self.length = len(scope)
        if self.length >= self.candidate_rows:
            self.candidate_rows = 2 * self.length + 1
            cells = self.network.allocate(self.candidate_rows * self.row_words)
            self.candidates = cython.cast(Words, cells)
        self.due.clear()
        test: Test
        for level in range(self.length + 1):
            x: Var = scope[level] if level < self.length else y
            self.chosen[level], self.level[x] = x, level + 1
            tests: list[Any] = self.tests_on[x]
            self.network.stats.tick(30 + len(tests))
            for test in tests:
                i = 0
                while i < test.arity and self.level[test.scope[i]]:
                    i += 1
                if i == test.arity:
                    self.due.append(test)
            self.due_starts[level + 1] = len(self.due)

    def _open(self, level: Int) -> cython.int:
        """Start on the values of a level that the relations with the earlier levels allow."""
        network, x = self.network, self.chosen[level]
        domain, candidates = network.domains + x, self.candidates + level * self.row_words
        for w in range(domain.words):
            candidates[w] = domain.bits[w]
        for earlier in range(level):
            arc = network.arc_between(self.chosen[earlier], x)
            if arc >= 0:
                row = supports(network.arcs + arc, self.positions[self.chosen[earlier]])
                for w in range(domain.words):
                    candidates[w] &= row[w]
                network.stats.words += domain.words
        self.positions[x] = -1
        return network.stats.tick(1 + level * domain.words)

    def _advance(self, level: Int) -> cython.bint:
        """Move a level on to its next consistent value. False if there is none."""
        network, x = self.network, self.chosen[level]
        domain, candidates = network.domains + x, self.candidates + level * self.row_words
        first, end = self.due_starts[level], self.due_starts[level + 1]
        while True:
            a = next_bit(candidates, domain.words, self.positions[x])
            if a < 0:
                return False
            self.positions[x], self.values[x] = a, domain.values[a]
            network.stats.tick(1 + end - first)
            for i in range(first, end):
                test: Test = self.due[i]
                if test.checker is not None:
                    if not test.checker.holds_in(self.values):
                        break
                else:
                    network.stats.checks += 1
                    if has_bit(test.forbidden, self._index(test)):
                        break
            else:
                return True

    def _next_dead_end(self, level: Int) -> cython.bint:
        """Go on from an open level to the next tuple that does not extend, depth first."""
        while level >= 0:
            if level == self.length:
                if not self._advance(level):
                    return True
                level -= 1
            elif self._advance(level):
                level += 1
                self._open(level)
            else:
                level -= 1
        return False

    def _index(self, table: Test) -> Int:
        index = 0
        for i in range(table.arity):
            x = table.scope[i]
            index = index * self.sizes[x] + self.ranks[self.rank_starts[x] + self.positions[x]]
        return index

    def _table(self, scope: Sequence[int]) -> Test:
        network, key = self.network, tuple(scope)
        if key not in self.by_scope:
            tuples: int = 1
            for x in scope:
                tuples *= self.sizes[x]
            needed = network.stats.memory + tuples // 8
            network.context.limits.require("memory", needed, "a table of nogoods", "try sac")
            table = Test()
            table.arity, table.unpublished = len(scope), array("q")
            table.count = network.allocate(2 + table.arity + tuples // 64)
            table.scope = table.count + 1
            table.forbidden = cython.cast(Words, table.scope + table.arity)
            for i in range(table.arity):
                table.scope[i] = scope[i]
            self.by_scope[key] = table
            self.tables.append(table)
            self._add_test(table)
        found: Test = self.by_scope[key]
        return found


@cython.cfunc
def as_table(network: Network, table: Test) -> Any:
    variables, labelled = [], False
    for i in range(table.arity):
        variables.append(network.variable(table.scope[i]))
        labelled = labelled or bool(variables[i].domain.labels)
    cells = table.unpublished
    symbols: list[Any] = []
    if labelled:  # a code above the integers must become the number of one of the rows' symbols
        renumbered: dict[int, int] = {}
        first_symbol = Rows.FIRST_SYMBOL
        for i in range(len(cells)):
            network.stats.tick(10)
            code = cells[i]
            if code >= first_symbol:
                if code not in renumbered:
                    renumbered[code] = first_symbol + len(symbols)
                    symbols.append(network.decode(table.scope[i % table.arity], code))
                cells[i] = renumbered[code]
    rows = Rows(table.arity, cells, symbols, starred=False)
    return Table(variables, rows, allowed=False)
