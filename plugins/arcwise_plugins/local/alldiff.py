"""The conflicts of all-different over `x + c` terms: the pairs of terms that are equal.

The terms are chained by value in a hash table, so a count costs O(1) plus the conflicts it
finds, and memory is O(n) however wide the domains are. Where values are scarce, as in a
permutation, it also keeps the unused ones, which random sampling would hardly ever hit.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Meter, Network, Value, Word, highest_bit
from cython.cimports.arcwise_plugins.local.counter import Counter

from arcwise_plugins.local.forms import as_offset

END = cython.declare(Int, -1)
UNASSIGNED = cython.declare(Int, -2)


@cython.final
@cython.cclass
class AllDifferentCounter(Counter):
    """Counts the equal pairs of an all-different over `x + c` terms."""

    stats: Meter
    excepting: set[int]
    variable_count: Int
    term_count: Int  # the constants come after the variables
    pairs: Int
    offsets: Cells  # by place
    taken: Cells  # by place: the term's value
    following: Cells  # by place: the next in its chain, END or UNASSIGNED
    chains: Cells
    chain_bits: Int
    low: Value
    span: Int
    unused: Cells  # where values are scarce, those that no term has, less `low`; else NULL
    unused_at: Cells
    unused_count: Int

    @staticmethod
    def accepts(constraint: Any) -> bool:
        variables = 0
        for term in constraint.terms:
            form = as_offset(term)
            if form is None:
                return False
            if form[0] is not None:
                variables += 1
        return variables == len(constraint.scope)

    def __init__(self, constraint: Any, network: Network) -> None:
        self.stats, self.variable_count = network.stats, len(constraint.scope)
        self.excepting = {network.encode(value) for value in constraint.excepting}
        self.term_count = n = len(constraint.terms)
        self.offsets, self.taken = network.allocate(n), network.allocate(n)
        self.following = network.allocate(n)
        place, constant = 0, self.variable_count
        lows, highs = [], []
        for term in constraint.terms:
            network.stats.tick(200)
            form: Any = as_offset(term)
            if form[0] is None:
                self.offsets[constant] = network.encode(form[1])
                lows.append(self.offsets[constant])
                highs.append(self.offsets[constant])
                constant += 1
            else:
                self.offsets[place], domain = form[1], network.domains + network.number(form[0])
                lows.append(domain.min + self.offsets[place])
                highs.append(domain.max + self.offsets[place])
                place += 1
        self.low, self.chain_bits = min(lows), highest_bit(self.term_count) + 2
        self.span = max(highs) - self.low + 1
        self.chains = network.allocate(cython.cast(Int, 1) << self.chain_bits)
        if self.span <= self.term_count + self.term_count // 2:
            self.unused, self.unused_at = network.allocate(self.span), network.allocate(self.span)
        self.clear()

    @cython.ccall
    def clear(self) -> None:
        self.pairs, self.unused_count = 0, 0 if self.unused == cython.NULL else self.span
        for i in range(self.unused_count):
            self.unused[i] = self.unused_at[i] = i
        for i in range(cython.cast(Int, 1) << self.chain_bits):
            self.chains[i] = END
        for place in range(self.term_count):
            self.following[place] = UNASSIGNED
        for place in range(self.variable_count, self.term_count):
            self.assign(place, 0)

    @cython.ccall
    def count_if(self, place: Int, value: Value) -> Int:
        self.require(place, value)
        count = self.pairs + self.equals(place, value + self.offsets[place])
        if self.following[place] != UNASSIGNED:
            count -= self.equals(place, self.taken[place])
        return count

    @cython.ccall
    def assign(self, place: Int, value: Value) -> None:
        self.pairs = self.count_if(place, value)
        if self.following[place] != UNASSIGNED:
            link = self.chain_of(self.taken[place])
            while link[0] != place:
                link = self.following + link[0]
            link[0] = self.following[place]
            self.note_use(self.taken[place])
        self.taken[place] = value + self.offsets[place]
        link = self.chain_of(self.taken[place])
        self.following[place], link[0] = link[0], place
        self.note_use(self.taken[place])

    @cython.ccall
    def culprits(self, place: Int) -> Sequence[int] | None:
        found: list[int] = []
        self.require_place(place)
        if self.following[place] != UNASSIGNED and self.equals(place, self.taken[place]):
            other: Int = self.chain_of(self.taken[place])[0]
            while other != END:
                if self.taken[other] == self.taken[place] and other < self.variable_count:
                    found.append(other)
                other = self.following[other]
        return found

    @cython.ccall
    def suggest(self, place: Int) -> Any:
        self.require_place(place)
        if self.unused_count == 0:
            return None
        return self.low + self.unused[self.stats.draw(self.unused_count)] - self.offsets[place]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def require_place(self, place: Int) -> cython.int:
        if not 0 <= place < self.term_count:
            raise IndexError(f"the constraint has no place {place}")
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def require(self, place: Int, value: Value) -> cython.int:
        self.require_place(place)
        least = self.low - self.offsets[place]
        if not least <= value < least + self.span:
            raise ValueError(f"the variable at place {place} cannot be {value}")
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equals(self, place: Int, value: Value) -> Int:
        """How many terms, other than the one at `place`, conflict with a value."""
        count: Int = 0
        other: Int = self.chain_of(value)[0]
        while other != END:
            if other != place and self.taken[other] == value:
                count += 1
            other = self.following[other]
        self.stats.tick(count)
        return 0 if count and self.excepting and value in self.excepting else count

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.overflowcheck(False)
    def chain_of(self, value: Value) -> Cells:
        if self.span >> self.chain_bits == 0:  # each value has a chain to itself
            return self.chains + (value - self.low)
        mixed: Word = cython.cast(Word, value) * cython.cast(Word, 0x9E3779B97F4A7C15)
        return self.chains + (mixed >> (64 - self.chain_bits))

    @cython.cfunc
    def note_use(self, value: Value) -> None:
        """Move a value across the border between the unused values and the used ones."""
        if self.unused == cython.NULL:
            return
        item, border = value - self.low, self.unused_count
        was_unused = self.unused_at[item] < border
        if was_unused == (self.chain_of(value)[0] == END):
            return
        self.unused_count += -1 if was_unused else 1
        border = min(border, self.unused_count)
        moved, at = self.unused[border], self.unused_at[item]
        self.unused[at], self.unused_at[moved] = moved, at
        self.unused[border], self.unused_at[item] = item, border
