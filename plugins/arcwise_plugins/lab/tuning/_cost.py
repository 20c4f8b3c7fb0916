"""What a pipeline costs on the instances that it is tuned on. Less is better."""

from collections.abc import Sequence
from math import log
from statistics import fmean

from arcwise_plugins.lab._analysis import floor_of
from arcwise_plugins.lab._row import Row


def cost(rows: Sequence[Row], start: Sequence[Row], effort: str, time_limit: float) -> float:
    """The mean logarithm of the effort, so that each instance weighs the same.

    A run that is not solved pays from one to five times a ceiling, by its objective. For a counter
    that is the most that it or the start spent, so that giving up early does not look cheap.
    """
    marks = {row.instance: row.objective for row in start if row.objective is not None}
    most = max(row.measure(effort) or 0 for row in start)
    ceiling = time_limit if effort.endswith("seconds") else max(most, 1)

    def charge(row: Row) -> float:
        spent = row.measure(effort)
        if row.solved and spent is not None:
            return max(spent, floor_of(effort))
        return max(spent or 0, ceiling) * (3 + 2 * _shortfall(row, marks.get(row.instance)))

    return fmean(log(charge(row)) for row in rows)


def _shortfall(row: Row, mark: float | None) -> float:
    """From -1 to 1: how much worse its objective is than the starting pipeline's."""
    if row.objective is None or mark is None:
        return 1 if row.objective is None else -1
    worse_by = (row.objective - mark) * (-1 if row.sense == "maximize" else 1)
    return max(-1, min(1, worse_by / max(abs(row.objective), abs(mark), 1)))
