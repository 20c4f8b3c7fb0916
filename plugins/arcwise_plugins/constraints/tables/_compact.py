"""Compact-Table: the valid rows are a reversible sparse bitset, and each value has a mask of rows.

Removed values clear their rows; a value stays while its mask meets the valid rows. Time
O(r d t / 64) for arity r and t rows. Demeulenaere et al., 2016; stars and conflicts are from
Verhaeghe, Lecoutre and Schaus, 2017; copying the words that are left is from Ingmar and
Schulte, 2018.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Vector,
    VectorPtr,
    Word,
    Words,
    bit,
    count_bits,
    flag,
    lowest_bit,
    next_bit,
)
from cython.cimports.arcwise_plugins.constraints.tables.encoding import ColumnPtr, TableFilter

if not cython.compiled:  # inline in the .pxd

    def reserve(network: Network, stack: VectorPtr, cells: int) -> int: ...


FEW_WORDS = cython.declare(Int, 6)  # reading them all is quicker than testing when to stop


class ValidRows(TableFilter):
    priority = 6

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        versions: Vector

        def valid(self) -> Words: ...
        def mask(self, column: ColumnPtr, code: int) -> Words: ...
        def count_rows(self) -> int: ...

    def subscribe(self, network: Network) -> None:
        TableFilter.subscribe(self, network)
        self.words, self.masks = self.encoding.words, self.encoding.supports()
        self.versions.items, self.versions.room = network.allocate(4 * self.words), 4 * self.words
        self.start, self.limit, self.epoch = 0, self.words, 0
        self.chosen = network.allocate(self.encoding.code_count)
        valid = self.valid()
        for w in range(self.words):
            full = w < self.encoding.rows >> 6
            valid[2 * w] = w
            valid[2 * w + 1] = ~cython.cast(Word, 0) if full else bit(self.encoding.rows) - 1

    def update(self, network: Network, j: Int) -> cython.bint:
        """Drop the rows that column j no longer allows. True if there were any."""
        column = self.columns + j
        present = self.present(network, column)
        gone: Int = 0
        left: Int = 0
        for w in range(column.words):
            gone += count_bits(column.live[w] & ~present[w])
            left += count_bits(present[w])
        by_removed: cython.bint = gone <= left  # whichever takes fewer masks
        count: Int = 0
        for w in range(column.words):
            codes: Word = column.live[w] & ~present[w] if by_removed else present[w]
            while codes:
                self.chosen[count] = (column.first + (w << 6) + lowest_bit(codes)) * self.words
                codes &= codes - 1
                count += 1
        if not by_removed and self.encoding.starred[j]:
            self.chosen[count] = (column.first + column.count) * self.words
            count += 1
        self.set_live(network, column, present)
        return gone > 0 and self.intersect(network, count, by_removed)

    def intersect(self, network: Network, count: Int, complement: cython.bint) -> cython.bint:
        """With the union of the chosen masks, or its complement. True if a row went."""
        trail, limit, start = network.trail, self.limit, self.start
        network.stats.tick(limit * count)
        if limit == 1:
            trail.save(self.versions.items + start + 1)
        elif self.epoch != trail.epoch:  # backtracking will want this version back
            start += 2 * limit
            reserve(network, cython.address(self.versions), start + 2 * limit)
        old, new = self.valid(), cython.cast(Words, self.versions.items + start)
        chosen, kept = self.chosen, 0
        flip: Word = ~cython.cast(Word, 0) if complement else 0
        lost: Word = 0
        for k in range(limit):
            w, word = old[2 * k], old[2 * k + 1]
            masks = self.masks + w
            union: Word = 0
            for i in range(count):
                union |= masks[chosen[i]]
            lost |= word & ~(union ^ flip)
            word &= union ^ flip
            new[2 * kept], new[2 * kept + 1] = w, word
            kept += cython.cast(Int, flag(word))
        if lost and start != self.start:
            trail.write(cython.address(self.start), start)
            self.epoch = trail.epoch
        if kept != limit:
            trail.write(cython.address(self.limit), kept)
        return lost != 0


class CompactTable(ValidRows):
    cites = local = True
    idempotent = True

    def subscribe(self, network: Network) -> None:
        ValidRows.subscribe(self, network)
        self.residues = network.allocate(self.encoding.code_count if self.words > FEW_WORDS else 0)

    def propagate(self, network: Network) -> cython.bint:
        columns, domains = self.columns, network.domains
        first_run = columns[0].size < 0
        shrinkers, shrinker, open_count = 2 if first_run else 0, -1, 0
        for j in range(self.arity):
            if domains[columns[j].x].size != columns[j].size and self.update(network, j):
                if not self.limit:
                    return False
                shrinkers, shrinker = shrinkers + 1, j
        if not shrinkers or not self.limit:
            return self.limit > 0
        for j in range(self.arity):
            # Such a domain holds values that have no row, on which a bound may land.
            loose = domains[columns[j].x].bits == cython.NULL and self.keeps_bounds_only(network)
            due = columns[j].size > 1 and (shrinkers > 1 or j != shrinker or loose)
            if due and not self.filter(network, j):
                return False
            open_count += (2 if loose else 1) if columns[j].size > 1 else 0
        if open_count <= 1:
            network.entail()
        return True

    def filter(self, network: Network, j: Int) -> cython.bint:
        column = self.columns + j
        if self.encoding.starred[j] and is_supported(self, column, column.count):
            return True
        network.stats.tick(column.size)
        size: Int = 0
        for w in range(column.words):
            supported: Word = 0
            left: Word = column.live[w]
            while left:
                place = lowest_bit(left)
                supported |= is_supported(self, column, (w << 6) + place) << place
                left &= left - 1
            self.codes[w] = supported
            size += count_bits(supported)
        return size == column.size or self.keep_codes(network, column)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_supported(table: CompactTable, column: ColumnPtr, code: Int) -> Word:
    mask, valid, limit = table.mask(column, code), table.valid(), table.limit
    if limit <= FEW_WORDS:
        common: Word = 0
        for k in range(limit):
            common |= mask[valid[2 * k]] & valid[2 * k + 1]
        return flag(common)
    residue = table.residues + column.first + code
    if residue[0] < limit and mask[valid[2 * residue[0]]] & valid[2 * residue[0] + 1]:
        return 1
    for k in range(limit):
        if mask[valid[2 * k]] & valid[2 * k + 1]:
            residue[0] = k
            return 1
    return 0


@cython.final
@cython.cclass
class CompactConflicts(ValidRows):
    """A value goes when every tuple that it is in is a conflict. No row is starred or repeated."""

    local = True

    @cython.ccall
    @cython.cdivision(True)
    def propagate(self, network: Network) -> cython.bint:
        columns, tuples, largest = self.columns, 1.0, 1
        for j in range(self.arity):
            size = network.domains[columns[j].x].size
            tuples, largest = tuples * size, max(largest, size)
        if tuples > 1.5 * largest * 64 * self.limit and self.limit:
            return True  # too few conflicts to matter yet
        for j in range(self.arity):
            if network.domains[columns[j].x].size != columns[j].size:
                self.update(network, j)
        if not self.limit:
            network.entail()
            return True
        conflicts = self.count_rows()
        for j in range(self.arity):
            column = columns + j
            if tuples / column.size > conflicts + 0.5:
                continue
            needed = cython.cast(Int, tuples / column.size + 0.5)
            network.stats.tick(column.size * self.limit)
            code = next_bit(column.live, column.words, -1)
            while code >= 0:
                doomed = self.count_valid(self.mask(column, code)) == needed
                if doomed and not network.remove(column.x, column.values[code]):
                    return False
                code = next_bit(column.live, column.words, code)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def count_valid(self, mask: Words) -> Int:
        valid = self.valid()
        count: Int = 0
        for k in range(self.limit):
            count += count_bits(mask[valid[2 * k]] & valid[2 * k + 1])
        return count
