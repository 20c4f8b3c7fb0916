"""Compact-Table: the valid rows are a reversible sparse bitset, and each value has a mask of rows.

Removed values clear their rows; a value stays while its mask meets the valid rows. Time
O(r d t / 64) for arity r and t rows. Demeulenaere et al., 2016; stars and conflicts are from
Verhaeghe, Lecoutre and Schaus, 2017.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, Word, Words, bit, count_bits
from cython.cimports.arcwise_plugins.constraints.tables._columns import (
    ColumnPtr,
    TableFilter,
    set_aside,
)


@cython.cclass
class ValidRows(TableFilter):
    priority = 6

    words: Int
    masks: Words
    valid: Words
    occupied: Cells  # the first `limit[0]` are the words of `valid` that are not empty
    limit: Cells
    gathered: Words

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        TableFilter.subscribe(self, network)
        self.words, self.masks = self.encoding.words, self.encoding.supports()
        self.limit = network.allocate(3 * self.words + 1)
        self.occupied, self.limit[0] = self.limit + 1, self.words
        self.valid = cython.cast(Words, self.occupied + self.words)
        self.gathered = self.valid + self.words
        for w in range(self.words):
            self.occupied[w] = w
            full = w < self.encoding.rows >> 6
            self.valid[w] = ~cython.cast(Word, 0) if full else bit(self.encoding.rows) - 1

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def mask(self, column: ColumnPtr, code: Int) -> Words:
        row: Int = column.first + code
        return self.masks + row * self.words

    @cython.cfunc
    @cython.final
    @cython.exceptval(-1, check=False)
    def update(self, network: Network, j: Int) -> cython.bint:
        """Drop the rows that column j no longer allows. True if there were any."""
        column = self.columns + j
        gone = self.catch_up(network, column)
        if not gone:
            return False
        occupied, gathered, limit = self.occupied, self.gathered, self.limit[0]
        by_removed = gone <= column.live  # whichever takes fewer masks
        start: Int = column.live if by_removed else 0
        end: Int = column.live + gone if by_removed else column.live
        network.stats.tick(limit * (end - start))
        if end - start == 1 and (by_removed or not self.encoding.starred[j]):
            gathered = self.mask(column, column.listed[start].code)
        else:
            stars = self.mask(column, column.count)
            for k in range(limit):
                gathered[occupied[k]] = 0 if by_removed else stars[occupied[k]]
            for i in range(start, end):
                mask = self.mask(column, column.listed[i].code)
                for k in range(limit):
                    gathered[occupied[k]] |= mask[occupied[k]]
        flip: Word = ~cython.cast(Word, 0) if by_removed else 0
        shrunk = False
        for k in range(limit - 1, -1, -1):
            w = occupied[k]
            word = self.valid[w] & (gathered[w] ^ flip)
            if word != self.valid[w]:
                network.trail.write_word(self.valid + w, word)
                shrunk = True
                if not word:
                    limit -= 1
                    occupied[k], occupied[limit] = occupied[limit], w
        if limit != self.limit[0]:
            network.trail.write(self.limit, limit)
        return shrunk


@cython.final
@cython.cclass
class CompactTable(ValidRows):
    idempotent = True

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        columns, domains = self.columns, network.domains
        first_run = columns[0].size < 0
        shrinkers, shrinker, open_count = 2 if first_run else 0, -1, 0
        for j in range(self.arity):
            if domains[columns[j].x].size != columns[j].size and self.update(network, j):
                if not self.limit[0]:
                    return False
                shrinkers, shrinker = shrinkers + 1, j
        if not shrinkers or not self.limit[0]:
            return self.limit[0] > 0
        for j in range(self.arity):
            due = columns[j].size > 1 and (shrinkers > 1 or j != shrinker)
            if due and not self.filter(network, j):
                return False
            open_count += 1 if columns[j].size > 1 else 0
        if open_count <= 1:
            network.entail()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self, network: Network, j: Int) -> cython.bint:
        column = self.columns + j
        if self.encoding.starred[j] and self.is_supported(column, column.count, column.count):
            return True
        live = column.live
        network.stats.tick(live)
        for i in range(live - 1, -1, -1):
            if not self.is_supported(column, i, column.listed[i].code):
                live -= 1
                set_aside(column, i, live)
        return live == column.size or self.keep_first(network, column, live)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_supported(self, column: ColumnPtr, i: Int, code: Int) -> cython.bint:
        mask, valid, w = self.mask(column, code), self.valid, column.listed[i].residue
        if mask[w] & valid[w]:
            return True
        for k in range(self.limit[0]):
            w = self.occupied[k]
            if mask[w] & valid[w]:
                column.listed[i].residue = w
                return True
        return False


@cython.final
@cython.cclass
class CompactConflicts(ValidRows):
    """A value goes when every tuple that it is in is a conflict. No row is starred or repeated."""

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        columns, tuples, largest = self.columns, 1.0, 1
        for j in range(self.arity):
            size = network.domains[columns[j].x].size
            tuples, largest = tuples * size, max(largest, size)
        if tuples > 1.5 * largest * 64 * self.limit[0] and self.limit[0]:
            return True  # too few conflicts to matter yet
        for j in range(self.arity):
            if network.domains[columns[j].x].size != columns[j].size:
                self.update(network, j)
        if not self.limit[0]:
            network.entail()
            return True
        conflicts = self.count_valid(self.valid)
        for j in range(self.arity):
            column = columns + j
            if tuples / column.size > conflicts + 0.5:
                continue
            needed = cython.cast(Int, tuples / column.size + 0.5)
            network.stats.tick(column.live * self.limit[0])
            for i in range(column.live):
                code = column.listed[i].code
                doomed = self.count_valid(self.mask(column, code)) == needed
                if doomed and not network.remove(column.x, column.values[code]):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_valid(self, mask: Words) -> Int:
        count: Int = 0
        for k in range(self.limit[0]):
            count += count_bits(mask[self.occupied[k]] & self.valid[self.occupied[k]])
        return count
