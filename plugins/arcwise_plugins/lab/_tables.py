"""The tables of a comparison, and their forms as CSV, LaTeX and Markdown."""

import csv
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple, TextIO

from arcwise_plugins.lab import _latex
from arcwise_plugins.lab._analysis import Analysis, Cell, Pair
from arcwise_plugins.lab._row import FAILURES, Row, digits
from arcwise_plugins.lab._statistics import geometric_mean, interval

_MOST_IN_TERMINAL = 100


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
    header += [*(f"median {counter}" for counter in counters), "peak memory (MiB)"]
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
    header = ["against", "instances", "geometric mean", "95% interval", "worst", "worst on"]
    note = f"The other's {effort} over those of {baseline}: above 1, {baseline} is better. "
    if timed:
        header += ["solved by one", "if over 1 s"]
        note += "Where only one side solved an instance, the other is charged the time limit. "
        note += "The last column is the mean where the other needs over a second."
    else:
        note += "Only instances that both sides solved count."
    return Table(f"Ratios of {effort}", note, header, lines, (0, 5))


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
        lines.append([short_name(instance), answer, *times, figure(ratio.get(instance))])
    note = (
        f"Median seconds{' and peak MiB' if whole else ''}. The ratio is the fastest rival's time "
        f"over that of {experiment.baseline}."
    )
    header = ["instance", "answer", *analysis.pipelines, "ratio"]
    return Table("Instances", note, header, lines, (0, 1))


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


def markdown(analysis: Analysis) -> str:
    tables, failed = comparisons(analysis), failures(analysis)
    if 0 < len(analysis.cells) <= _MOST_IN_TERMINAL and analysis.settings.timing == "process":
        tables.insert(0, instances(analysis))
    if failed.rows:
        tables.append(failed._replace(rows=failed.rows[:_MOST_IN_TERMINAL]))
    return "\n\n".join(map(_markdown, tables))


def _markdown(table: Table) -> str:
    lines = [[cell.replace("|", r"\|") for cell in row] for row in [table.header, *table.rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["-" * w if i in table.words else "-" * (w - 1) + ":" for i, w in enumerate(widths)]

    def line(cells: list[str]) -> str:
        padded = (f"{c:{'<' if i in table.words else '>'}{widths[i]}}" for i, c in enumerate(cells))
        return f"| {' | '.join(padded)} |"

    heading = f"{table.title}. {table.note}".strip()
    return "\n".join([heading, "", *map(line, [lines[0], rule, *lines[1:]])])


def _csv_cell(value: Any) -> Any:
    if (kind := type(value)) is bool:
        return "true" if value else "false"
    if kind is str:  # a spreadsheet would take these for formulas
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return digits(value) if kind is int and value >= 2**63 else value


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file that takes the place of the old one only once it is whole."""
    draft = path.with_name(f".{path.name}.part")
    with open(draft, "w", encoding="utf-8", newline="") as file:
        yield file
    os.replace(draft, path)


def write(analysis: Analysis, folder: Path) -> list[Path]:
    at = Row._fields.index("counters")
    counters = [f"counter_{name}" if name in Row._fields else name for name in analysis.counters]
    with replacing(folder / "results.csv") as file:
        writer = csv.writer(file)
        header = [*Row._fields[:at], *counters, *Row._fields[at + 1 :], "disagreement"]
        writer.writerow(map(_csv_cell, header))
        for row in analysis.rows:
            cells = [*row[:at], *map(row.counters.get, analysis.counters), *row[at + 1 :]]
            writer.writerow(map(_csv_cell, [*cells, row.instance in analysis.disputed]))
    for name, tables in (("table", comparisons(analysis)), ("instances", [instances(analysis)])):
        with replacing(folder / f"{name}.tex") as file:
            file.write(_latex.document(_latex.tabular(t.header, t.rows, t.words) for t in tables))
    return [folder / name for name in ("results.csv", "table.tex", "instances.tex")]
