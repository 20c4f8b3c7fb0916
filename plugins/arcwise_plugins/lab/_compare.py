"""Runs what the database lacks of an experiment, then writes the tables and the report."""

import json
import os
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic
from typing import Any

from attrs import field, frozen

from arcwise import ArcwiseWarning, InputError, Spec
from arcwise.plugin import Context, Registry, default_registry, suggest
from arcwise_plugins.lab import _tables, _versions
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._experiment import Experiment, Trial, read_experiment
from arcwise_plugins.lab._installation import Installation
from arcwise_plugins.lab._job import Declined, Kept, Order, Runner
from arcwise_plugins.lab._ledger import Ledger
from arcwise_plugins.lab._row import FAILURES, Row, printable
from arcwise_plugins.lab._store import open_store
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
    postponed: dict[str, int] = field(factory=dict)
    """How many runs workers could not take on, by cause. They have no rows, and are still due."""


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
    spec = Spec.of(executor)
    if plan.settings.timing == "process" and spec.name == "local":
        spec = Spec(spec.use, {"workers": 1, **spec.options})  # so that runs disturb no other
    pool = Context(registry=registry).create("executor", spec)
    postponed: Counter[str] = Counter()

    def is_stale(row: Row) -> bool:
        return row.pipeline in again or (retry_failed and row.status in FAILURES)

    with open_store(folder) as store:
        ledger, interrupted = Ledger(plan, store, pool.remote, is_stale), False
        try:
            _run(plan, ledger, pool, registry, postponed, progress)
        except KeyboardInterrupt:
            interrupted = True
            ledger.reload()
        analysis = Analysis(plan, ledger.rows())
        files = _tables.write(analysis, folder)
        if report and analysis.rows and not interrupted:
            files += _report(analysis, folder)
    for warning in _warnings(analysis, postponed):
        warnings.warn(warning, ArcwiseWarning, stacklevel=2)
    summary, ran = _tables.markdown(analysis), ledger.count_new()
    return Comparison(
        analysis.rows, analysis.disagreements, ran, interrupted, files, summary, dict(postponed)
    )


def _run(
    plan: Experiment,
    ledger: Ledger,
    executor: Executor,
    registry: Registry,
    postponed: Counter[str],
    progress: Callable[[int, int], None] | None,
) -> None:
    if not (due := ledger.due()):
        return
    settings, entrants, waiting = plan.settings, plan.entrants, enumerate(due)
    position = {entrant.name: number for number, entrant in enumerate(entrants)}

    def take() -> Order | None:
        for number, trial in waiting:
            path, pipeline = trial.instance.path, position[trial.entrant.name]
            content = Path(path).read_bytes() if path and executor.remote else None
            stored = ledger.on_offer(trial)
            return Order(number, trial.instance, pipeline, trial.seed, content, stored)
        return None

    ended: list[tuple[Trial, Message, dict[str, str]]] = []
    origins: dict[int, dict[str, str]] = {}
    saved_at, total = monotonic(), len(ledger.trials)
    done = total - len(due)

    def save() -> None:
        nonlocal saved_at
        ledger.add((trial, _row(trial, said, origin, plan)) for trial, said, origin in ended)
        ended.clear()
        saved_at = monotonic()

    def save_if_due() -> None:
        if ended and monotonic() > saved_at + _SAVE_EVERY:
            save()

    # Of a run that fails before it says where it is, only a local one's origin is known.
    assumed = {
        one.name: {"versions": json.dumps(one.versions), "machine": _versions.machine()}
        for one in entrants
        if not executor.remote
    }
    with closing(executor):
        installation = Installation(registry, [one.versions for one in entrants])
        pipelines = [one.pipeline for one in entrants]
        runner = Runner(Plugins(registry), installation, settings, pipelines)
        executor.start(runner, settings.patience, settings.memory_limit)
        ledger.forget_stale()
        try:
            for order, message in dispatch(executor, take, save_if_due, eager=True):
                trial, answer = due[order.number], message.value
                if message.kind == "note":
                    origins[order.number] = answer
                    continue
                origin = origins.pop(order.number, None) or assumed.get(trial.entrant.name, {})
                if isinstance(answer, Declined):
                    postponed[printable(" ".join(answer.cause.split()))] += 1
                elif isinstance(answer, Kept):
                    ledger.keep(trial, answer.versions)
                else:
                    ended.append((trial, message, origin))
                done += 1
                if progress:
                    progress(done, total)
        finally:
            save()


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


def _row(trial: Trial, message: Message, origin: dict[str, str], plan: Experiment) -> Row:
    instance, entrant = trial.instance, trial.entrant
    fields: dict[str, Any] = {"memory": message.peak, **origin}
    if message.kind == "done":
        fields |= message.value
    else:
        fields |= {"status": message.kind, "message": message.value}
    fields |= {
        "message": printable(" ".join(str(fields.get("message", "")).split())[:1000]),
        "instance_hash": instance.hash,
        "definition": printable(entrant.text),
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
