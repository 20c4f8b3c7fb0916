"""Tunes on some instances, writes the winner as TOML, and tests it on the others."""

import csv
import os
from collections.abc import Callable, Mapping
from functools import partial
from math import exp
from pathlib import Path
from typing import Any

from attrs import frozen

from arcwise import Pipeline, Spec
from arcwise.plugin import Registry, default_registry
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._compare import Comparison, conduct
from arcwise_plugins.lab._exports import csv_cell, replacing
from arcwise_plugins.lab._row import printable
from arcwise_plugins.lab._sitting import make_executor
from arcwise_plugins.lab._statistics import geometric_mean, interval
from arcwise_plugins.lab._store import open_store
from arcwise_plugins.lab.tuning._search import Search, require
from arcwise_plugins.lab.tuning._task import read_task


@frozen
class Tuning:
    """What a tuning found."""

    pipeline: Pipeline
    """The best on the instances that it saw, which may be the start."""
    file: Path
    """That pipeline, as TOML."""
    gain: float | None
    """On the unseen instances, the start's effort over this pipeline's, by geometric mean."""
    interval: tuple[float, float] | None
    """The 95% interval of the gain."""
    tried: int
    """How many different pipelines."""
    rejected: dict[str, str]
    """Those that were invalid or contradicted the start, with the cause."""
    ran: int
    """How many runs are new."""
    comparison: Comparison
    """Of the start and the tuned pipeline, on the unseen instances."""


def tune(
    file: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    executor: Any = "local",
    report: bool = True,
    progress: Callable[[int, int], None] | None = None,
    registry: Registry | None = None,
) -> Tuning:
    """Run a tuning file into the folder `out`, resuming whatever is there.

    `progress` is told the trials done and their total.
    """
    registry, folder = registry or default_registry(), Path(out)
    task, writer = read_task(file, registry), require("tomli_w")
    new_executor = partial(make_executor, executor, task.settings, registry)
    with open_store(folder) as store:
        search = Search(task, store, new_executor)
        best = search.best(progress)
        with replacing(folder / "tuned.toml") as written:
            written.write(writer.dumps(_table(best.pipeline)))
        _write_trials(search, folder)
        plan = task.experiment(task.unseen, [best._replace(name="tuned"), task.start])
        tested = {row.definition for row in store.rows().values() if row.pipeline == "tuned"}
        is_new = printable(best.text) not in tested  # then the start runs again, side by side
        comparison = conduct(
            plan, store, folder, new_executor(), registry, report, None, lambda row: is_new
        )
    if comparison.interrupted:
        raise KeyboardInterrupt
    ratios = [
        pair.ratio for pair in Analysis(plan, comparison.rows).pairs(["start"], search.effort)
    ]
    return Tuning(
        pipeline=best.pipeline,
        file=folder / "tuned.toml",
        gain=geometric_mean(ratios),
        interval=interval(ratios),
        tried=len(search.costs),
        rejected=search.rejected,
        ran=search.ran + comparison.ran,
        comparison=comparison,
    )


def _write_trials(search: Search, folder: Path) -> None:
    with replacing(folder / "trials.csv") as file:
        writer = csv.writer(file)
        writer.writerow(["pipeline", "cost", "rejected"])
        for text, cost in search.costs.items():
            writer.writerow(map(csv_cell, [text, exp(cost), search.rejected.get(text, "")]))


def _table(pipeline: Pipeline) -> dict[str, Any]:
    table = {"version": 1, "stage": [_value(stage, as_table=True) for stage in pipeline.stages]}
    return table | ({"constraints": _value(pipeline.constraints)} if pipeline.constraints else {})


def _value(value: Any, as_table: bool = False) -> Any:
    if isinstance(value, Spec):
        return (
            {"use": value.name, **_value(value.options)}
            if as_table or value.options
            else value.name
        )
    if isinstance(value, Mapping):
        return {key: _value(item) for key, item in value.items()}
    return [_value(item) for item in value] if isinstance(value, list | tuple) else value
