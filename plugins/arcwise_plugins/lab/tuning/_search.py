"""Optuna's tree-structured Parzen estimator proposes pipelines, a few at a time.

It keeps no state of its own. It is seeded and told only what the database of results holds, so
after an interrupt it makes the same proposals again, and their runs are already there.
"""

import warnings
from collections.abc import Callable
from importlib import import_module
from math import inf, log
from typing import Any

from arcwise import ArcwiseError, InputError
from arcwise.plugin import suggest as nearest
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._experiment import Entrant
from arcwise_plugins.lab._instances import Instance
from arcwise_plugins.lab._ledger import Ledger
from arcwise_plugins.lab._row import MEASURES, Row
from arcwise_plugins.lab._sitting import Sitting
from arcwise_plugins.lab._store import Store
from arcwise_plugins.lab._verdicts import disagreement
from arcwise_plugins.lab.tuning._cost import cost
from arcwise_plugins.lab.tuning._space import suggest
from arcwise_plugins.lab.tuning._task import Task
from arcwise_plugins.parallel import Executor

_AT_A_TIME = 4
"""Fixed, so that the proposals do not depend on the number of workers."""
_FINALISTS = 4
_SIFTING_STRIDE, _FEWEST_TO_SIFT = 5, 3
_HOPELESS = 3
"""Times the start's effort."""


def require(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        advice = "pip install '.[tune]' in Arcwise's source folder"
        raise InputError(f"tuning needs the tune extra ({error}): {advice}") from None


class Search:
    def __init__(self, task: Task, store: Store, executor: Callable[[], Executor]) -> None:
        self.task, self.store, self.executor = task, store, executor
        self.effort = task.settings.effort[0]
        self.costs: dict[str, float] = {}
        self.rejected: dict[str, str] = {}
        """The pipelines that are invalid or contradict the start, with the cause."""
        self.ran = 0
        self._start_rows: list[Row] = []

    def best(self, progress: Callable[[int, int], None] | None) -> Entrant:
        optuna, settings = require("optuna"), self.task.settings
        self._measure_the_start()
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="optuna")
                sampler = optuna.samplers.TPESampler(seed=settings.tuning_seed)
                study = optuna.create_study(sampler=sampler)
                for done in range(0, settings.trials, _AT_A_TIME):
                    trials = [study.ask() for _ in range(min(_AT_A_TIME, settings.trials - done))]
                    texts = [suggest(self.task.space, trial) for trial in trials]
                    self._try([text for text in dict.fromkeys(texts) if text not in self.costs])
                    for trial, text in zip(trials, texts, strict=True):
                        study.tell(trial, self.costs[text])
                    if progress:
                        progress(done + len(trials), settings.trials)
        finally:
            optuna.logging.set_verbosity(verbosity)
        return self._final()

    def _measure_the_start(self) -> None:
        self._start_rows = rows = self._run([self.task.start]).rows
        if all(row.seconds is None for row in rows):
            raise InputError(f"the start finished no run: on {rows[0].instance}, {rows[0].message}")
        known = {*MEASURES, *(name for row in rows for name in row.counters)}
        if self.effort not in known:
            raise InputError(f"the start reports no {self.effort!r}{nearest(self.effort, known)}")

    def _try(self, texts: list[str]) -> None:
        entrants = {}
        for text in texts:
            try:
                entrants[text] = self.task.entrant(text)
            except InputError as error:  # options that are each valid may not go together
                self.costs[text], self.rejected[text] = inf, error.cause
        if entrants := self._promising(entrants):
            analysis = self._run([*entrants.values()])
            self.costs |= {text: self._cost(analysis, one) for text, one in entrants.items()}

    def _promising(self, entrants: dict[str, Entrant]) -> dict[str, Entrant]:
        """Bad pipelines take most of the time, so a few instances sift them out first."""
        few = self.task.seen[::_SIFTING_STRIDE]
        if not entrants or len(few) < _FEWEST_TO_SIFT:
            return entrants
        analysis, names = self._run([*entrants.values()], few), {one.name for one in few}
        mark = self._cost_of([row for row in self._start_rows if row.instance in names])
        for text, entrant in entrants.items():
            if (excess := self._cost(analysis, entrant) - mark) > log(_HOPELESS):
                self.costs[text] = self._cost_of(self._start_rows) + excess
        return {text: one for text, one in entrants.items() if text not in self.costs}

    def _final(self) -> Entrant:
        """The least of many noisy costs was partly luck, so the best few run again."""
        hopeless = self._cost_of(self._start_rows) + log(_HOPELESS)
        ranked = sorted(
            (text for text in self.costs if self.costs[text] < hopeless), key=self.costs.__getitem__
        )
        entrants = [self.task.start, *map(self.task.entrant, ranked[:_FINALISTS])]
        finalists = [one._replace(name=f"final: {one.name}") for one in entrants]
        seeds = self.task.settings.seeds
        analysis = self._run(
            finalists, seeds=[seed + max(seeds) - min(seeds) + 1 for seed in seeds]
        )
        costs = [self._cost(analysis, finalist) for finalist in finalists]
        return entrants[costs.index(min(costs))]

    def _cost(self, analysis: Analysis, entrant: Entrant) -> float:
        """A wrong answer is often the quickest."""
        rows = analysis.by_pipeline[entrant.name]
        together: dict[str, list[Row]] = {}
        for row in (*self._start_rows, *rows):
            together.setdefault(row.instance, []).append(row)
        for instance, runs in together.items():
            if cause := disagreement(runs):
                self.rejected[entrant.text] = f"on {instance}, {cause}"
                return inf
        return self._cost_of(rows)

    def _cost_of(self, rows: list[Row]) -> float:
        return cost(rows, self._start_rows, self.effort, self.task.settings.time_limit)

    def _run(
        self, entrants: list[Entrant], few: list[Instance] | None = None, **settings: Any
    ) -> Analysis:
        plan, executor = (
            self.task.experiment(few or self.task.seen, entrants, **settings),
            self.executor(),
        )
        ledger = Ledger(plan, self.store, executor.remote, lambda row: False)
        sitting = Sitting(plan, ledger, executor, self.task.registry)
        sitting.run()
        self.ran += ledger.count_new()
        for cause in sitting.postponed:
            raise ArcwiseError(f"{cause}; set it up, and the same command resumes")
        return Analysis(plan, ledger.rows())
