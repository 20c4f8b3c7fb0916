"""The order in which runs are done, and which of them travel together.

Whichever pipeline runs first finds colder caches, and one that always goes to the same worker
shares that worker's luck. So the pipelines take their turns in a fresh random order each time.
If two are alike, each is then as likely as the other to be the faster, whatever the load.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import groupby
from random import Random

from arcwise_plugins.lab._experiment import Trial

_TINY_SECONDS = 0.01
_MOST_IN_A_BATCH = 100


def shuffled(trials: Iterable[Trial]) -> list[Trial]:
    """Those of one instance, seed and repeat stay together, so that they meet the same load."""
    random, order = Random(), []
    for _, turn in groupby(trials, lambda trial: (trial.instance.name, trial.seed, trial.repeat)):
        order += random.sample(members := list(turn), len(members))
    return order


class Batches:
    """Sending a tiny run costs as much as doing it, so those that look tiny share a trip."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self._waiting = deque(shuffled(trials))
        self._quick: set[str] = set()
        self._alone: set[str] = set()
        self._most = _MOST_IN_A_BATCH

    def take(self, workers: int) -> list[Trial]:
        waiting, batch = self._waiting, list[Trial]()
        most = min(self._most, 1 + len(waiting) // (2 * workers))
        while waiting and len(batch) < most and self._may_share(waiting[0]):
            batch.append(waiting.popleft())
        return batch if batch or not waiting else [waiting.popleft()]

    def note(self, trial: Trial, seconds: float | None) -> None:
        if seconds is not None and seconds < _TINY_SECONDS:
            self._quick.add(trial.entrant.name)
        else:
            self._quick.discard(trial.entrant.name)

    def put_back(self, trials: Sequence[Trial]) -> None:
        self._waiting.extendleft(reversed(trials))

    def retry_singly(self, trials: Sequence[Trial]) -> None:
        """Later batches are smaller, so that failures cannot double an experiment's work."""
        self.put_back(trials)
        self._alone.update(trial.key for trial in trials)
        self._most = max(self._most // 2, 1)

    def _may_share(self, trial: Trial) -> bool:
        return trial.entrant.name in self._quick and trial.key not in self._alone
