"""What `portfolio` and `split` share: a piece of search, run in a worker and heard from."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, NamedTuple

from attrs import define, field, frozen

from arcwise import (
    ArcwiseError,
    Domain,
    Limits,
    Network,
    Pipeline,
    PluginError,
    Problem,
    Run,
    Spec,
    Stopped,
    Within,
)
from arcwise.plugin import Context, Stages, options
from arcwise_plugins.parallel._protocol import Channel, Plugins, dispatch

Values = tuple[Any, ...]
Restrictions = tuple[tuple[int, Domain], ...]
_FIRST_BATCH = 2000
_BATCH_GROWTH = 8


def executor_option() -> Any:
    return options.plugin("local", "executor", "where the work runs")


def check_pipeline(pipeline: Pipeline, context: Context) -> Pipeline:
    """Refuse a bad pipeline here, before any worker starts. It inherits `[constraints]`."""
    Stages(pipeline, Context(registry=context.registry))
    return Pipeline(pipeline.stages, {**context.propagators, **pipeline.constraints})


class _Order(NamedTuple):
    number: int
    pipeline: int
    restrictions: Restrictions
    seed: int
    most: int | None
    bound: int | None
    nodes: int


class _Report(NamedTuple):
    """Totals since the piece began, so that a lost or repeated note does no harm."""

    counters: dict[str, int]
    found: int
    solutions: list[Values]
    objective: int | None
    complete: bool
    stopped: str | None
    bound: int | None
    error: ArcwiseError | None = None


@frozen
class _Searcher:
    """The job: runs one pipeline on one part of the problem."""

    plugins: Plugins
    problem: Problem
    pipelines: list[Pipeline]
    limits: Limits
    counting: bool

    def __call__(self, order: _Order, channel: Channel) -> _Report:
        problem = self.problem.copy()
        variables = problem.variables
        for x, domain in order.restrictions:
            problem.add(Within(variables[x], domain))
        if problem.objective and order.bound is not None:
            problem.add(problem.objective.better_than(order.bound))
        run = Run(
            problem,
            self.pipelines[order.pipeline],
            seed=order.seed,
            node_limit=order.nodes,
            limits=self.limits,
            registry=self.plugins.registry,
        )

        def report(solutions: list[Values]) -> _Report:
            result = run.result()
            counters = run.context.stats.counters()
            return _Report(
                counters,
                result.count,
                solutions,
                result.objective,
                result.complete,
                result.stopped,
                result.bound,
            )

        found: list[Values] = []
        run.context.stats.on_progress = lambda: channel.tell(report([]))
        try:
            if self.counting:
                run.count()
            for solution in () if self.counting else run.solutions(order.most, keep=False):
                found.append(tuple(solution[variable] for variable in variables))
                if problem.objective:
                    del found[:-1]
                    channel.tell(report(found))
        except ArcwiseError as error:
            return report([])._replace(error=error)
        return report(found)


@define(eq=False)
class Piece:
    pipeline: int
    restrictions: Restrictions = ()
    seed: int = 0
    found: int = 0
    """A lower bound on its solutions; exact once it is `complete`."""
    complete: bool = False
    fault: ArcwiseError | None = None
    """Why it ended without being complete: `Stopped`, or an error."""
    bound: int | None = None
    """On the objective, within its restrictions."""
    most: int | None = None
    seen: set[Values] = field(factory=set)
    charged: dict[str, int] = field(factory=dict)


class Team:
    """Runs pieces of the network's problem, and charges their effort to the network."""

    def __init__(
        self, network: Network, pipelines: Iterable[Pipeline], executor: Spec, counting: bool
    ) -> None:
        self.network, context = network, network.context
        self.problem = network.to_problem()
        self.problem.restriction = None  # the run that began this one answers for it
        self.objective = None if counting else self.problem.objective
        self.best = network.best
        checked = [check_pipeline(pipeline, context) for pipeline in pipelines]
        self.job = _Searcher(
            Plugins(context.registry), self.problem, checked, context.limits, counting
        )
        self.executor = context.create("executor", executor)

    def __enter__(self) -> "Team":
        try:
            self.executor.start(self.job, None, None)
        except BaseException:
            self.executor.close()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self.executor.close()

    def run(self, pieces: list[Piece]) -> Iterator[tuple[Piece, list[list[int]]]]:
        """Yield a piece whenever there is news of it, with its new solutions or improvements.

        Solutions come in batches. A piece that fills its batch runs again for a larger one, so
        that asking for a few solutions never waits for all of them.
        """
        stats, waiting = self.network.stats, deque(range(len(pieces)))
        first_batch = 1 if self.network.context.goal == "solve" else _FIRST_BATCH
        for piece in pieces:
            piece.most = None if self.objective or self.job.counting else first_batch

        allowed: dict[Piece, int] = {}

        def take() -> _Order | None:
            if not waiting:
                return None
            piece = pieces[number := waiting.popleft()]
            # Each gets a share of the nodes not yet promised, so that together they keep the limit.
            promised = sum(n - p.charged.get("nodes", 0) for p, n in allowed.items())
            sharing = max(min(self.executor.capacity - len(allowed), len(waiting) + 1), 1)
            nodes = allowed[piece] = max(stats.node_limit - stats.nodes - promised, 0) // sharing
            return _Order(
                number, piece.pipeline, piece.restrictions, piece.seed, piece.most, self.best, nodes
            )

        with closing(dispatch(self.executor, take, stats.poll)) as messages:
            for order, message in messages:
                piece = pieces[order.number]
                if message.kind != "note":
                    del allowed[piece]
                if message.kind not in ("note", "done"):
                    pipeline = self.job.pipelines[piece.pipeline]
                    piece.fault = PluginError(f"a worker failed on {pipeline}: {message.value}")
                    yield piece, []
                    continue
                report: _Report = message.value
                self._charge(piece, report.counters)
                piece.found, piece.bound = max(piece.found, report.found), report.bound
                news = self._news(piece, report)
                if message.kind == "done":
                    piece.charged, piece.complete = {}, report.complete
                    if piece.most and len(report.solutions) == piece.most and not report.complete:
                        piece.most *= _BATCH_GROWTH
                        waiting.appendleft(order.number)
                    elif not report.complete:
                        piece.fault = report.error or Stopped(report.stopped)
                yield piece, [list(map(self.network.encode, values)) for values in news]

    def _news(self, piece: Piece, report: _Report) -> list[Values]:
        if self.objective is None:
            news = [values for values in report.solutions if values not in piece.seen]
            if not report.complete:
                piece.seen.update(news)
            return news
        if report.objective is None or not report.solutions:
            return []
        sign = 1 if self.objective.minimize else -1
        if self.best is not None and sign * report.objective >= sign * self.best:
            return []
        self.best = report.objective
        return report.solutions

    def _charge(self, piece: Piece, counters: dict[str, int]) -> None:
        stats = self.network.stats
        for name, total in counters.items():
            if (more := total - piece.charged.get(name, 0)) > 0:
                piece.charged[name] = total
                if hasattr(stats, name):
                    setattr(stats, name, getattr(stats, name) + more)
                else:
                    stats.add(name, more)
