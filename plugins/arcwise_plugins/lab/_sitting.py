"""One sitting of an experiment: hands the due runs to an executor, and stores their rows."""

import json
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from time import monotonic
from typing import Any

from arcwise import Spec
from arcwise.plugin import Context, Registry
from arcwise_plugins.lab import _versions
from arcwise_plugins.lab._batches import Batches
from arcwise_plugins.lab._experiment import Experiment, Trial
from arcwise_plugins.lab._installation import Installation
from arcwise_plugins.lab._job import Answer, Declined, Kept, Order, Runner
from arcwise_plugins.lab._ledger import Ledger
from arcwise_plugins.lab._row import Row, printable
from arcwise_plugins.lab._settings import Settings
from arcwise_plugins.parallel import Executor, Message, Plugins, dispatch

_SAVE_EVERY = 0.1
"""Seconds. A transaction for each row would cost a good part of a tiny run."""
_SMALL_PEAK = 8 * 2**20
"""Bytes. The peak of a batch stands for each of its runs only if it is below this."""


def make_executor(given: Any, settings: Settings, registry: Registry) -> Executor:
    spec = Spec.of(given)
    if settings.timing == "process" and spec.name == "local":
        spec = Spec(spec.use, {"workers": 1, **spec.options})  # so that runs disturb no other
    executor: Executor = Context(registry=registry).create("executor", spec)
    return executor


class Sitting:
    def __init__(
        self, plan: Experiment, ledger: Ledger, executor: Executor, registry: Registry
    ) -> None:
        self.plan, self.ledger, self.executor, self.registry = plan, ledger, executor, registry
        self.postponed: Counter[str] = Counter()
        self._began = datetime.now(UTC).isoformat(timespec="microseconds")
        self._due = ledger.due()
        self._batches = Batches(self._due)
        self._numbers = {trial.key: number for number, trial in enumerate(self._due)}
        self._places = {entrant.name: place for place, entrant in enumerate(plan.entrants)}
        self._content = lru_cache(maxsize=1)(lambda path: Path(path).read_bytes())
        self._origins: dict[int, dict[str, str]] = {}
        self._ended: list[tuple[Trial, dict[str, Any]]] = []
        self._saved_at = monotonic()

    def run(self, progress: Callable[[int, int], None] | None = None) -> None:
        if not self._due:
            return
        settings, entrants, total = self.plan.settings, self.plan.entrants, len(self.ledger.trials)
        done = total - len(self._due)
        with closing(self.executor):
            installation = Installation(self.registry, [one.versions for one in entrants])
            pipelines = [one.pipeline for one in entrants]
            runner = Runner(Plugins(self.registry), installation, settings, pipelines)
            self.executor.start(runner, settings.patience, settings.memory_limit)
            self.ledger.forget_stale()
            try:
                for orders, message in dispatch(self.executor, self._take, self._save_if_due):
                    done += self._hear(orders, message)
                    if progress:
                        progress(done, total)
            finally:
                self._save()

    def _take(self) -> list[Order] | None:
        return list(map(self._order, self._batches.take(self.executor.capacity))) or None

    def _order(self, trial: Trial) -> Order:
        path, pipeline = trial.instance.path, self._places[trial.entrant.name]
        content = self._content(path) if path and self.executor.remote else None
        stored = self.ledger.on_offer(trial)
        return Order(
            self._numbers[trial.key], trial.instance, pipeline, trial.seed, content, stored
        )

    def _hear(self, orders: list[Order], message: Message) -> int:
        """Returns how many runs the message settles."""
        if message.kind == "note":
            self._origins[orders[0].number] = message.value
            return 0
        trials = [self._due[order.number] for order in orders]
        origin = self._origins.pop(orders[0].number, {})
        is_small = (message.peak or 0) < _SMALL_PEAK
        if len(trials) > 1 and (message.kind != "done" or not is_small):
            self._batches.retry_singly(trials)  # there is no telling which one it was
            return 0
        answers: list[Answer] = message.value
        if message.kind != "done":
            origin = origin or self._own_origin(trials[0])
            answers = [{"status": message.kind, "message": message.value, **origin}]
        self._batches.put_back(trials[len(answers) :])
        for trial, answer in zip(trials, answers, strict=False):
            if isinstance(answer, Declined):
                self.postponed[printable(" ".join(answer.cause.split()))] += 1
            elif isinstance(answer, Kept):
                self.ledger.keep(trial, answer.versions)
            else:
                self._batches.note(trial, answer.get("seconds") if is_small else None)
                self._ended.append((trial, {"memory": message.peak, **answer}))
        return len(answers)

    def _own_origin(self, trial: Trial) -> dict[str, str]:
        """Of a run that fails before it says where it is, only a local one's origin is known."""
        if self.executor.remote:
            return {}
        return {"versions": json.dumps(trial.entrant.versions), "machine": _versions.machine()}

    def _save_if_due(self) -> None:
        if self._ended and monotonic() > self._saved_at + _SAVE_EVERY:
            self._save()

    def _save(self) -> None:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        self.ledger.add((trial, self._row(trial, fields, now)) for trial, fields in self._ended)
        self._ended, self._saved_at = [], monotonic()

    def _row(self, trial: Trial, fields: dict[str, Any], now: str) -> Row:
        instance, entrant, seconds = trial.instance, trial.entrant, fields.get("seconds")
        is_found = instance.goal == "solve" and fields["status"] == "satisfiable"
        is_done = fields.get("complete", False) or (is_found and fields.get("objective") is None)
        fields["solved"] = (
            is_done and seconds is not None and seconds <= self.plan.settings.time_limit
        )
        fields["message"] = printable(" ".join(str(fields.get("message", "")).split())[:1000])
        return Row(
            instance.name,
            entrant.name,
            trial.seed,
            trial.repeat,
            instance.goal,
            **fields,
            instance_hash=instance.hash,
            definition=printable(entrant.text),
            finished=now,
            sitting=self._began,
        )
