"""Compact-Table while many rows are valid, then tabular reduction on rows packed into words.

A packed row has one bit for each of its values, so one AND tests it against all the domains and
one OR collects its supports. That needs the columns to have at most 64 codes between them.
Time O(t + r) for t valid rows and arity r.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Vector,
    Word,
    Words,
    bit,
    count_bits,
    flag,
    lowest_bit,
)
from cython.cimports.arcwise_plugins.constraints.tables._compact import CompactTable, reserve
from cython.cimports.arcwise_plugins.constraints.tables._sieve import Sieve, sieve_for

from arcwise_plugins.arc.vectors import vector_bits

FEW = {512: 2048, 256: 512, 128: 256}
"""By the bits of a vector: with more valid rows than this, masks are quicker."""


def has_sieve(bits: int) -> bool:
    return bool(sieve_for(bits) != cython.NULL)


@cython.final
@cython.cclass
class PackedTable(CompactTable):
    cites = local = True
    signatures: Words  # by row; NULL if rows do not fit in a word
    stars: Word
    rows: Vector  # versions of the valid rows, packed, as a stack
    first: Int  # where the current version begins
    count: Int  # how many rows it has; 0 until they are few
    packed_epoch: Int
    sieve: Sieve
    few: Int  # rows are packed once this many are left

    def __init__(
        self, variables: Sequence[int], encoding: Any, few: int = 128, vectors: str = "widest"
    ) -> None:
        CompactTable.__init__(self, variables, encoding)
        bits = vector_bits(vectors, has_sieve)
        self.sieve, self.few = sieve_for(bits), min(few, FEW[bits])

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        CompactTable.subscribe(self, network)
        loose: cython.bint = False  # under a learner, a wide domain keeps values that have no row
        for j in range(self.arity if network.journal is not None else 0):
            loose |= network.is_wide(self.columns[j].x)
        if self.encoding.code_count <= 64 and not loose:
            self.signatures = self.encoding.signatures()
            for j in range(self.arity):
                self.stars |= bit(self.columns[j].first + self.columns[j].count)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.count:
            return self.reduce(network)
        if not CompactTable.propagate(self, network):
            return False
        if self.signatures and self.limit <= self.few and self.count_rows() <= self.few:
            self.pack(network)
        return True

    @cython.cfunc
    def pack(self, network: Network) -> None:
        reserve(network, cython.address(self.rows), self.count_rows())
        valid, rows, count = self.valid(), cython.cast(Words, self.rows.items), 0
        for k in range(self.limit):
            left: Word = valid[2 * k + 1]
            while left:
                rows[count] = self.signatures[64 * valid[2 * k] + lowest_bit(left)]
                count += 1
                left &= left - 1
        network.trail.write(cython.address(self.count), count)
        self.first, self.packed_epoch = 0, network.trail.epoch

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reduce(self, network: Network) -> cython.bint:
        columns, trail, count = self.columns, network.trail, self.count
        allowed: Word = self.stars
        for j in range(self.arity):
            if columns[j].count:
                allowed |= self.present(network, columns + j)[0] << columns[j].first
        # Backtracking will want the old version back, unless it was made at this level.
        first = self.first if self.packed_epoch == trail.epoch else self.first + count
        reserve(network, cython.address(self.rows), first + count + 8)
        old = cython.cast(Words, self.rows.items + self.first)
        new = cython.cast(Words, self.rows.items + first)
        network.stats.tick(count)
        supported: Word = 0
        kept: Int = self.sieve(old, count, allowed, new, cython.address(supported))
        if kept == count or kept == 0:
            return kept > 0
        trail.write(cython.address(self.count), kept)
        if first != self.first:
            trail.write(cython.address(self.first), first)
            self.packed_epoch = trail.epoch
        open_count: Int = 0
        for j in range(self.arity):
            column = columns + j
            codes: Word = supported >> column.first
            if not codes & bit(column.count):
                self.codes[0] = codes & (bit(column.count) - 1)
                if count_bits(self.codes[0]) != network.domains[column.x].size:
                    self.keep_codes(network, column)
            open_count += cython.cast(Int, flag(network.domains[column.x].size > 1))
        if open_count <= 1:
            network.entail()
        return True
