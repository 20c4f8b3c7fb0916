"""How learners that race on one problem share solutions, bounds and short clauses.

Each appends to a log of its own in a private folder, and reads the others' between runs. Nobody
waits for anybody, and a racer that dies leaves at most half a record, which is never read.
"""

import os
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any, NamedTuple

from attrs import frozen

from arcwise.plugin import ABOVE, AT_MOST, Literal
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.learning import Learner, Request, Runs

_OBJECTIVE = -1
"""In a shared clause, the objective's variable, whose number may differ between racers."""
_STEPS = 20_000


class _News(NamedTuple):
    loss: int | None
    """The sender's best objective, negated if maximised. The clauses hold only of better ones."""
    solution: list[Any] | None
    clauses: list[list[tuple[int, int, int]]]


@frozen
class Exchange:
    """A tactic. An instance stands in a pipeline, so it pickles."""

    folder: str
    number: int
    racers: int
    share = 0.02

    def log(self, number: int) -> str:
        return os.path.join(self.folder, str(number))

    def runs(self, learner: Learner) -> Runs:
        network, told, waiting = learner.network, _News(None, None, []), list[_News]()
        learner.short_clauses, bound = [], None
        with ExitStack() as files:
            own = files.enter_context(open(self.log(self.number), "ab"))
            numbers = [number for number in range(self.racers) if number != self.number]
            others = [files.enter_context(open(self.log(number), "rb")) for number in numbers]
            while True:
                network.stats.spend(_STEPS)
                if learner.objective >= 0 and bound != (bound := _bound(learner)):
                    learner.short_clauses.append([bound])
                told = _tell(learner, own, told)
                waiting += [news for file in others for news in _read(file)]
                solved = [news for news in waiting if news.solution is not None]
                best = min(solved, key=lambda news: news.loss or 0, default=None)
                if best is not None and _is_ahead(best, learner):
                    yield learner.adopt(list(map(network.encode, best.solution or ())))
                    told = (
                        told._replace(loss=_loss(learner)) if _loss(learner) == best.loss else told
                    )
                for news in waiting:
                    if not _is_ahead(news, learner):
                        _take_clauses(learner, news)
                waiting = [news for news in waiting if _is_ahead(news, learner)]
                yield Request(conflicts=0)


def _loss(learner: Learner) -> int | None:
    best = learner.network.best
    return None if best is None else learner.sign * best


def _is_ahead(news: _News, learner: Learner) -> bool:
    own = _loss(learner)
    return news.loss is not None and (own is None or news.loss < own)


def _bound(learner: Learner) -> Literal:
    network, x = learner.network, learner.objective
    if learner.sign > 0:
        return Literal(x, ABOVE, network.min(x) - 1)
    return Literal(x, AT_MOST, network.max(x))


def _tell(learner: Learner, log: IO[bytes], told: _News) -> _News:
    network, count, solution = learner.network, learner.network.variable_count, None
    if _loss(learner) != told.loss and learner.solution is not None:
        solution = list(map(network.decode, range(count), learner.solution))
    clauses = [
        [(_OBJECTIVE if x == learner.objective else x, op, value) for x, op, value in clause]
        for clause in learner.short_clauses or ()
        if all(
            x == learner.objective or (x < count and network.variable(x).domain.numeric)
            for x, _, _ in clause
        )
    ]
    learner.short_clauses, news = [], _News(_loss(learner), solution, clauses)
    if solution is not None or clauses:
        record = pickle.dumps(news)
        log.write(len(record).to_bytes(8) + record)
        log.flush()
    return news


def _read(log: IO[bytes]) -> Iterator[_News]:
    while True:
        start, size = log.tell(), int.from_bytes(header := log.read(8))
        if len(header) < 8 or len(record := log.read(size)) < size:
            log.seek(start)
            return
        yield pickle.loads(record)


def _take_clauses(learner: Learner, news: _News) -> None:
    network = learner.network
    network.stats.add("clauses_received", len(news.clauses))
    network.shared(ClauseStore).add(
        [(learner.objective if x == _OBJECTIVE else x, op, value) for x, op, value in clause]
        for clause in news.clauses
    )
