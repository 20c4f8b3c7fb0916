"""The tables of a comparison."""

from collections.abc import Sequence
from itertools import islice
from statistics import fmean, median
from typing import NamedTuple

from arcwise_plugins.lab._analysis import Analysis, Cell, Pair, Sweep
from arcwise_plugins.lab._cautions import why_incomparable
from arcwise_plugins.lab._points import points
from arcwise_plugins.lab._row import FAILURES, MEASURES, Row, digits, printable
from arcwise_plugins.lab._statistics import geometric_mean, interval

MOST_OF_A_KIND = 12
_OF_RELATIONS = ("lookups", "checks", "words")


class Table(NamedTuple):
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]
    words: tuple[int, ...] = (0,)
    """The columns that hold words, not figures."""


def figure(value: float | None, whole: bool = False) -> str:
    """Three significant digits, and never an exponent."""
    if value is None:
        return "-"
    if value >= 99.95 or value == 0 or (whole and value == int(value)):
        return f"{value:,.0f}"
    return f"{value:.{2 - int(f'{value:.2e}'.partition('e')[2])}f}"


def overview(analysis: Analysis) -> Table:
    counters = [effort for effort in analysis.efforts if effort not in ("seconds", "memory")]
    header = ["pipeline", "solved", "unsupported", "failed runs", "PAR-2 (s)", "median (s)"]
    lines = []
    for name in analysis.pipelines:
        if not (cells := analysis.column(name)):
            continue
        rows = [row for cell in cells for row in cell.rows]
        peak = max((row.memory for row in rows if row.memory is not None), default=None)
        lines.append(
            [
                name,
                f"{sum(cell.solved for cell in cells)} / {len(cells)}",
                str(sum(cell.status == "unsupported" for cell in cells)),
                str(sum(row.status in FAILURES for row in rows)),
                figure(fmean(cell.par2 for cell in cells)),
                figure(_median(cells, "seconds")),
                *(figure(_median(cells, counter), whole=True) for counter in counters),
                _megabytes(peak),
            ]
        )
    note = (
        "An instance is solved if most of its runs are. PAR-2 is the mean time, with twice the "
        "limit for a run that did not solve."
    )
    header += [*(f"median {marked(analysis, name)}" for name in counters), "peak memory (MiB)"]
    return Table("Overview", note, header, lines)


def ratios(analysis: Analysis, effort: str) -> Table:
    baseline, rivals = analysis.experiment.baseline, analysis.experiment.rivals
    sides = [(name, [name]) for name in analysis.pipelines if name != baseline]
    if len(rivals) > 1:
        sides.append((f"best of {', '.join(rivals) if len(rivals) < 4 else 'the rivals'}", rivals))
    timed, lines = effort == "seconds", []
    for name, members in sides:
        if pairs := list(analysis.pairs(members, effort)):
            lines.append([name, *_ratio_cells(pairs, timed)])
    mean = "geometric mean" + " (not comparable)" * bool(why_incomparable(analysis, effort))
    header = ["against", "instances", mean, "95% interval", "worst", "worst on"]
    note = f"The other's {effort} over those of {baseline}: above 1, {baseline} is better. "
    if timed:
        header += ["solved by one", "if over 1 s"]
        note += "Where only one side solved an instance, the other is charged the time limit. "
        note += "The last column is the mean where the other needs over a second."
    else:
        note += "Only instances that both sides solved count."
    if effort in _OF_RELATIONS:
        note += f" The work of global constraints' propagators is not among the {effort}."
    if timed and len(rivals) > 1:
        note += " The best of several is picked on each instance, so noise flatters it."
    if len(lines) > 2:
        note += " Each interval stands alone: of twenty, one will mislead by chance."
    return Table(f"Ratios of {marked(analysis, effort)}", note, header, lines, (0, 5))


def _ratio_cells(pairs: list[Pair], timed: bool) -> list[str]:
    values, worst = [pair.ratio for pair in pairs], min(pairs, key=lambda pair: pair.ratio)
    span = " to ".join(map(figure, interval(values) or [None]))
    cells = [str(len(pairs)), figure(geometric_mean(values)), span, figure(worst.ratio)]
    cells.append(short_name(worst.instance))
    if timed:
        slow = [pair.ratio for pair in pairs if pair.theirs > 1]
        won, lost = sum(not p.they_solved for p in pairs), sum(not p.we_solved for p in pairs)
        cells.append(f"{won} won, {lost} lost")
        cells.append(f"{figure(geometric_mean(slow))} on {len(slow)}" if slow else "-")
    return cells


