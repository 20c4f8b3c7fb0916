"""Which stored row answers each trial of an experiment.

A row is stored under the versions that ran it. A cluster's may not be the client's, and such a
row stands only once a worker has said that it has those versions still.
"""

import json
from collections.abc import Callable, Iterable

from arcwise_plugins.lab._experiment import Experiment, Trial
from arcwise_plugins.lab._row import Row
from arcwise_plugins.lab._store import Store


class Ledger:
    def __init__(
        self, plan: Experiment, store: Store, remote: bool, is_stale: Callable[[Row], bool]
    ) -> None:
        self.trials, self._plan, self._store = plan.trials(), plan, store
        self._own = {entrant.name: json.dumps(entrant.versions) for entrant in plan.entrants}
        self._rows = store.rows()
        self._others: dict[str, set[str]] = {name: set() for name in self._own}
        for row in self._rows.values() if remote else ():
            if row.pipeline in self._own and row.versions not in ("", self._own[row.pipeline]):
                self._others[row.pipeline].add(row.versions)
        self._stale = {
            key
            for trial in self.trials
            for key in (trial.key, *(self._key(trial, other) for other in self.on_offer(trial)))
            if key in self._rows and is_stale(self._rows[key])
        }
        for key in self._stale:
            del self._rows[key]
        self._chosen = {trial.key: trial.key for trial in self.trials if trial.key in self._rows}
        self._new: set[str] = set()

    def due(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.key not in self._chosen]

    def forget_stale(self) -> None:
        """So that they are still due if this comparison is cut short."""
        self._store.forget(self._stale)
        self._stale = set()

    def on_offer(self, trial: Trial) -> list[str]:
        """The versions other than the client's that have a row for this trial."""
        others = self._others[trial.entrant.name]
        return [versions for versions in others if self._key(trial, versions) in self._rows]

    def keep(self, trial: Trial, versions: str) -> None:
        self._chosen[trial.key] = self._key(trial, versions)

    def add(self, ended: Iterable[tuple[Trial, Row]]) -> None:
        new = {}
        for trial, row in ended:
            self.keep(trial, row.versions)
            new[self._chosen[trial.key]] = row
        self._new.update(new)
        self._store.add(new)
        self._rows.update(new)

    def reload(self) -> None:
        """After an interrupt, which may have come between two lines."""
        self._rows = self._store.rows()

    def rows(self) -> list[Row]:
        keys = (self._chosen.get(trial.key) for trial in self.trials)
        return [self._rows[key] for key in keys if key in self._rows]

    def count_new(self) -> int:
        return len(self._new & self._rows.keys())

    def _key(self, trial: Trial, versions: str) -> str:
        if versions in ("", self._own[trial.entrant.name]):
            return trial.key
        return self._plan.key_under(trial, json.loads(versions))
