"""Runs what the database lacks of an experiment, then writes the tables and the report."""

import json
import os
import warnings
from collections.abc import Callable, Collection
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic
from typing import Any

from attrs import frozen

from arcwise import ArcwiseWarning, InputError, Spec
from arcwise.plugin import Context, Registry, default_registry, suggest
from arcwise_plugins.lab import _tables, _versions
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._experiment import Experiment, Trial, read_experiment
from arcwise_plugins.lab._instances import printable
from arcwise_plugins.lab._job import Order, Runner
from arcwise_plugins.lab._row import FAILURES, Row
from arcwise_plugins.lab._store import Store, open_store
from arcwise_plugins.parallel import Executor, Message, Plugins, dispatch

_SAVE_EVERY = 0.1
"""Seconds. A transaction for each row would cost a good part of a tiny run."""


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
    trials, spec = plan.trials(), Spec.of(executor)
    if plan.settings.timing == "process" and spec.name == "local":
        spec = Spec(spec.use, {"workers": 1, **spec.options})  # so that runs disturb no other
    pool = Context(registry=registry).create("executor", spec)
    with open_store(folder) as store:
        stored = store.rows()
        rows = {trial.key: stored[trial.key] for trial in trials if trial.key in stored}
        stale = [
            key
            for key, row in rows.items()
            if row.pipeline in again or (retry_failed and row.status in FAILURES)
        ]
        store.forget(stale)
        for key in stale:
            del rows[key]
        kept, interrupted = len(rows), False
        try:
            _run(plan, trials, rows, store, pool, Plugins(registry), progress)
        except KeyboardInterrupt:
            interrupted, stored = True, store.rows()  # it may have come between two lines
            rows = {trial.key: stored[trial.key] for trial in trials if trial.key in stored}
        analysis = Analysis(plan, [rows[trial.key] for trial in trials if trial.key in rows])
        files = _tables.write(analysis, folder)
        if report and not interrupted:
            files += _report(analysis, folder)
    summary = _tables.markdown(analysis)
    return Comparison(
        analysis.rows, analysis.disagreements, len(rows) - kept, interrupted, files, summary
    )


def _run(
    plan: Experiment,
    trials: list[Trial],
    rows: dict[str, Row],
    store: Store,
    executor: Executor,
    plugins: Plugins,
    progress: Callable[[int, int], None] | None,
) -> None:
    due = [trial for trial in trials if trial.key not in rows]
    if not due:
        return
    settings, waiting = plan.settings, enumerate(due)
    position = {entrant.name: number for number, entrant in enumerate(plan.entrants)}
    versions = {entrant.name: json.dumps(entrant.versions) for entrant in plan.entrants}

    def take() -> Order | None:
        for number, trial in waiting:
            path = trial.instance.path
            content = Path(path).read_bytes() if path and executor.remote else None
            return Order(number, trial.instance, position[trial.entrant.name], trial.seed, content)
        return None

    ended: list[tuple[Trial, Message]] = []
    saved_at = monotonic()

    def save() -> None:
        nonlocal saved_at
        new = {
            trial.key: _row(trial, message, plan, versions[trial.entrant.name], executor.remote)
            for trial, message in ended
        }
        store.add(new)
        rows.update(new)
        ended.clear()
        saved_at = monotonic()

    def save_if_due() -> None:
        if ended and monotonic() > saved_at + _SAVE_EVERY:
            save()

    with closing(executor):
        runner = Runner(plugins, settings, [entrant.pipeline for entrant in plan.entrants])
        executor.start(runner, settings.patience, settings.memory_limit)
        try:
            for order, message in dispatch(executor, take, save_if_due, eager=True):
                ended.append((due[order.number], message))
                if progress:
                    progress(len(rows) + len(ended), len(trials))
        finally:
            save()


def _row(trial: Trial, message: Message, plan: Experiment, versions: str, remote: bool) -> Row:
    instance, entrant = trial.instance, trial.entrant
    fields: dict[str, Any] = {"memory": message.peak}
    fields["machine"] = "" if remote else _versions.machine()
    if message.kind == "done":
        fields |= message.value
    else:
        fields |= {"status": message.kind, "message": message.value}
    fields |= {
        "message": printable(" ".join(str(fields.get("message", "")).split())[:1000]),
        "instance_hash": instance.hash,
        "definition": printable(entrant.text),
        "versions": versions,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    row = Row(instance.name, entrant.name, trial.seed, trial.repeat, instance.goal, **fields)
    found = row.goal == "solve" and row.status == "satisfiable" and row.objective is None
    in_time = row.seconds is not None and row.seconds <= plan.settings.time_limit
    return row._replace(solved=(row.complete or found) and in_time)


def _report(analysis: Analysis, folder: Path) -> list[Path]:
    try:
        from arcwise_plugins.lab import _page
    except ImportError as error:
        warning = (
            f"the results are stored, but report.html and the figures need the lab extra "
            f"({error}). Run pip install '.[lab]' in Arcwise's source folder, then this command "
            "again; no run is repeated"
        )
        warnings.warn(warning, ArcwiseWarning, stacklevel=3)
        return []
    return _page.write(analysis, folder)
