"""From floats to a proof: round the multipliers, add the rows up exactly, and prune by that sum.

Any multipliers give a true inequality, so a wrong float can only make it weak. With the duals of
an optimum, its bounds reasoning is the objective's bound and reduced-cost fixing; with a ray, it
is a failure. Neumaier and Shcherbina, 2004.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    FALSE,
    TRUE,
    Cells,
    Int,
    Literal,
    Past,
    Value,
    Vector,
)
from cython.cimports.arcwise_plugins.relaxation.matrix import (
    Entries,
    Matrix,
)
from cython.cimports.libc.math import fabs, isfinite, llround

if not cython.compiled:  # declared in the .pxd
    Sum: TypeAlias = Any
    SumPtr: TypeAlias = Any

MOST_REACH = cython.declare(cython.double, 2.0**59)  # so that all stays within 64 bits
MOST_SCALE = cython.declare(cython.double, 2.0**40)
NEGLIGIBLE = cython.declare(cython.double, 1e-7)


class ImpliedSums:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        cells: Vector
        touched: Vector
        used: int

        def _sum(self, start: int) -> SumPtr: ...

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, self.network, self.latest = matrix, matrix.network, -1

    @cython.cdivision(True)
    def derive(self, rows: Cells, multipliers: list[Any]) -> cython.bint:
        """Make the sum of the rows, by their multipliers, the latest one. HiGHS negates them."""
        matrix = self.matrix
        reach: cython.double = 0
        for i in range(len(multipliers)):
            reach += fabs(multipliers[i]) * matrix.row(rows[i]).reach
        if not isfinite(reach) or reach == 0:
            return False
        scale: cython.double = min(MOST_REACH / reach, MOST_SCALE)
        limit: Int = 0
        self.touched.size = 0
        for i in range(len(multipliers)):
            row, multiplier = matrix.row(rows[i]), cython.cast(cython.double, multipliers[i])
            factor: Int = llround(-scale * multiplier)
            if factor > 0 or (factor and row.is_equation):
                self.network.stats.tick(1 + ((row.end - row.first) >> 2))
                limit += factor * row.limit
                for k in range(row.first, row.end):
                    entry = matrix.entry(k)
                    if not matrix.columns[entry.column].coefficient:
                        self.network.append(cython.address(self.touched), entry.column)
                    matrix.columns[entry.column].coefficient += factor * entry.coefficient
        self._store(limit, llround(scale * NEGLIGIBLE))
        return True

    def _store(self, limit: Int, negligible: Int) -> cython.int:
        """A term that cannot move, or hardly matters, is taken at its least."""
        network, cells = self.network, cython.address(self.cells)
        start: Int = 0 if network.trail.depth == self.matrix.root_depth else self.used
        cells.size = start
        network.append(cells, 0)
        network.append(cells, 0)
        for i in range(self.touched.size):
            column = self.matrix.columns + self.touched.items[i]
            a, column.coefficient = column.coefficient, 0
            span = max(a, -a) * (column.root_high - column.root_low) if a else 0
            if span <= negligible or column.meaning.x < 0:
                limit -= a * (column.root_low if a > 0 else column.root_high)
            else:
                network.append(cells, self.touched.items[i])
                network.append(cells, a)
        self._sum(start)[0] = Sum((cells.size - start - 2) // 2, limit)
        network.trail.write(cython.address(self.used), cells.size)
        network.trail.write(cython.address(self.latest), start)
        return 0

    @cython.cdivision(True)
    def prune(self) -> cython.bint:
        """By the latest sum, after the matrix's `refresh`."""
        if self.latest < 0:
            return True
        network, columns, total = self.network, self.matrix.columns, self._sum(self.latest)
        entries, slack = cython.cast(Entries, total + 1), total.limit
        network.stats.tick(total.count >> 2)
        network.stamp(self.latest)
        for i in range(total.count):
            column, a = columns + entries[i].column, entries[i].coefficient
            slack -= a * (column.low if a > 0 else column.high)
        for i in range(total.count if slack >= 0 else 0):
            column, a = columns + entries[i].column, entries[i].coefficient
            if max(a, -a) * (column.high - column.low) <= slack:
                continue
            x, op, value = column.meaning.x, column.meaning.op, column.meaning.value
            if op >= 0:
                holds = network.apply(x, op ^ 1 if a > 0 else op, value)
            elif a > 0:
                holds = network.set_max(x, column.low + slack // a)
            else:
                holds = network.set_min(x, column.high - slack // -a)
            if not holds:
                return False
        return bool(slack >= 0)

    @cython.cdivision(True)
    def cite(self, past: Past, atom: Literal, start: Int) -> cython.bint:
        """The bounds that take a sum over its limit, less those that there is room to spare."""
        columns, total = self.matrix.columns, self._sum(start)
        entries, spare = cython.cast(Entries, total + 1), -total.limit - 1
        past.suppose_not(atom)
        self.network.stats.tick(total.count)
        self.touched.size = 0
        for i in range(total.count):
            column, a = columns + entries[i].column, entries[i].coefficient
            rise = self._rise(past, entries + i)
            spare += a * (column.root_low if a > 0 else column.root_high) + max(a, -a) * rise
            if rise:
                self.network.append(cython.address(self.touched), i)
                self.network.append(cython.address(self.touched), rise)
        if spare < 0:
            return False
        risen, count = self.touched.items, self.touched.size // 2
        for divisor in range(count, 0, -max(count // 3, 1)):  # the small ones go first
            for i in range(count):
                a = entries[risen[2 * i]].coefficient
                if max(a, -a) * risen[2 * i + 1] <= spare // divisor:
                    spare, risen[2 * i + 1] = spare - max(a, -a) * risen[2 * i + 1], 0
        for i in range(count):
            column, a = columns + entries[risen[2 * i]].column, entries[risen[2 * i]].coefficient
            spared: Value = min(spare // max(a, -a), risen[2 * i + 1])
            spare, rise = spare - spared * max(a, -a), risen[2 * i + 1] - spared
            x, op = column.meaning.x, column.meaning.op
            if rise and op >= 0:
                past.cite(x, op if a > 0 else op ^ 1, column.meaning.value)
            elif rise and a > 0:
                past.cite_low(x, column.root_low + rise)
            elif rise:
                past.cite_high(x, column.root_high - rise)
        return True

    def _rise(self, past: Past, entry: Entries) -> Int:
        """How many steps a term's column had been moved from the end where the term is least."""
        column, rises = self.matrix.columns + entry.column, entry.coefficient > 0
        if column.meaning.op >= 0:
            moved = past.truth(column.meaning) == (TRUE if rises else FALSE)
            return 1 if moved and column.root_low < column.root_high else 0
        if rises:
            return max(min(past.low(column.meaning.x), column.root_high + 1) - column.root_low, 0)
        return max(column.root_high - max(past.high(column.meaning.x), column.root_low - 1), 0)
