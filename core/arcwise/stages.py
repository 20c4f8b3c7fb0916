"""Runs a pipeline's stages on one problem."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from attrs import frozen

from arcwise import options
from arcwise.context import Context
from arcwise.engine.network import Network
from arcwise.errors import InputError, PluginError, Stopped
from arcwise.model.expression import Variable
from arcwise.model.problem import Problem
from arcwise.pipeline import Pipeline, PipelineLike, Spec
from arcwise.registry import STAGE_KINDS, Component
from arcwise.result import StageReport
from arcwise.verdict import Judge

T = TypeVar("T")
Values = dict[Variable, Any]
_METHODS = {"reformulate": "reformulation", "propagate": "propagator"}


class _Budget:
    @frozen
    class Options:
        time_limit: float | None = options.number(None, "seconds before it hands over")
        node_limit: int | None = options.integer(None, "nodes before it hands over")


class Stage(NamedTuple):
    component: Component
    spec: Spec
    budget: _Budget.Options
    deadline: float = 1e300
    node_limit: int = 2**62
    """With `deadline`, where the budget of the stage that planned this one ends."""


class Stages:
    """A checked pipeline, or the rest of one, ready to run on any problem within a run.

    Its iterators end normally only when the search was exhausted; else they raise `Stopped`.
    """

    def __init__(self, pipeline: PipelineLike, context: Context) -> None:
        self.context, pipeline = context, Pipeline.of(pipeline)
        self._on_bound: Callable[[int], None] | None = None
        try:
            context._choose_propagators(dict(pipeline.constraints))
            self._stages = [self._check(spec) for spec in pipeline.stages]
        except InputError as error:
            raise InputError(error.cause, pipeline.file, _line_of(error, pipeline)) from None

    def solutions(self, problem: Problem) -> Generator[Values, None, None]:
        """Each checked solution once, with auxiliaries; if optimising, each improvement."""
        return _Walk(problem, self).run(counting=False)

    def counts(self, problem: Problem) -> Generator[int, None, None]:
        """Numbers that add up to the count of solutions. An objective is ignored."""
        if problem.objective is not None:
            problem = problem.copy()
            problem.objective = None
        return _Walk(problem, self).run(counting=True)

    def _check(self, spec: Spec) -> Stage:
        if isinstance(spec.use, str):
            component = self.context.registry.find(STAGE_KINDS, spec.use)
        else:
            plugin = self.context.lookup("", spec)
            kind = next((kind for m, kind in _METHODS.items() if hasattr(plugin, m)), "strategy")
            component = self.context.registry.describe(plugin)._replace(kind=kind)
        limits = {k: v for k, v in spec.options.items() if k in options.fields_of(_Budget)}
        if limits:
            spec = Spec(spec.use, {k: v for k, v in spec.options.items() if k not in limits})
        self.context.options(component.kind, spec)
        return Stage(component, spec, options.build(_Budget, spec.name, limits))

    def _tail(self, stages: list[Stage]) -> "Stages":
        rest = object.__new__(Stages)
        rest.context, rest._stages, rest._on_bound = self.context, stages, None
        return rest


def _line_of(error: InputError, pipeline: Pipeline) -> int | None:
    """The line of a pipeline file that holds what the error names."""
    import re

    from arcwise.source import Source

    if pipeline.file is None or not (named := re.search(r"option ([\w-]+)|'(.+?)'", error.cause)):
        return None
    lines = Source.open(pipeline.file).text.lower().replace("_", "-").splitlines()
    word = re.compile(rf"^[^#]*(?<![\w-]){re.escape(named[1] or named[2])}(?![\w-])")
    return next((number for number, line in enumerate(lines, 1) if word.search(line)), None)


class _Walk:
    """One pass through the stages. They share a network until one reformulates the problem."""

    def __init__(self, problem: Problem, stages: Stages) -> None:
        self.problem, self.stages, self.context = problem, stages, stages.context
        self.waiting = list(stages._stages)
        self.judge = Judge(problem, self.context.stats)
        self.built: Network | None = None
        self.tabulator: Any = None
        self.counted = 0

    @property
    def network(self) -> Network:
        if self.built is None:
            self.built = self.context.network(self.problem, self.tabulator)
        return self.built

    def network_for(self, tabulator: Any) -> Network:
        """Built afresh, with all that was learned, for a stage that wants other relations."""
        if tabulator != self.tabulator and (old := self.built) is not None:
            self.built = self.context.network(old.to_problem(), tabulator)
            if old.incumbent is not None:
                values = map(old.decode, range(old.variable_count), old.incumbent)
                self.built.incumbent = list(map(self.built.encode, values))
        self.tabulator = tabulator
        return self.network

    def run(self, counting: bool) -> Generator[Any, None, None]:
        reason = "the pipeline has no complete strategy"
        while self.waiting and not (self.built and self.built.failed):
            stage = self.waiting.pop(0)
            try:
                if (yield from self.during(stage, self.step(stage, counting))):
                    return
            except Stopped as stop:
                self.hand_over()
                reason = str(stop)
        network = self.network
        if network.failed:
            return
        if self.problem.coding or any(network.size(x) > 1 for x in range(network.variable_count)):
            raise Stopped(reason)
        if self.judge.found and not self.problem.objective:
            return  # filtering left one candidate, and a strategy has already given it
        values = self.decode(network.solution())
        if self.judge.fault(values) is None and self.judge.is_new(values, remember=False):
            yield 1 - self.counted if counting else values

    def filter(self) -> None:
        for stage in self.waiting:
            if stage.component.kind == "strategy":
                raise InputError(f"{stage.spec.name} is a strategy, and this run only filters")
        unfinished = None
        while self.waiting and not (self.built and self.built.failed):
            stage = self.waiting.pop(0)
            try:
                list(self.during(stage, self.step(stage, counting=False)))
            except Stopped as stop:
                self.hand_over()
                unfinished = str(stop)
        if unfinished and not self.network.failed:
            raise Stopped(unfinished)

    def hand_over(self) -> None:
        """Go on to the next stage, unless it was the run's own limit that stopped this one."""
        stats = self.context.stats
        stats.poll()
        if stats.nodes >= stats.node_limit:
            raise Stopped("node limit")

    def during(self, stage: Stage, work: Generator[T, None, bool]) -> Generator[T, None, bool]:
        """Run a stage's generator under its budget, charging only the time spent inside it."""
        context, stats, budget = self.context, self.context.stats, stage.budget
        report = StageReport(stage.spec.name, stage.component.kind)
        _, report = context._reports.setdefault(id(stage.spec), (stage.spec, report))
        deadline = monotonic() + (1e300 if budget.time_limit is None else budget.time_limit)
        node_limit = stats.nodes + (2**61 if budget.node_limit is None else budget.node_limit)
        deadline, node_limit = min(deadline, stage.deadline), min(node_limit, stage.node_limit)
        with context.registry._blaming(), ExitStack() as stack:
            for wrapper in context.registry._hook.arcwise_wrap_stage(stage=report, context=context):
                stack.enter_context(wrapper)
            stack.enter_context(closing(work))
            while True:
                outer = stats.deadline, stats.node_limit
                with context._running(report, stage.component):
                    stats.deadline = min(deadline, stats.deadline)
                    stats.node_limit = min(node_limit, stats.node_limit)
                    try:
                        stats.poll()
                        item = next(work)
                    except StopIteration as end:
                        return bool(end.value)
                    finally:
                        stats.deadline, stats.node_limit = outer
                yield item

    def step(self, stage: Stage, counting: bool) -> Generator[Any, None, bool]:
        """Yield what one stage finds. Return whether it exhausted the search."""
        context, kind = self.context, stage.component.kind
        if kind == "propagator":
            self.propagate(stage.spec)
            return False
        plugin = context.create(kind, stage.spec)
        if hasattr(plugin, "plan"):
            with context._setting_up():
                planned = Pipeline.of(plugin.plan(self.current_problem(), context))
            context.report(picked=str(planned))
            chosen = context.propagators
            self.waiting[:0] = map(self.within_budget, Stages(planned, context)._stages)
            context.propagators |= chosen
            return False
        if self.problem.coding is not None:
            self.problem.coding.require_decoder(plugin, stage.spec.name)
        if kind == "reformulation":
            problem = self.current_problem()
            if context.goal == "propagate" or not hasattr(plugin, "solutions"):
                self.problem, self.built = plugin.reformulate(problem.copy(), context), None
                self.judge.widen(problem, self.problem, getattr(plugin, "keeps_count", False))
                return False
            rest, self.waiting = self.stages._tail(self.waiting), []
            rest._on_bound = partial(self.pass_bound_out, plugin)
            yield from self.checked_answers(stage, plugin, counting, (problem.copy(), rest), dict)
            return True
        network = self.network_for(getattr(plugin, "tabulator", None))
        network.best, network._on_bound = self.judge.best, self.note_bound
        if not network.failed:
            try:
                yield from self.checked_answers(stage, plugin, counting, (network,), self.decode)
            finally:
                network._tidy()
        if not getattr(plugin, "complete", False):
            raise Stopped(f"{stage.spec.name} is not a complete search")
        return True

    def note_bound(self, value: int) -> None:
        given, now = self.judge.problem, self.problem
        is_same = now.objective is given.objective and now.restriction is given.restriction
        if self.stages._on_bound is not None and given.objective is not None and is_same:
            self.stages._on_bound(value)

    def pass_bound_out(self, reformulation: Any, value: int) -> None:
        if getattr(reformulation, "keeps_objective", False):
            self.note_bound(value)

    def within_budget(self, planned: Stage) -> Stage:
        """The stages of a plan share the budget of the running stage, which made it."""
        if planned.component.kind == "reformulation":  # it may run the stages after the plan too
            return planned
        stats = self.context.stats
        return planned._replace(deadline=stats.deadline, node_limit=stats.node_limit)

    def propagate(self, spec: Spec) -> None:
        network = self.network_for(None)
        before = sum(map(network.size, range(network.variable_count)))
        try:
            with network.scope(keep=True):
                if not network.failed:
                    network.maintain([spec])
                    network.propagate()
        finally:
            after = sum(map(network.size, range(network.variable_count)))
            self.context.stats.add("values_removed", before - after)

    def checked_answers(
        self,
        stage: Stage,
        plugin: Any,
        counting: bool,
        arguments: tuple[Any, ...],
        decode: Callable[[Any], Values],
    ) -> Iterator[Any]:
        judge = self.judge
        if (
            counting
            and hasattr(plugin, "counts")
            and not (judge.hides_choices or judge.must_see_all)
        ):
            total = 0
            for batch in plugin.counts(*arguments):
                total += batch  # each stage's total is a lower bound, so only the excess is new
                known, self.counted = self.counted, max(total, self.counted)
                yield self.counted - known
            return
        complete = stage.component.kind != "strategy" or getattr(plugin, "complete", False)
        remember = judge.hides_choices or bool(self.waiting) or not complete
        search = plugin.solutions
        if decode is not dict and (self.problem.objective or judge.hides_choices):
            search = partial(self.context.default("adapter"), plugin)
        with _closing(search(*arguments)) as found:
            for candidate in found:
                values = decode(candidate)
                if fault := judge.fault(values):
                    who = f"{stage.component}{self.context._helpers(stage.component)}"
                    raise PluginError(f"{who} returned a wrong solution: {fault}")
                if self.built is not None:
                    self.built._announce_solution(values)
                if judge.is_new(values, remember):
                    if self.built is not None and decode is not dict:
                        self.built.best, self.built.incumbent = judge.best, list(candidate)
                    if not counting:
                        yield values
                    elif judge.found > self.counted:
                        self.counted += 1
                        yield 1

    def current_problem(self) -> Problem:
        problem = self.problem if self.built is None else self.built.to_problem()
        if problem.objective is not None and self.judge.best is not None:
            bound = problem.objective.better_than(self.judge.best)
            return problem.copy([*problem.constraints, bound])
        return problem

    def decode(self, codes: Iterable[int]) -> Values:
        network, values = self.network, {}
        for x, (variable, code) in enumerate(zip(self.problem.variables, codes, strict=False)):
            try:
                values[variable] = network.decode(x, code)
            except (KeyError, TypeError):
                values[variable] = code  # a coded variable's own value, or one for the judge
        return values


def _closing(items: Iterable[T]) -> "closing[Generator[T, None, None]]":
    def forward() -> Generator[T, None, None]:
        yield from items

    return closing(forward())
