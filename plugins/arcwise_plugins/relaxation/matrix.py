"""All the rows of a relaxation, in exact integers. The solver sees only those that matter."""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import FALSE, TRUE, Int, Literal, Network, Vector
from cython.cimports.libc.math import sqrt

if not cython.compiled:  # declared in the .pxd
    Column: TypeAlias = Any
    Columns: TypeAlias = Any
    Entries: TypeAlias = Any
    Entry: TypeAlias = Any
    Row: TypeAlias = Any
    RowPtr: TypeAlias = Any

MOST_REACH = 2**48
"""A row with larger sums is left out: floats would say nothing useful of it."""
TOLERANCE = cython.declare(cython.double, 1e-5)


class Matrix:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        entries: Vector
        rows: Vector
        row_count: int

        def row(self, number: int) -> RowPtr: ...
        def entry(self, number: int) -> Entries: ...

    def __init__(self, network: Network, given: Any) -> None:
        self.network, self.root_depth = network, network.trail.depth
        self.known: set[int] = set()
        self.column_count = len(given.meanings)
        cells = network.allocate(self.column_count * cython.sizeof(Column) // 8)
        self.columns = cython.cast(Columns, cells)
        for j, (x, op, value) in enumerate(given.meanings):
            column = self.columns + cython.cast(Int, j)
            column.meaning, column.place = Literal(x, op, value), -1
            column.low = column.root_low = max(min(given.lows[j], 2**62), -(2**62))
            column.high = column.root_high = max(min(given.highs[j], 2**62), -(2**62))

    def add(self, form: Any, is_equation: cython.bint) -> cython.bint:
        """The form is at most 0. False if the row is too large, or is there already."""
        network, reach, squares = self.network, abs(form.constant), 0
        network.stats.tick(50 + 15 * len(form.terms))
        for j, a in form.terms.items():
            if not 0 <= j < self.column_count:
                raise ValueError(f"the relaxation has no column {j}")
            column = self.columns + cython.cast(Int, j)
            reach += abs(a) * max(column.root_high, -column.root_low, 1)
            squares += a * a
        key = hash(
            (
                frozenset([(j, 2 * a) for j, a in form.terms.items()]),
                2 * form.constant,
                1 if is_equation else 0,
            )
        )
        if reach > MOST_REACH or not squares or key in self.known:
            return False
        self.known.add(key)
        first = self.entries.size // 2
        for j, a in form.terms.items():
            network.append(cython.address(self.entries), j)
            network.append(cython.address(self.entries), a)
        for _ in range(cython.sizeof(Row) // 8):
            network.append(cython.address(self.rows), 0)
        end = self.entries.size // 2
        row = Row(first, end, -form.constant, is_equation, reach, sqrt(squares), -1, 0)
        self.row(self.row_count)[0] = row
        self.row_count += 1
        return True

    def refresh(self) -> cython.int:
        """Read the columns' bounds from the network."""
        network = self.network
        at_root: cython.bint = network.trail.depth == self.root_depth
        network.stats.tick(self.column_count >> 2)
        for j in range(self.column_count):
            column = self.columns + j
            if column.meaning.x < 0:
                continue
            if column.meaning.op < 0:
                domain = network.domains + column.meaning.x
                column.low, column.high = domain.min, domain.max
            else:
                truth = network.truth(column.meaning)
                column.low, column.high = truth == TRUE, truth != FALSE
            if at_root:
                column.root_low, column.root_high = column.low, column.high
        return 0

    def excess(self, row: RowPtr) -> cython.double:
        """By how much the last solution takes the row over its limit."""
        total: cython.double = -row.limit
        for i in range(row.first, row.end):
            total += self.entry(i).coefficient * self.columns[self.entry(i).column].value
        return total

    def violated(self, first: Int) -> list[Any]:
        """The rows from this one on that the solver lacks, and its solution breaks; worst first."""
        found: list[tuple[float, int]] = []
        for number in range(first, self.row_count):
            row = self.row(number)
            if row.place < 0:
                self.network.stats.tick(1 + ((row.end - row.first) >> 3))
                excess = self.excess(row)
                distance = (max(excess, -excess) if row.is_equation else excess) / row.norm
                if distance > TOLERANCE:
                    found.append((-distance, number))
        self.network.stats.tick(15 * len(found))
        found.sort()
        return [pair[1] for pair in found]

    def terms(self, number: Int) -> dict[Any, Any]:
        row = self.row(number)
        return {self.entry(i).column: self.entry(i).coefficient for i in range(row.first, row.end)}

    def values(self) -> list[Any]:
        return [self.columns[j].value for j in range(self.column_count)]
