"""PC-4: every allowed pair of values extends to every third variable (strong path consistency).

Counts, for each pair and each third variable, the values that go with both. Deleting a pair
lowers the counters of the triangles it was in, and a pair goes when a counter reaches zero.
The support lists, O(n^3 d^3) in the paper, are read off the relations here.
Time O(n^3 d^3), space O(n^3 d^2). Han and Lee, 1988.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Var,
    Word,
    has_bit,
    lowest_bit,
)
from cython.cimports.arcwise_plugins.path.counters import PairCounters


@cython.final
@cython.cclass
class PC4(PairCounters):
    """Strong path consistency with a support counter for each pair and third variable."""

    # p, q and r are values of any variables, and the pair (p, p) stands for the value p.

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.started and not self.initialise_all():
            return False
        while self.next_deletion():
            if not self.withdraw(self.p, self.q) or not self.withdraw(self.q, self.p):
                return False
        return True

    @cython.cfunc
    def initialise(self, p: Int, q: Int, k: Var) -> cython.bint:
        """Count the values of k that support the pair. It is deleted if there are none."""
        supports = self.count_supports(p, q, k)
        self.set_counter(p, q, k, supports)
        return supports > 0

    @cython.cfunc
    def withdraw(self, p: Int, q: Int) -> cython.bint:
        """q no longer goes with p, so it supports no pair (p, r). False after a wipe-out."""
        if not has_bit(self.present, p):
            return True
        k = self.variable[q]
        if not self.lose_support(p, p, k):
            return False
        self.network.stats.words += self.words
        for w in range(self.words):
            supported: Word = self.partners(p)[w] & self.partners(q)[w] & self.present[w]
            while supported:  # each r that goes with both p and q
                self.lose_support(p, (w << 6) + lowest_bit(supported), k)
                supported &= supported - 1
        return True

    @cython.cfunc
    @cython.inline
    def lose_support(self, p: Int, r: Int, k: Var) -> cython.bint:
        """The pair goes with its last support in k. False after a wipe-out."""
        return self.decrement_counter(p, r, k) > 0 or self.delete(p, r, k)
