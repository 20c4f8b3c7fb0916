"""PC-5: every allowed pair of values extends to every third variable (strong path consistency).

AC-6 for paths. Each pair (p, r) keeps one support q in each third variable, the smallest, and is
on the lists of (p, q) and (r, q). When either goes, the pair looks for its next support, beyond q.
Time O(n^3 d^3), space O(n^3 d^2). Singh, 1995.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, Var, Word, has_bit, lowest_bit
from cython.cimports.arcwise_plugins.path.by_pair import ByPair, short_at


@cython.final
@cython.cclass
class PC5(ByPair):
    """Strong path consistency with one support for each pair and third variable."""

    # The list of (p, q) holds each r such that q supports (p, r). A link is r + 1; 0 is the end.
    heads: Cells
    links: Cells  # for each p, r and third variable: the next on its list, then the previous

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.started and not self.initialise_all():
            return False
        while self.next_deletion():
            if not self.withdraw(self.p, self.q) or not self.withdraw(self.q, self.p):
                return False
        return True

    @cython.cfunc
    def allocate_tables(self) -> None:
        values: int = self.count
        heads, links = values * values // 4 + 1, values * values * self.n // 2 + 1
        self.require("pc5", heads + links)
        self.heads, self.links = self.network.allocate(heads), self.network.allocate(links)

    @cython.cfunc
    def initialise(self, p: Int, q: Int, k: Var) -> cython.bint:
        return self.find_support(p, q, k, self.first[k])

    @cython.cfunc
    def withdraw(self, p: Int, q: Int) -> cython.bint:
        """q no longer goes with p, so it supports no pair (p, r). False after a wipe-out."""
        if not has_bit(self.present, p):
            return True
        k, link = self.variable[q], short_at(self.heads, p * self.count + q)
        while link:
            r = link - 1
            link = short_at(self.links, self.node(p, r, k))
            if has_bit(self.present, r) and (r == p or has_bit(self.partners(p), r)):
                self.unlink(p, r, q)
                if r != p:
                    self.unlink(r, p, q)
                if not self.find_support(p, r, k, q + 1) and not self.delete(p, r, k):
                    return False
        return True

    @cython.cfunc
    def find_support(self, p: Int, r: Int, k: Var, start: Int) -> cython.bint:
        """List the pair under its first support in k from `start` on. False if there is none."""
        end = self.first[k + 1]
        for w in range(start >> 6, (end + 63) >> 6):
            self.network.stats.words += 1
            supports: Word = self.common(p, r, w, start, end) & self.present[w]
            if supports:
                q = (w << 6) + lowest_bit(supports)
                self.link(p, r, q)
                if r != p:
                    self.link(r, p, q)
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def link(self, p: Int, r: Int, q: Int) -> cython.int:
        k, head = self.variable[q], p * self.count + q
        following = short_at(self.heads, head)
        if following:
            self.write_short(self.links, self.node(p, following - 1, k) + 1, r + 1)
        self.write_short(self.links, self.node(p, r, k), following)
        self.write_short(self.links, self.node(p, r, k) + 1, 0)
        self.write_short(self.heads, head, r + 1)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def unlink(self, p: Int, r: Int, q: Int) -> cython.int:
        k = self.variable[q]
        following = short_at(self.links, self.node(p, r, k))
        previous = short_at(self.links, self.node(p, r, k) + 1)
        if following:
            self.write_short(self.links, self.node(p, following - 1, k) + 1, previous)
        if previous:
            self.write_short(self.links, self.node(p, previous - 1, k), following)
        else:
            self.write_short(self.heads, p * self.count + q, following)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def node(self, p: Int, r: Int, k: Var) -> Int:
        return 2 * ((p * self.n + k) * self.count + r)
