"""Orders that ask what forward checking would leave after x = v.

`min-conflicts` adds up the values that the other variables would lose (Frost and Dechter,
1995). A value's promise multiplies the numbers that they would keep, and so bounds its
solutions; a variable's promise is the sum over its values (Geelen, 1992).
"""

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Checker,
    Int,
    Network,
    Position,
    SparseSet,
    Var,
    Words,
    clear_bit,
    count_bits,
    first_position,
    next_bit,
    next_position,
    supports,
)
from cython.cimports.arcwise_plugins.ordering.scored import Scored
from cython.cimports.arcwise_plugins.ordering.values import ScoredValues
from cython.cimports.libc.math import INFINITY, exp, log


@cython.final
@cython.cclass
class LookAhead:
    """Forward checks one value on copies of the domains."""

    network: Network
    copies: Words
    first_word: Cells  # by variable
    copied: Cells  # by variable: whether it is among the touched
    touched: Cells
    touched_count: Int
    lost: Int  # the values that the last trial removed; a broken constraint counts as one
    log_share: cython.double  # the logarithm of the share of the search space that it left

    def __init__(self, network: Network) -> None:
        n = network.variable_count
        self.network, self.first_word = network, network.allocate(n + 1)
        for x in range(n):
            self.first_word[x + 1] = self.first_word[x] + network.domains[x].words
        self.copies = cython.cast(Words, network.allocate(self.first_word[n]))
        self.copied, self.touched = network.allocate(n), network.allocate(n)

    @cython.cfunc
    def trial(self, x: Var, a: Position) -> None:
        network, domain = self.network, self.network.domains + x
        self.lost, self.log_share = 0, 0.0
        for i in range(domain.degree):
            arc = network.arcs + domain.arcs[i]
            kept = self.copy_of(arc.target)
            network.stats.words += arc.words
            for w in range(arc.words):
                kept[w] &= supports(arc, a)[w]
        for number in network.constraint_numbers(x):
            self.filter_last(network.checker(number), x, a)
        network.stats.tick(10 * self.touched_count)
        while self.touched_count:
            self.touched_count -= 1
            y = self.touched[self.touched_count]
            left: Int = 0
            for w in range(self.first_word[y], self.first_word[y + 1]):
                left += count_bits(self.copies[w])
            self.copied[y] = False
            if left < network.domains[y].size:
                self.lost += network.domains[y].size - left
                self.log_share += log(left) - log(network.domains[y].size)

    @cython.cfunc
    def filter_last(self, checker: Checker, x: Var, a: Position) -> None:
        """A constraint has a say once at most one of its other variables is open."""
        domains = self.network.domains
        last: Int = -1
        self.network.stats.tick(checker.arity)
        for i in range(checker.arity):
            y = checker.scope[i]
            checker.values[i] = domains[x].values[a] if y == x else domains[y].min
            if y != x and domains[y].size > 1:
                if last >= 0 or domains[y].bits == cython.NULL:
                    return
                last = i
        if last < 0:
            if not checker.holds():
                self.lost, self.log_share = self.lost + 1, -INFINITY
            return
        kept, domain = self.copy_of(checker.scope[last]), domains + checker.scope[last]
        b = next_bit(kept, domain.words, -1)
        while b >= 0:
            checker.values[last] = domain.values[b]
            if not checker.holds():
                clear_bit(kept, b)
            b = next_bit(kept, domain.words, b)

    @cython.cfunc
    @cython.exceptval(check=False)
    def copy_of(self, y: Var) -> Words:
        copy = self.copies + self.first_word[y]
        if not self.copied[y]:
            self.copied[y], self.touched[self.touched_count] = True, y
            self.touched_count += 1
            for w in range(self.network.domains[y].words):
                copy[w] = self.network.domains[y].bits[w]
        return copy


@cython.cfunc
@cython.exceptval(check=False)
def rounded(logarithm: cython.double) -> cython.double:
    """Drops the last bits, so that equal products tie in whatever order they were taken."""
    return (logarithm + 1e7) - 1e7


@cython.cclass
class LeastConstraining(ScoredValues):
    """The value that removes the fewest values from the future variables."""

    ahead: LookAhead

    @cython.ccall
    def setup(self, network: Network) -> None:
        self.ahead = LookAhead(network)
        ScoredValues.setup(self, network)

    @cython.cfunc
    def score(self, x: Var, a: Position) -> cython.double:
        self.ahead.trial(x, a)
        return self.ahead.lost


@cython.cclass
class MostPromisingValue(LeastConstraining):
    """The value with the greatest product of the supports left in each future variable."""

    @cython.cfunc
    def score(self, x: Var, a: Position) -> cython.double:
        self.ahead.trial(x, a)
        return -rounded(self.ahead.log_share)


@cython.cclass
class LeastPromisingVariable(Scored):
    """The variable whose values' promises have the least sum."""

    ahead: LookAhead

    @cython.ccall
    def setup(self, network: Network) -> None:
        self.ahead = LookAhead(network)
        Scored.setup(self, network)

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        """The logarithm of the promise, as a share of the search space: products overflow."""
        domain = self.network.domains + x
        if domain.bits == cython.NULL:
            return 0.0
        total: cython.double = -INFINITY
        a = first_position(domain)
        while a >= 0:
            self.ahead.trial(x, a)
            low, high = min(total, self.ahead.log_share), max(total, self.ahead.log_share)
            total = high if low == -INFINITY else high + log(1 + exp(low - high))
            a = next_position(domain, a)
        return rounded(total - log(domain.size))
