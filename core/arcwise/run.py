"""The ways to run a pipeline on a problem."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from os import PathLike
from time import monotonic
from typing import Any, TypedDict, Unpack

from arcwise.context import Context, Goal
from arcwise.errors import InputError, Stopped, TooLargeError, suggest
from arcwise.limits import Limits
from arcwise.model.border import native, to_integer
from arcwise.model.expression import bounds_of
from arcwise.model.hints import Hint, hinted_values
from arcwise.model.problem import Problem
from arcwise.pipeline import PipelineLike
from arcwise.registry import Registry
from arcwise.result import Filtering, Result, Solution, Status
from arcwise.stages import Stages, Values, _Walk

_GAP_REACHED, _STOPPED = "gap reached", "stopped"


class Settings(TypedDict, total=False):
    time_limit: float | None
    node_limit: int | None
    seed: int
    limits: Limits | None
    observers: Sequence[Any]
    registry: Registry | None
    gap: float | None
    workers: int
    proof: str | PathLike[str] | None
    hint: Hint | None
    on_solution: Callable[[Solution], object] | None


class Run:
    """One run, for callers that want its state part-way: `result()` is honest at any moment."""

    def __init__(
        self,
        problem: Problem,
        pipeline: PipelineLike = None,
        *,
        time_limit: float | None = None,
        node_limit: int | None = None,
        seed: int = 0,
        limits: Limits | None = None,
        observers: Sequence[Any] = (),
        registry: Registry | None = None,
        gap: float | None = None,
        workers: int = 1,
        hint: Hint | None = None,
        on_solution: Callable[[Solution], object] | None = None,
        proof: str | PathLike[str] | None = None,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"expected a Problem, not {problem!r}; arcwise.load reads a file")
        self._started = monotonic()
        time_limit, node_limit, seed = native(time_limit), native(node_limit), to_integer(seed)
        self.problem = problem.copy()
        self.context = Context(seed=seed, limits=limits, observers=observers, registry=registry)
        for name, limit in (("time", time_limit), ("node", node_limit)):
            if limit is not None and not limit >= 0:
                raise InputError(f"a {name} limit is 0 or more, not {limit}")
        self._gap, self.context.workers = native(gap), to_integer(workers)
        if self._gap is not None and not self._gap >= 0:
            raise InputError(f"a gap is 0 or more, such as 0.05 for 5%, not {gap}")
        if self._gap is not None and len(problem.objectives) > 1:
            raise InputError("a gap is for one objective, and this problem has several")
        if problem.coding and (hint is not None or proof is not None or problem.tie_breakers):
            sort = problem.coding.sort
            raise InputError(f"{sort} terms go with no hint, proof or second objective")
        self._hint = {} if hint is None else hinted_values(problem, hint)
        self._on_solution, self._is_stopped = on_solution, False
        if self.context.workers < 1:
            raise InputError(f"the number of workers is 1 or more, not {workers}")
        if time_limit is not None:
            self.context.stats.deadline = self._started + time_limit
        if node_limit is not None:
            self.context.stats.node_limit = min(node_limit, 2**62)
        if proof is not None:
            if self._hint or gap is not None or workers > 1 or len(problem.objectives) > 1:
                raise InputError(
                    "a proof takes no hint or gap, one worker and at most one objective"
                )
            pipeline = self.context.default("proof")(pipeline, proof, problem, self.context)
        self._stages = Stages(pipeline, self.context)
        self._stages._on_bound = self._tighten
        self._proved: int | None = None
        self._walk: _Walk | None = None
        self._solutions: list[Solution] = []
        self._count, self._complete, self._used = 0, False, False
        self._stopped: str | None = None

    def solve(self) -> Result:
        """Find a solution or, if there is an objective, the best one."""
        for _ in self.solutions(None if self.problem.objective else 1):
            pass
        return self.result()

    def stop(self) -> None:
        """From any thread, or from `on_solution`: end soon, with the best so far."""
        self._is_stopped = True
        self.context.stats.halt(_STOPPED)

    def solutions(self, most: int | None = None, *, keep: bool = True) -> Iterator[Solution]:
        """Up to `most` solutions or, if there is an objective, each improvement."""
        optimising = self.problem.objective is not None
        if most is not None and most < 1:
            raise InputError(f"the number of solutions to find is 1 or more, not {most}")
        with (
            self._pursuing("solve" if most == 1 or optimising else "enumerate"),
            closing(self._search()) as found,
        ):
            for values in found:
                solution = Solution(self.problem, values)
                kept = 0 if optimising or not keep else self._count
                self._solutions[kept:] = [solution]  # in one step: Ctrl-C may come at any call
                self._count += 1
                registry = self.context.registry
                with registry._blaming():
                    registry._hook.arcwise_solution(solution=solution, context=self.context)
                if self._on_solution is not None:
                    self._on_solution(solution)
                yield solution
                if self._count == most:
                    return
                if self._is_stopped:
                    raise Stopped(_STOPPED)
                if self._is_near_enough():
                    raise Stopped(_GAP_REACHED)
            self._exhausted()

    def count(self) -> Result:
        """Count the solutions. If a limit ends the run, the result is not `complete`."""
        with self._pursuing("count"):
            for batch in self._stages.counts(self.problem):
                self._count += batch
            self._exhausted()
        return self.result()

    def propagate(self) -> Filtering:
        """Filter without search."""
        self._walk = _Walk(self.problem, self._stages)
        with self._pursuing("propagate"):
            self._walk.filter()
            if self._walk.network.failed:
                self._exhausted()
            self._complete = True
        return self.filtering()

    def result(self) -> Result:
        """What has been found so far. It may be read at any time, from any thread."""
        complete, found = self._complete, list(self._solutions)  # another thread may be solving
        count, objective = max(self._count, len(found)), self.problem.objective
        score, best = (found[-1]._score, found[-1].objective) if found else (None, None)
        status: Status = "unsatisfiable" if complete else "unknown"
        if count:
            status = "optimal" if complete and best is not None else "satisfiable"
        bound = score if complete else self._bound(score)
        bound = None if objective is None else self.problem._in_users_units(objective, bound)
        return Result(status, complete, count, found, best, *self._figures(), bound)

    def filtering(self) -> Filtering:
        """What `propagate` has left so far."""
        network = self._walk.built if self._walk else None
        refuted = network and network.failed and not self.problem.restriction
        consistent = False if refuted else self._complete or None
        return Filtering(consistent, network, *self._figures(), self.problem)

    def _search(self) -> Generator[Values, None, None]:
        problem, hint = self.problem, self._hint
        if self.context.goal != "solve" or not (hint or problem.tie_breakers or problem._factors):
            return self._stages.solutions(problem)
        from arcwise.priorities import improvements

        return improvements(problem, self._stages, hint)

    def _tighten(self, value: int) -> None:
        assert self.problem.objective is not None
        tighter = max if self.problem.objective.minimize else min
        self._proved = value if self._proved is None else tighter(value, self._proved)
        if self._is_near_enough():
            self.context.stats.halt(_GAP_REACHED)

    def _bound(self, best: int | None) -> int | None:
        """What was proved holds of solutions that beat the best, and that no restriction hides."""
        objective, restriction = self.problem.objective, self.problem.restriction
        if objective is None or self.context.goal != "solve":
            return None
        if self._proved is None:  # only now, since a large objective takes long to go through
            try:
                self._proved = bounds_of(objective.term)[not objective.minimize]
            except TooLargeError:
                return None
        rivals = [self._proved] if best is None else [self._proved, best]
        if restriction is not None:
            if restriction.best_left_out is None:
                return None
            rivals.append(restriction.best_left_out)
        return min(rivals) if objective.minimize else max(rivals)

    def _is_near_enough(self) -> bool:
        gap = None if self._gap is None else self.result().gap
        return gap is not None and gap <= self._gap

    def _exhausted(self) -> None:
        """Nothing is left to search, which settles the matter unless the problem is restricted."""
        if restriction := self.problem.restriction:
            objective, rival = self.problem.objective, restriction.best_left_out
            best = self._solutions[-1]._score if self._solutions else None
            if objective is None or best is None or rival is None or self.problem.tie_breakers:
                raise Stopped(restriction.reason)
            if best > rival if objective.minimize else best < rival:
                raise Stopped(restriction.reason)
        self._complete = True

    def _figures(self) -> tuple[dict[str, Any], list[Any], str | None]:
        seconds, setup = monotonic() - self._started, self.context._setup_seconds
        stats = {
            **self.context.stats.counters(),
            "seconds": seconds,
            "reading_seconds": self.problem._reading_seconds,
            "setup_seconds": setup,
            "search_seconds": seconds - setup,
        }
        return stats, [report for _, report in [*self.context._reports.values()]], self._stopped

    @contextmanager
    def _pursuing(self, goal: Goal) -> Iterator[None]:
        if self._used:
            raise InputError("a Run runs once: make another")
        self._used, self.context.goal = True, goal
        try:
            yield
        except Stopped as stop:
            self._complete = str(stop) == _GAP_REACHED and self.result().gap == 0
            self._stopped = None if self._complete else str(stop)
        except KeyboardInterrupt:
            self._stopped = "interrupted"
            raise


def solve(problem: Problem, pipeline: PipelineLike = None, **settings: Unpack[Settings]) -> Result:
    """Find a solution or, if there is an objective, the best one."""
    return _run(problem, pipeline, settings).solve()


def solutions(
    problem: Problem, pipeline: PipelineLike = None, **settings: Unpack[Settings]
) -> Iterator[Solution]:
    """Every solution, lazily; if there is an objective, each improvement.

    Raises `Stopped` at the end if there may be more, so a partial list never passes for whole.
    """
    run = _run(problem, pipeline, settings)

    def found() -> Iterator[Solution]:
        yield from run.solutions(keep=False)
        _require_complete(run.result())

    return found()


def count(problem: Problem, pipeline: PipelineLike = None, **settings: Unpack[Settings]) -> int:
    """The exact number of solutions. Raises `Stopped` if the search could not finish."""
    return _require_complete(_run(problem, pipeline, settings).count()).count


def propagate(problem: Problem, pipeline: PipelineLike, **settings: Unpack[Settings]) -> Filtering:
    """Run reformulations and propagators, without search."""
    return _run(problem, pipeline, settings).propagate()


def _run(problem: Problem, pipeline: PipelineLike, settings: Settings) -> Run:
    for name in settings:
        if name not in Settings.__annotations__:
            raise TypeError(
                f"no setting is named {name!r}{suggest(name, Settings.__annotations__)}"
            )
    return Run(problem, pipeline, **settings)


def _require_complete(result: Result) -> Result:
    if not result.complete:
        raise Stopped(f"stopped with {result.count} solutions found: {result.stopped}")
    return result
