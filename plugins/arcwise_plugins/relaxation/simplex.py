"""The part of a relaxation that HiGHS holds. Nothing that it says is believed: see `implied`."""

from array import array
from importlib import import_module
from math import inf
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Vector
from cython.cimports.arcwise_plugins.relaxation.matrix import Matrix

if not cython.compiled:  # declared in the .pxd
    UNFINISHED, OPTIMAL, INFEASIBLE = range(3)

TOLERANCE = cython.declare(cython.double, 1e-6)
_SETTINGS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,  # dual, which starts well from the last basis
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights cost a solve for each new row
}


class Simplex:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        columns: Vector
        rows: Vector
        sent: Vector
        entry_count: int
        solutions: int
        is_current: bool

    def __init__(self, matrix: Matrix, objective: Int, sign: Int) -> None:
        highspy: Any = import_module("highspy")  # with NumPy, a tenth of a second
        self.matrix, self.objective, self.sign = matrix, objective, sign
        self.highs, self.statuses = highspy.Highs(), highspy.HighsModelStatus
        self.valid, self.refused = highspy.HighsStatus.kOk, highspy.HighsStatus.kError
        self.multipliers: list[Any] = []
        for name, setting in _SETTINGS.items():
            self.highs.setOptionValue(name, setting)
        if objective >= 0:
            # Its bounds stay wide, so that the duals always say why it can be no better.
            column = matrix.columns + objective
            self._add_column(objective, [], [])
            low, high = column.root_low, column.root_high
            self.highs.addVar(low - 1 if sign > 0 else -inf, inf if sign > 0 else high + 1)
            self.highs.changeColCost(0, sign)

    def send_bounds(self) -> cython.int:
        """After the matrix's `refresh`."""
        matrix, sent = self.matrix, self.sent.items
        places, lows, highs = array("i"), array("d"), array("d")
        for place in range(1 if self.objective >= 0 else 0, self.columns.size):
            column = matrix.columns + self.columns.items[place]
            if column.low != sent[2 * place] or column.high != sent[2 * place + 1]:
                loosened = column.low < sent[2 * place] or column.high > sent[2 * place + 1]
                if (
                    loosened
                    or not column.low - TOLERANCE <= column.value <= column.high + TOLERANCE
                ):
                    self.is_current = False
                sent[2 * place], sent[2 * place + 1] = column.low, column.high
                places.append(place)
                lows.append(column.low)
                highs.append(column.high)
        if places:
            matrix.network.stats.tick(300 + 10 * len(places))
            self.highs.changeColsBounds(len(places), places, lows, highs)
        return 0

    def solve(self, iterations: Int) -> cython.int:
        highs, stats = self.highs, self.matrix.network.stats
        highs.setOptionValue("simplex_iteration_limit", iterations)
        if highs.run() == self.refused:  # the user's own HiGHS may have set the number of threads
            highs.setOptionValue("threads", 0)
        status = highs.getModelStatus()
        validity, count = highs.getInfoValue("simplex_iteration_count")
        done: Int = max(count, 0) if validity == self.valid else 0  # else the count is garbage
        size: Int = self.rows.size + self.columns.size
        stats.add("lp_solves")
        stats.add("lp_iterations", done)
        stats.tick(
            5000 + 10 * size + self.entry_count + done * (200 + size // 2 + self.entry_count // 40)
        )
        self.is_current = status in (self.statuses.kOptimal, self.statuses.kModelEmpty)
        if self.is_current:
            self._read_solution()
            return OPTIMAL
        if status == self.statuses.kInfeasible:
            _, exists, ray = highs.getDualRay()
            self.multipliers = ray.tolist() if exists else []
            return INFEASIBLE
        if status != self.statuses.kIterationLimit:
            highs.clearSolver()
        return UNFINISHED

    def _read_solution(self) -> None:
        matrix, solution = self.matrix, self.highs.getSolution()
        values: list[float] = solution.col_value
        self.multipliers = solution.row_dual
        self.solutions += 1
        for j in range(matrix.column_count):
            column = matrix.columns + j
            column.value = values[column.place] if 0 <= column.place < len(values) else column.low
        for place in range(len(self.multipliers)):
            if self.multipliers[place]:
                matrix.row(self.rows.items[place]).last_binding = self.solutions

    def add_rows(self, numbers: list[Any]) -> None:
        matrix = self.matrix
        starts, places, coefficients = array("i"), array("i"), array("d")
        floors, limits = array("d"), array("d")
        lows: list[Any] = []
        highs: list[Any] = []
        for number in numbers:
            row = matrix.row(number)
            row.place, row.last_binding = self.rows.size, self.solutions
            matrix.network.append(cython.address(self.rows), number)
            starts.append(len(places))
            floors.append(row.limit if row.is_equation else -inf)
            limits.append(row.limit)
            for i in range(row.first, row.end):
                entry = matrix.entry(i)
                if matrix.columns[entry.column].place < 0:
                    self._add_column(entry.column, lows, highs)
                places.append(matrix.columns[entry.column].place)
                coefficients.append(entry.coefficient)
        self.highs.addVars(len(lows), array("d", lows), array("d", highs))
        self.highs.addRows(len(numbers), floors, limits, len(places), starts, places, coefficients)
        self.entry_count += len(places)
        self.is_current = False
        matrix.network.stats.tick(5000 + 10 * len(places) + 2 * self.entry_count)

    def _add_column(self, j: Int, lows: list[Any], highs: list[Any]) -> None:
        column, network = self.matrix.columns + j, self.matrix.network
        column.place = self.columns.size
        network.append(cython.address(self.columns), j)
        network.append(cython.address(self.sent), column.low)
        network.append(cython.address(self.sent), column.high)
        lows.append(column.low)
        highs.append(column.high)

    def drop_idle_rows(self, patience: Int) -> None:
        """After an optimal solution: those slack in so many. They may come back from the matrix."""
        idle = array("i")
        for place in range(self.rows.size):
            row = self.matrix.row(self.rows.items[place])
            if (
                row.last_binding < self.solutions - patience
                and self.matrix.excess(row) < -TOLERANCE
            ):
                idle.append(place)
        if 10 * len(idle) <= self.rows.size:
            return
        self.highs.deleteRows(len(idle), idle)
        for place in idle:
            row = self.matrix.row(self.rows.items[place])
            self.entry_count -= row.end - row.first
            row.place = -1
        kept: Int = 0
        for place in range(self.rows.size):
            row = self.matrix.row(self.rows.items[place])
            if row.place >= 0:
                self.rows.items[kept], row.place = self.rows.items[place], kept
                kept += 1
        self.rows.size, self.is_current = kept, False

    def bound(self) -> cython.double:
        """The objective in the last solution, negated if it is maximised."""
        if self.objective < 0:
            return 0
        value: cython.double = self.matrix.columns[self.objective].value
        return self.sign * value

    def gap(self) -> cython.double:
        """From there to the worst that is left to the objective."""
        if self.objective < 0:
            return 0
        column = self.matrix.columns + self.objective
        worst: Int = column.high if self.sign > 0 else -column.low
        return worst - self.bound()

    def basic_columns(self) -> list[Any]:
        """For each position in the basis, its column, or -1 for the slack of a row."""
        basics = self.highs.getBasicVariables()[1].tolist()
        return [self.columns.items[p] if 0 <= p < self.columns.size else -1 for p in basics]

    def inverse_row(self, position: Int) -> list[Any]:
        """The multipliers, by place, that leave one basic column alone among the nonbasic."""
        self.matrix.network.stats.tick(500 + 5 * self.rows.size)
        return list(self.highs.getBasisInverseRow(position)[1].tolist())