def instances(analysis: Analysis) -> Table:
    experiment, whole = analysis.experiment, analysis.settings.timing == "process"
    ratio = {pair.instance: pair.ratio for pair in analysis.pairs(experiment.rivals, "seconds")}
    lines = []
    for instance, cells in analysis.cells.items():
        times = [_time(cells.get(name), whole) for name in analysis.pipelines]
        answer = "DISAGREEMENT" if instance in analysis.disputed else _answer(analysis, instance)
        swept = [printable(str(of.get(instance, "-"))) for of in analysis.parameters.values()]
        lines.append([short_name(instance), answer, *swept, *times, figure(ratio.get(instance))])
    note = (
        f"Median seconds{' and peak MiB' if whole else ''}. The ratio is the fastest rival's time "
        f"over that of {experiment.baseline}."
    )
    header = ["instance", "answer", *analysis.parameters, *analysis.pipelines, "ratio"]
    return Table("Instances", note, header, lines, (0, 1))


def contest(analysis: Analysis) -> Table:
    baseline, lines = analysis.experiment.baseline, []
    for name in analysis.pipelines:
        others = [other for other in analysis.pipelines if other != name]
        won = sum(sum(points(analysis, name, other)) for other in others)
        ours, theirs = (
            sum(points(analysis, *pair)) for pair in ((name, baseline), (baseline, name))
        )
        share = f"{ours / (ours + theirs):.0%}" if name != baseline and ours + theirs else "-"
        lines.append([name, f"{won:,.1f}", share])
    note = (
        "Each pair of pipelines shares a point on each instance. A better objective wins it, then "
        "a proof; two proofs share by time, and no answer earns nothing."
    )
    header = ["pipeline", "points", f"share against {baseline}"]
    return Table("Contest points", note, header, lines if len(lines) > 1 else [])


def sweeps(analysis: Analysis) -> list[Table]:
    found = islice(analysis.sweeps(), MOST_OF_A_KIND)
    return [_sweep(analysis, sweep, effort) for sweep in found for effort in analysis.efforts]


def _sweep(analysis: Analysis, sweep: Sweep, effort: str) -> Table:
    lines = []
    for value, members in sweep.points.items():
        found = [analysis.cells[one] for one in members]
        columns = [[cells[name] for cells in found if name in cells] for name in analysis.pipelines]
        medians = [figure(_median(cells, effort), effort not in MEASURES) for cells in columns]
        lines.append([str(value), str(len(members)), *medians])
    header = [printable(sweep.parameter), "instances", *analysis.pipelines]
    return Table(f"Median {marked(analysis, effort)} on {sweep.title}", "", header, lines, ())


def marked(analysis: Analysis, effort: str) -> str:
    """The name of an effort, for a heading that may be read on its own."""
    return f"{effort} (not comparable)" if why_incomparable(analysis, effort) else effort


def failures(analysis: Analysis) -> Table:
    alike: dict[tuple[str, str, str], list[Row]] = {}
    for row in analysis.rows:
        if row.status in (*FAILURES, "unsupported"):
            alike.setdefault((row.pipeline, row.status, row.message), []).append(row)
    lines = [
        [pipeline, status, str(len(rows)), short_name(rows[0].instance), message]
        for (pipeline, status, message), rows in alike.items()
    ]
    header = ["pipeline", "status", "runs", "first on", "cause"]
    return Table("Runs without an answer", "", header, lines, (0, 1, 3, 4))


def comparisons(analysis: Analysis) -> list[Table]:
    efforts = dict.fromkeys(["seconds", *analysis.efforts])
    tables = [overview(analysis), *(ratios(analysis, effort) for effort in efforts)]
    if any(row.sense for row in analysis.rows):
        tables.append(contest(analysis))
    return [table for table in tables if table.rows]


def short_name(instance: str) -> str:
    """Without the climb out of the experiment's folder, and the way down that follows it."""
    return "/".join(instance.split("/")[-2:]) if instance.startswith("../") else instance


def _median(cells: Sequence[Cell], effort: str) -> float | None:
    values = [value for cell in cells if (value := cell.measure(effort)) is not None]
    return median(values) if values else None


def _megabytes(amount: float | None) -> str:
    return "-" if amount is None else f"{amount / 2**20:,.0f}"


def _time(cell: Cell | None, with_memory: bool) -> str:
    if cell is None:
        return "-"
    if not cell.solved:
        return cell.status if cell.status in (*FAILURES, "unsupported") else "unsolved"
    memory = f" ({_megabytes(cell.measure('memory'))})" if with_memory else ""
    return figure(cell.seconds) + memory


def _answer(analysis: Analysis, instance: str) -> str:
    rows = analysis.runs(instance)
    sign = -1 if any(row.sense == "maximize" for row in rows) else 1
    known = [row for row in rows if row.status not in (*FAILURES, "unsupported", "unknown")]
    if not known:
        return "unknown"
    best = max(
        known,
        key=lambda r: (r.complete, r.status != "consistent", -sign * (r.objective or 0), r.count),
    )
    if best.objective is not None:
        return f"{'optimum' if best.complete else 'best'} {digits(best.objective)}"
    if best.goal == "count" and best.count:
        number = digits(best.count)
        number = number if len(number) < 25 else f"{number[0]}.{number[1:4]}e{len(number) - 1}"
        plural = "s" * (best.count > 1)
        return f"{'' if best.complete else 'at least '}{number} solution{plural}"
    return best.status
