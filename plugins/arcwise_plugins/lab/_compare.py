"""Runs what the database lacks of an experiment, then writes the tables and the report."""

import json
import os
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from attrs import field, frozen

from arcwise import ArcwiseWarning, InputError
from arcwise.plugin import Registry, default_registry, suggest
from arcwise_plugins.lab import _exports
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._experiment import Experiment, read_experiment
from arcwise_plugins.lab._ledger import Ledger
from arcwise_plugins.lab._row import FAILURES, Row, printable
from arcwise_plugins.lab._sitting import Sitting, make_executor
from arcwise_plugins.lab._store import Store, open_store
from arcwise_plugins.lab._summary import Summary, summarise
from arcwise_plugins.parallel import Executor


@frozen
class Comparison:
    """What an experiment found."""

    rows: list[Row]
    """A row a run, in the experiment's order, with the fields of results.csv."""
    disagreements: list[str]
    ran: int
    """How many of the rows are new."""
    interrupted: bool
    files: list[Path]
    summary: str
    """The main tables, in Markdown."""
    postponed: dict[str, int] = field(factory=dict)
    """How many runs workers could not take on, by cause. They have no rows, and are still due."""
    cautions: list[str] = field(factory=list)
    """Reasons not to take its times or counters at face value."""


def compare(
    experiment: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    executor: Any = "local",
    again: Collection[str] = (),
    retry_failed: bool = False,
    report: bool = True,
    progress: Callable[[int, int], None] | None = None,
    registry: Registry | None = None,
) -> Comparison:
    """Run an experiment file into the folder `out`, resuming whatever is there.

    `again` names pipelines to run afresh. `progress` is told the runs done and their total.
    """
    registry, folder = registry or default_registry(), Path(out)
    plan = read_experiment(experiment, registry)
    names = [entrant.name for entrant in plan.entrants]
    for name in again:
        if name not in names:
            raise InputError(f"no pipeline is named {name!r}{suggest(name, names)}")
    pool = make_executor(executor, plan.settings, registry)

    def is_stale(row: Row) -> bool:
        return row.pipeline in again or (retry_failed and row.status in FAILURES)

    with open_store(folder) as store:
        return conduct(plan, store, folder, pool, registry, report, progress, is_stale)


def conduct(
    plan: Experiment,
    store: Store,
    folder: Path,
    executor: Executor,
    registry: Registry,
    report: bool,
    progress: Callable[[int, int], None] | None,
    is_stale: Callable[[Row], bool] = lambda row: False,
) -> Comparison:
    ledger, interrupted = Ledger(plan, store, executor.remote, is_stale), False
    sitting = Sitting(plan, ledger, executor, registry)
    try:
        sitting.run(progress)
    except KeyboardInterrupt:
        interrupted = True
        ledger.reload()
    analysis = Analysis(plan, ledger.rows())
    summary = summarise(analysis)
    files = _exports.write(summary, folder)
    if report and analysis.rows and not interrupted:
        files += _report(summary, folder)
    for warning in _warnings(analysis, sitting.postponed):
        warnings.warn(warning, ArcwiseWarning, stacklevel=3)
    return Comparison(
        rows=analysis.rows,
        disagreements=analysis.disagreements,
        ran=ledger.count_new(),
        interrupted=interrupted,
        files=files,
        summary=_exports.markdown(summary),
        postponed=dict(sitting.postponed),
        cautions=summary.cautions,
    )


def _warnings(analysis: Analysis, postponed: Counter[str]) -> Iterator[str]:
    for cause, runs in postponed.items():
        yield f"{runs:,} of the runs postponed, since {cause}"
    own = {one.name: json.dumps(one.versions) for one in analysis.experiment.entrants}
    differing: dict[str, None] = {}
    for name, versions in dict.fromkeys((row.pipeline, row.versions) for row in analysis.rows):
        if versions not in ("", own[name]):
            ours = json.loads(own[name]).values()
            differing |= dict.fromkeys(v for v in json.loads(versions).values() if v not in ours)
    if differing:
        listed = printable("; ".join(differing))
        yield f"workers ran other versions than the client's, as the rows record: {listed}"


def _report(summary: Summary, folder: Path) -> list[Path]:
    try:
        from arcwise_plugins.lab import _page
    except ImportError as error:
        warning = (
            f"the results are stored, but report.html and the figures need the lab extra "
            f"({error}). Run pip install '.[lab]' in Arcwise's source folder, then this command "
            "again; no run is repeated"
        )
        warnings.warn(warning, ArcwiseWarning, stacklevel=4)
        return []
    return _page.write(summary, folder)
