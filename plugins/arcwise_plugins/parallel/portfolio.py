"""Several pipelines race on the whole problem, and the first to settle it wins.

Search times vary so widely between heuristics and seeds that the fastest of a few different
runs often beats the best single one by more than the number of cores spent. Solutions and
improvements count whoever finds them. Huberman, Lukose and Hogg, 1997; Gomes and Selman, 2001.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from attrs import frozen

from arcwise import ArcwiseWarning, InputError, Network, Pipeline, Spec, Stopped
from arcwise.plugin import Context, options
from arcwise_plugins.parallel._pieces import Piece, Team, executor_option


def _pipelines(given: Any) -> tuple[Pipeline, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    if not listed:
        raise ValueError("a portfolio needs at least one pipeline")
    return tuple(map(Pipeline.of, listed))


@contextmanager
def _sharing(pipelines: tuple[Pipeline, ...], context: Context) -> Iterator[list[Pipeline]]:
    """The same, with an exchange in each that is one learner, and so has the problem as it is."""
    named = [_tactics(pipeline, context) for pipeline in pipelines]
    learners = [(i, tactics) for i, tactics in enumerate(named) if tactics is not None]
    if len(learners) < 2:
        yield list(pipelines)
        return
    from tempfile import TemporaryDirectory

    from arcwise_plugins.parallel._exchange import Exchange

    with TemporaryDirectory(prefix="arcwise-") as folder:
        changed = list(pipelines)
        for number, (i, tactics) in enumerate(learners):
            exchange, (stage,) = Exchange(folder, number, len(learners)), pipelines[i].stages
            open(exchange.log(number), "xb").close()
            stage = Spec(stage.use, {**stage.options, "tactics": [*tactics, exchange]})
            changed[i] = Pipeline((stage,), pipelines[i].constraints)
        yield changed


def _tactics(pipeline: Pipeline, context: Context) -> tuple[Spec, ...] | None:
    if len(pipeline.stages) != 1:
        return None
    (stage,) = pipeline.stages
    try:
        field = options.fields_of(context.lookup("strategy", stage))["tactics"]
    except (InputError, KeyError):
        return None
    given = stage.options.get("tactics", field.default)
    return tuple(given) if isinstance(given, list | tuple) else (given,)


class Portfolio:
    """Races several pipelines in worker processes; the first to settle the problem wins."""

    complete = True
    optimises = True
    reproducible = False  # the workers race
    tabulator = "matrices(expressions=false)"  # the quickest: each racer builds its own network

    @frozen
    class Options:
        pipelines: Any = options.custom(
            ("auto", "mac(restarts=luby, value=max)"),
            "the racers; each gets the run's seed plus its position",
            "a list of pipelines",
            _pipelines,
        )
        executor: Any = executor_option()
        workers: int | None = options.integer(
            None, "how many race at once; by default, all", minimum=1
        )
        share: bool = options.flag(
            True, "on one machine, racers that are `lcg` share solutions, bounds and short clauses"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[int]]:
        seen: set[tuple[int, ...]] = set()
        for _, found in self._race(network, counting=False):
            for codes in found:
                if tuple(codes) not in seen:
                    seen.add(tuple(codes))
                    yield codes

    def counts(self, network: Network) -> Iterator[int]:
        counted = 0
        for piece, _ in self._race(network, counting=True):
            yield max(piece.found - counted, 0)
            counted = max(piece.found, counted)

    def _race(self, network: Network, counting: bool) -> Iterator[tuple[Piece, list[list[int]]]]:
        pipelines, executor, context = (
            self.options.pipelines,
            self.options.executor,
            network.context,
        )
        if "workers" in options.fields_of(context.lookup("executor", executor)):
            workers = self.options.workers or executor.options.get("workers", len(pipelines))
            executor = Spec(executor.use, {**executor.options, "workers": workers})
        racers = [Piece(number, seed=context.seed + number) for number in range(len(pipelines))]
        shares = self.options.share and context.goal == "solve"
        shares = shares and not getattr(context.lookup("executor", executor), "remote", True)
        with (
            _sharing(pipelines, context) if shares else nullcontext(pipelines) as entered,
            Team(network, entered, executor, counting) as team,
        ):
            for racer, found in team.run(racers):
                name = str(pipelines[racer.pipeline])
                if found or racer.complete:
                    context.report(winner=name)
                yield racer, found
                if racer.complete:
                    return
                if racer.bound is not None:
                    network.report_bound(racer.bound)
                failed = racer.fault and not isinstance(racer.fault, Stopped)
                if failed and not all(other.fault for other in racers):
                    warning = f"the portfolio goes on without {name}: {racer.fault}"
                    warnings.warn(warning, ArcwiseWarning, stacklevel=1)
        raise racer.fault or Stopped("no pipeline of the portfolio settled the problem")
