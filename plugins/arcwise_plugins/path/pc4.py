"""PC-4: every allowed pair of values extends to every third variable (strong path consistency).

Counts, for each pair and each third variable, the values that go with both. Deleting a pair
lowers the counters of the triangles it was in, and a pair goes when a counter reaches zero.
The support lists, O(n^3 d^3) in the paper, are read off the relations here.
Time O(n^3 d^3), space O(n^3 d^2). Han and Lee, 1988.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Var, Word, count_bits, lowest_bit
from cython.cimports.arcwise_plugins.path.paths import ByPair, short_at


@cython.final
@cython.cclass
class PC4(ByPair):
    """Strong path consistency with a support counter for each pair and third variable."""

    counters: Cells

    @cython.cfunc
    def allocate_tables(self) -> None:
        values: int = self.count
        cells = values * (values + 1) // 2 * self.n // 4 + 1
        self.require("pc4", cells)
        self.counters = self.network.allocate(cells)

    @cython.cfunc
    def initialise(self, p: Int, q: Int, k: Var) -> cython.bint:
        start, end, supports = self.first[k], self.first[k + 1], 0
        for w in range(start >> 6, (end + 63) >> 6):
            supports += count_bits(self.common(p, q, w, start, end))
            self.network.stats.words += 1
        self.write_short(self.counters, self.counter(p, q, k), supports)
        return supports > 0

    @cython.cfunc
    def withdraw(self, p: Int, q: Int) -> cython.bint:
        k = self.variable[q]
        if not self.decrement(p, p, k):
            return False
        self.network.stats.words += self.words
        for w in range(self.words):
            thirds: Word = self.partners(p)[w] & self.partners(q)[w] & self.present[w]
            while thirds:
                self.decrement(p, (w << 6) + lowest_bit(thirds), k)
                thirds &= thirds - 1
        return True

    @cython.cfunc
    def decrement(self, p: Int, r: Int, k: Var) -> cython.bint:
        counter = self.counter(p, r, k)
        left = short_at(self.counters, counter) - 1
        self.write_short(self.counters, counter, left)
        return left > 0 or self.delete(p, r, k)

    @cython.cfunc
    @cython.exceptval(check=False)
    def counter(self, p: Int, q: Int, k: Var) -> Int:
        low, high = min(p, q), max(p, q)
        return ((high * (high + 1) >> 1) + low) * self.n + k
