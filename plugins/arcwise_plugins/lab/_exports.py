"""A comparison's tables as Markdown, CSV and LaTeX."""

import csv
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from arcwise_plugins.lab import _latex
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._row import Row, digits
from arcwise_plugins.lab._summary import Summary
from arcwise_plugins.lab._tables import Table

_MOST_IN_TERMINAL = 100


def markdown(summary: Summary) -> str:
    analysis, tables, failed = summary.analysis, list(summary.comparisons), summary.failures
    if 0 < len(analysis.cells) <= _MOST_IN_TERMINAL and analysis.settings.timing == "process":
        tables.insert(0, summary.instances)
    if failed.rows:
        tables.append(failed._replace(rows=failed.rows[:_MOST_IN_TERMINAL]))
    return "\n\n".join([*map(_markdown, tables), *(f"Caution: {c}" for c in summary.cautions)])


def _markdown(table: Table) -> str:
    lines = [[cell.replace("|", r"\|") for cell in row] for row in [table.header, *table.rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["-" * w if i in table.words else "-" * (w - 1) + ":" for i, w in enumerate(widths)]

    def line(cells: list[str]) -> str:
        padded = (f"{c:{'<' if i in table.words else '>'}{widths[i]}}" for i, c in enumerate(cells))
        return f"| {' | '.join(padded)} |"

    heading = f"{table.title}. {table.note}".strip()
    return "\n".join([heading, "", *map(line, [lines[0], rule, *lines[1:]])])


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file that takes the place of the old one only once it is whole."""
    draft = path.with_name(f".{path.name}.part")
    with open(draft, "w", encoding="utf-8", newline="") as file:
        yield file
    os.replace(draft, path)


def write(summary: Summary, folder: Path) -> list[Path]:
    with replacing(folder / "results.csv") as file:
        columns = _columns(summary.analysis)
        writer = csv.writer(file)
        writer.writerow(map(csv_cell, columns))
        writer.writerows(zip(*map(_csv_column, columns.values()), strict=True))
    documents = {
        "table.tex": summary.comparisons,
        "instances.tex": [summary.instances],
        "sweeps.tex": summary.sweeps,
    }
    comments = "".join(f"% Caution: {caution}\n" for caution in summary.cautions)
    for name, tables in documents.items():
        with replacing(folder / name) as file:
            file.write(comments)
            file.write(
                _latex.document(_latex.tabular(t.title, t.header, t.rows, t.words) for t in tables)
            )
    return [folder / name for name in ("results.csv", *documents)]


def _columns(analysis: Analysis) -> dict[str, list[Any]]:
    rows, columns = analysis.rows, dict[str, list[Any]]()
    taken = {*Row._fields, "disagreement"}
    for at, field in enumerate(Row._fields):
        if field == "counters":
            for name in analysis.counters:
                heading = f"counter_{name}" if name in taken else name
                columns[heading] = [row.counters.get(name) for row in rows]
        elif field == "progress":
            columns[field] = [json.dumps(row.progress) if row.progress else None for row in rows]
        else:
            columns[field] = [row[at] for row in rows]
    columns["disagreement"] = [row.instance in analysis.disputed for row in rows]
    for name, values in analysis.parameters.items():
        heading = f"parameter_{name}" if name in columns else name
        columns[heading] = [values.get(row.instance) for row in rows]
    return columns


def _csv_column(values: list[Any]) -> list[Any]:
    """Most columns hold only small numbers, or a few texts many times over."""
    kinds = set(map(type, values))
    if kinds == {str} or kinds == {bool}:
        return list(map({value: csv_cell(value) for value in set(values)}.get, values))
    is_plain = kinds <= {float, type(None)} or (kinds == {int} and max(map(abs, values)) < 2**63)
    return values if is_plain else list(map(csv_cell, values))


def csv_cell(value: Any) -> Any:
    if (kind := type(value)) is bool:
        return "true" if value else "false"
    if kind is str:  # a spreadsheet would take these for formulas
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return digits(value) if kind is int and abs(value) >= 2**63 else value
