"""Which rows to round: those that bind, and those of the tableau for fractional columns."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int
from cython.cimports.arcwise_plugins.relaxation.matrix import Matrix
from cython.cimports.arcwise_plugins.relaxation.simplex import Simplex

from arcwise_plugins.relaxation._rounding import rounding_cut
from arcwise_plugins.relaxation.forms import Form

_MOST_TRIED = 40
_MOST_ROWS_ADDED_UP = 200
_DENSEST = 300
_SCALE = 2**20


def rounding_cuts(simplex: Simplex) -> list[Any]:
    """Just after an optimal solution at the root."""
    matrix: Matrix = simplex.matrix
    lows = [matrix.columns[j].root_low for j in range(matrix.column_count)]
    highs = [matrix.columns[j].root_high for j in range(matrix.column_count)]
    values, cuts = matrix.values(), []
    matrix.network.stats.tick(5 * matrix.column_count)
    for place in range(simplex.rows.size):
        row = matrix.row(simplex.rows.items[place])
        if simplex.multipliers[place] and row.norm * row.norm > row.end - row.first + 0.5:
            sign = -1 if simplex.multipliers[place] > 0 else 1
            cuts.append(rounding_cut([scaled_row(simplex, place, sign)], lows, highs, values))
    fractional = [
        (abs(values[j] % 1 - 0.5), position)
        for position, j in enumerate(simplex.basic_columns())
        if j >= 0 and 0.02 < values[j] % 1 < 0.98
    ]
    for _, position in sorted(fractional)[:_MOST_TRIED]:
        factors = [round(_SCALE * each) for each in simplex.inverse_row(position)]
        places = [place for place, factor in enumerate(factors) if factor]
        if len(places) <= _MOST_ROWS_ADDED_UP:
            rows = [scaled_row(simplex, place, factors[place]) for place in places]
            cuts.append(rounding_cut(rows, lows, highs, values, _SCALE))
    return [cut for cut in cuts if cut is not None and len(cut.terms) <= _DENSEST]


@cython.cfunc
def scaled_row(simplex: Simplex, place: Int, factor: Any) -> tuple[Any, ...]:
    matrix, number = simplex.matrix, simplex.rows.items[place]
    row = matrix.row(number)
    matrix.network.stats.tick(100 + 50 * (row.end - row.first))
    return factor, Form(matrix.terms(number), -row.limit), row.is_equation != 0
