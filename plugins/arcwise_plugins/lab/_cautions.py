"""Reasons not to take a comparison at face value: its times, and counters that do not compare."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._row import MEASURES, Row

_SHORT_SECONDS = 0.005
_LEAST_PROCESSOR_SHARE = 0.85
_MOST_SPREAD = 1.25
_FEWEST_INSTANCES = 5
_UNITS = {
    "checks": "some of them count `words` in its place; `lookups` has both",
    "words": "some of them count `checks` in its place; `lookups` has both",
}
_OWN_STEPS = ("revisions", "propagations", "nogoods")
"""Each algorithm has its own idea of what one of these is."""


def cautions(analysis: Analysis) -> list[str]:
    if len(analysis.pipelines) < 2 or not analysis.rows:
        return []
    counters = (
        f"The counter {name} does not compare across these pipelines: {why}."
        for name in analysis.settings.effort
        if (why := why_incomparable(analysis, name))
    )
    return [*_of_times(analysis), *counters]


def why_incomparable(analysis: Analysis, effort: str) -> str | None:
    """None if the effort means the same for all the pipelines that finished a run."""
    names = list(analysis.totals)
    if effort in MEASURES or len(names) < 2:
        return None
    totals = analysis.totals
    if silent := [name for name in names if effort not in totals[name]]:
        return f"{', '.join(silent[:3])} {'does' if len(silent) == 1 else 'do'} not report it"
    if any(analysis.entrants[name].is_external for name in names):
        return "another solver counts in its own way"
    if effort in _UNITS:
        other = "words" if effort == "checks" else "checks"
        return _UNITS[effort] if any(totals[name].get(other) for name in names) else None
    if effort in _OWN_STEPS and len({analysis.entrants[name].algorithms for name in names}) > 1:
        return "each algorithm counts steps of its own; `prunings` and `lookups` have one meaning"
    return None


def _of_times(analysis: Analysis) -> Iterator[str]:
    cells = [
        cell for by_name in analysis.cells.values() for cell in by_name.values() if cell.solved
    ]
    if cells and (typical := median(cell.seconds for cell in cells)) < _SHORT_SECONDS:
        yield (
            f"Times are too short to compare: the median is {1000 * typical:.2g} ms, where setting "
            "up weighs as much as search. Use harder instances, or a counter."
        )
    shares = list(filter(None, map(_processor_share, analysis.by_pipeline.values())))
    # The best, since a pipeline that starts other processes waits for them on any machine.
    if shares and max(shares) < _LEAST_PROCESSOR_SHARE:
        yield (
            f"The machine was busy: runs had a processor for at most {max(shares):.0%} of their "
            "time. Times are too long, and small differences are lost in noise."
        )
    if (spread := _spread(analysis)) > _MOST_SPREAD:
        yield f"Times are noisy: repeats of one run typically differ by a factor of {spread:.2g}."
    apart = sum(
        len({frozenset(row.sitting for row in cell.rows) for cell in by_name.values()}) > 1
        for by_name in analysis.cells.values()
    )
    if apart > max(1, len(analysis.cells) // 10) or apart == len(analysis.cells):
        yield (
            f"On {apart:,} of the instances the pipelines were timed in different sittings, and "
            "the intervals do not allow for a change in the machine. Rerun them all with --again."
        )
    if len(analysis.cells) < _FEWEST_INSTANCES:
        yield "There are too few instances for a ratio to say much about others of their kind."


def _processor_share(rows: list[Row]) -> float | None:
    timed = [(row.cpu_seconds, row.seconds) for row in rows if row.cpu_seconds and row.seconds]
    wall = sum(seconds for _, seconds in timed)
    return sum(cpu for cpu, _ in timed) / wall if wall else None


def _spread(analysis: Analysis) -> float:
    """The median factor between a run and its next repeat."""
    times: dict[tuple[str, str, int], list[float]] = {}
    for row in analysis.rows if analysis.settings.repeats > 1 else ():
        if row.solved and row.seconds:
            times.setdefault((row.instance, row.pipeline, row.seed), []).append(row.seconds)
    factors = [max(pair) / min(pair) for each in times.values() for pair in pairwise(each)]
    return median(factors) if factors else 1
