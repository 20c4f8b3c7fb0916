"""What PC-4 and PC-5 share: the allowed pairs of all variables, and a list of deleted ones."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    VALUES,
    Cells,
    Int,
    Network,
    Propagator,
    Value,
    Var,
    Vector,
    Words,
    allows,
    bit,
    has_bit,
    next_bit,
    next_position,
    position_of,
    set_bit,
    words_for,
)

from arcwise import TooLargeError

MOST_VALUES = 2**16 - 1

if not cython.compiled:  # inline in the .pxd

    def short_at(cells: Cells, i: int) -> int: ...


class ByPair(Propagator):
    """Propagates each deleted pair, where PC-2 propagates paths.

    The values of all variables are numbered consecutively, and (p, p) stands for the value p.
    `live` is one matrix over them all, in which a pair stays until its deletion is processed.
    """

    enforces = "path"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 16

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        count: int
        words: int
        first: Cells  # by variable: the number of its first value
        variable: Cells
        position: Cells
        numbers: Cells
        number_starts: Cells
        present: Words
        live: Words
        lost_values: Vector
        lost_pairs: Vector
        p: int
        q: int
        started: bool
        current_value: int

        def partners(self, p: int) -> Words: ...
        def common(self, p: int, q: int, w: int, start: int, end: int) -> int: ...
        def write_short(self, cells: Cells, i: int, value: int) -> None: ...

    def subscribe(self, network: Network) -> None:
        self.network, self.n, self.started = network, network.variable_count, False
        self.lost_values.size = self.lost_values.room = 0
        self.lost_pairs.size = self.lost_pairs.room = 0
        self.current_value = -1
        network.watch_domains(VALUES)
        network.watch_relations(True)

    def next_deletion(self) -> cython.bint:
        """Take a deleted pair off the list and out of `live`, as (`p`, `q`). False if none."""
        while True:
            if self.current_value >= 0:  # a deleted value loses each of its pairs in turn
                self.q = next_bit(self.partners(self.p), self.words, self.q)
                if self.q >= 0:
                    break
                self.current_value = -1
            elif self.lost_values.size:  # values first: their pairs need not be listed one by one
                self.lost_values.size -= 1
                self.current_value = self.lost_values.items[self.lost_values.size]
                self.p, self.q = self.current_value, -1
            elif self.lost_pairs.size:
                self.lost_pairs.size -= 2
                pair = self.lost_pairs.items + self.lost_pairs.size
                self.p, self.q = pair[0], pair[1]
                if has_bit(self.partners(self.p), self.q):
                    break
            else:
                return False
        self.network.stats.tick(self.count)
        word = self.partners(self.p) + (self.q >> 6)
        self.network.trail.write_word(word, word[0] & ~bit(self.q))
        word = self.partners(self.q) + (self.p >> 6)
        self.network.trail.write_word(word, word[0] & ~bit(self.p))
        return True

    def allocate_tables(self) -> None:
        """Call `require`, then allocate."""
        raise NotImplementedError

    def initialise(self, p: Int, q: Int, k: Var) -> cython.bint:
        """Record how the pair extends to k. False if it does not."""
        raise NotImplementedError

    def require(self, name: Any, cells: Any) -> None:
        """Refuse the network unless the subclass's cells fit, beside the matrix."""
        count: int = self.count
        needed = self.network.stats.memory + 8 * cells + count * count // 8
        self.network.context.limits.require("memory", needed, name, "try pc2 or maxrpc")
        if count > MOST_VALUES:
            raise TooLargeError(f"{name} takes at most {MOST_VALUES:,} values in all; try pc2")

    def delete(self, p: Int, q: Int, k: Var) -> cython.bint:
        """Remove a pair or a value that does not extend to k. False after a wipe-out."""
        network, x, y = self.network, self.variable[p], self.variable[q]
        if not (has_bit(self.present, p) and has_bit(self.present, q)):
            return True
        if self.started:
            network.note_path(x, k, y)
        if p == q:
            self._note(p, p)
            network.revising = network.arc_between(x, k)
            removed = network.remove_position(x, self.position[p])
            network.revising = -1 if removed else network.revising
            return removed
        if network.forbid_pair(network.connect(x, y), self.position[p], self.position[q]):
            self._note(p, q)
        return True

    def value_removed(self, x: Var, value: Value) -> None:
        if self.started:
            self._note(self._number(x, value), self._number(x, value))

    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> None:
        if self.started and self._number(x, v) >= 0 and self._number(y, w) >= 0:
            self._note(self._number(x, v), self._number(y, w))

    def abandon(self) -> None:
        self.lost_values.size = self.lost_pairs.size = 0
        self.current_value = -1

    def initialise_all(self) -> cython.bint:
        """Initialise every pair for every third variable. False after a wipe-out.

        It waits for the first run, when cheaper propagators have shrunk the domains.
        """
        self._number_values()
        self.allocate_tables()
        self._copy_relations()
        for gap in range(self.n):  # the values first
            for i in range(self.n - gap):
                for k in range(self.n):
                    if k != i and k != i + gap and not self._initialise_path(i, k, i + gap):
                        return False
        self.started = True
        return True

    def _number_values(self) -> None:
        network, n = self.network, self.n
        self.first, self.number_starts = network.allocate(n + 1), network.allocate(n + 1)
        for x in range(n):
            domain = network.domains + x
            self.first[x + 1] = self.first[x] + (domain.size if domain.capacity else 0)
            self.number_starts[x + 1] = self.number_starts[x] + domain.capacity
        self.count, self.words = self.first[n], words_for(self.first[n])

    def _copy_relations(self) -> None:
        network = self.network
        self.variable, self.position = network.allocate(self.count), network.allocate(self.count)
        self.numbers = network.allocate(self.number_starts[self.n])
        self.present = cython.cast(Words, network.allocate(self.words))
        self.live = cython.cast(Words, network.allocate(self.count * self.words))
        for x in range(self.n):
            a = -1
            for p in range(self.first[x], self.first[x + 1]):
                a = next_position(network.domains + x, a)
                self.variable[p], self.position[p] = x, a
                self.numbers[self.number_starts[x] + a] = p + 1
                set_bit(self.present, p)
                network.stats.tick(p + x)
                for y in range(x):
                    arc = network.arc_between(x, y)
                    if arc >= 0:
                        network.stats.checks += self.first[y + 1] - self.first[y]
                    for q in range(self.first[y], self.first[y + 1]):
                        if arc < 0 or allows(network.arcs + arc, a, self.position[q]):
                            set_bit(self.partners(p), q)
                            set_bit(self.partners(q), p)

    def _initialise_path(self, i: Var, k: Var, j: Var) -> cython.bint:
        first = self.first
        self.network.stats.tick(1)
        if first[i] == first[i + 1] or first[k] == first[k + 1] or first[j] == first[j + 1]:
            return True  # a wide variable has no relations
        self.network.note_path(i, k, j)
        for p in range(first[i], first[i + 1]):
            self.network.stats.tick(4 * (first[j + 1] - first[j]))
            for q in range(p if i == j else first[j], p + 1 if i == j else first[j + 1]):
                allowed = p == q or has_bit(self.partners(p), q)
                if allowed and not self.initialise(p, q, k) and not self.delete(p, q, k):
                    return False
        return True

    def _number(self, x: Var, value: Value) -> Int:
        """-1 for a value that was gone before the start."""
        a = position_of(self.network.domains + x, value)
        return self.numbers[self.number_starts[x] + a] - 1

    def _note(self, p: Int, q: Int) -> cython.int:
        network = self.network
        if p == q:
            network.trail.write_word(self.present + (p >> 6), self.present[p >> 6] & ~bit(p))
            network.append(cython.address(self.lost_values), p)
        else:
            network.append(cython.address(self.lost_pairs), p)
            network.append(cython.address(self.lost_pairs), q)
        return 0
