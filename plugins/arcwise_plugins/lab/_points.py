"""Contest points, as the MiniZinc Challenge gives them: each pair shares one for each instance."""

from statistics import fmean

from arcwise_plugins.lab._analysis import Analysis, Cell
from arcwise_plugins.lab._row import Row


def points(analysis: Analysis, ours: str, theirs: str) -> list[float]:
    """Ours, on each instance that both ran."""
    return [
        _of_cells(cells[ours], cells[theirs])
        for cells in analysis.cells.values()
        if ours in cells and theirs in cells
    ]


def _of_cells(ours: Cell, theirs: Cell) -> float:
    return fmean(map(_of_runs, ours.rows, theirs.rows))


def _of_runs(ours: Row, theirs: Row) -> float:
    """A better answer wins, and then a proof. Two proofs share by time; no answer earns nothing."""
    worth, other = _worth(ours), _worth(theirs)
    if worth != other or not worth[0]:
        return float(worth > other)
    mine, their = ours.seconds or 0, theirs.seconds or 0
    return their / (mine + their) if ours.solved and mine + their else 0.5


def _worth(row: Row) -> tuple[bool, float, bool]:
    quality = (row.objective or 0) * (1 if row.sense == "maximize" else -1)
    return row.solved or row.objective is not None, quality, row.solved
