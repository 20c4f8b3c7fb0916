"""Holds whole runs to the truth: the checks of strategies and reformulations."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from time import monotonic
from typing import Any

from arcwise import InputError, Pipeline, Result, Run, Spec, Stopped, propagate
from arcwise.plugin import Context
from arcwise_plugins.conformance._state import State
from arcwise_plugins.conformance._trial import Check, Inapplicable, Subject, Trial, Violation

USUAL = ("forest", "binary", "mixed", "deep", "unary")
OPTIMISING = ("forest objective", "binary objective", "mixed objective")
# An incomplete search may go on for ever. Nodes stop it repeatably, and time if it counts none.
_PATIENCE: dict[str, Any] = {"node_limit": 300, "time_limit": 0.25}

PipelineTest = Callable[[Pipeline, Subject, Trial], None]


def strategy_checks(subject: Subject) -> Iterator[Check]:
    pipeline = Pipeline((subject.spec,))
    instance = _instance(subject)
    complete = getattr(instance, "complete", False)
    yield from _answer_checks(pipeline, complete)
    yield Check("node-limit", partial(_honours_node_limit, pipeline), USUAL, 10)
    yield Check("time-limit", partial(_honours_time_limit, pipeline), ("hard",), 0)
    if getattr(instance, "reproducible", True):
        yield Check("same-seed", partial(repeats_itself, pipeline), (*USUAL, *OPTIMISING), 8)
    if not hasattr(instance, "plan"):
        yield Check("restores-network", _restores_network, USUAL, 5)


def reformulation_checks(subject: Subject) -> Iterator[Check]:
    pipeline = Pipeline((subject.spec, Spec("mac")))
    yield from _answer_checks(pipeline, complete=True)
    yield Check("same-seed", partial(repeats_itself, pipeline), USUAL, 5)
    yield Check("after-filtering", partial(_follows_filtering, pipeline), USUAL, 5)
    if hasattr(subject.plugin, "reformulate"):
        yield Check("before-filtering", _filters_soundly, USUAL, 5)


def _answer_checks(pipeline: Pipeline, complete: bool) -> Iterator[Check]:
    finds = partial(finds_every_solution if complete else _claims_no_more, pipeline)
    everything = (*USUAL, *OPTIMISING)
    yield Check("answers", partial(_answers, pipeline), everything, len(everything), required=True)
    yield Check(
        "solutions" if complete else "claims-no-proof", finds, USUAL, 25 if complete else 10
    )
    if complete:
        yield Check("counts", partial(counts_solutions, pipeline), (*USUAL, "hidden", "labels"), 21)
    yield Check("optimum", partial(_finds_optimum, pipeline, complete), OPTIMISING, 12)
    yield Check("large-domains", finds, ("large",), 1)
    yield Check("many-variables", finds, ("many",), 1)
    yield Check("wide-domains", finds, ("wide",), 1)
    yield Check("any-values", finds, ("labels",), 4)
    yield Check("auxiliaries", finds, ("hidden",), 3)
    yield Check("degenerate-problems", finds, ("degenerate",), 8)


def _instance(subject: Subject) -> Any:
    try:
        return Context(registry=subject.registry).create(subject.component.kind, subject.spec)
    except Exception:  # the checks report it
        return subject.plugin


def _start(pipeline: Pipeline, subject: Subject, trial: Trial, **limits: Any) -> Run:
    limits |= {"seed": trial.seed, "limits": subject.limits, "registry": subject.registry}
    return Run(trial.problem, pipeline, **limits)


def _outline(problem: Any) -> list[Any]:
    domains = [(id(variable), variable.domain) for variable in problem.variables]
    return [domains, list(map(id, problem.constraints)), id(problem.objective)]


def _solve(
    pipeline: Pipeline, subject: Subject, trial: Trial, most: int | None = None, **limits: Any
) -> tuple[list[tuple[Any, ...]], Result]:
    """The runner itself holds each solution to the constraints' meaning."""
    run = _start(pipeline, subject, trial, **limits)
    outline = _outline(run.problem)
    found = [tuple(solution.values()) for solution in run.solutions(most)]
    if _outline(run.problem) != outline:
        raise Violation("it changes the problem that it is given")
    return found, run.result()


def _judge_claims(trial: Trial, found: list[tuple[Any, ...]], result: Result) -> None:
    """Whatever a run says must be true, however it ended."""
    if trial.problem.objective is not None:
        if result.complete and result.objective != trial.optimum:
            claim = "no solution" if result.objective is None else f"the optimum {result.objective}"
            raise Violation(f"it reports {claim}, but the optimum is {trial.optimum}")
        return
    times = Counter(found)
    for solution in found:
        if times[solution] > 1:
            raise Violation(f"it gives the solution {trial.show(solution)} more than once")
    for solution in trial.visible_solutions if result.complete else ():
        if solution not in times:
            ending = "reports unsatisfiable" if not found else "ends its search"
            raise Violation(f"it loses the solution {trial.show(solution)}, and {ending}")


def _require_end(result: Result) -> None:
    if not result.complete:
        raise Inapplicable(f"it gives up: {result.stopped}")


def finds_every_solution(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    found, result = _solve(pipeline, subject, trial, most=len(trial.solutions) + 2)
    _judge_claims(trial, found, result)
    _require_end(result)
    _judge_claims(trial, *_solve(pipeline, subject, trial, most=1))  # `auto` plans by the goal


def counts_solutions(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    result, truth = _start(pipeline, subject, trial).count(), len(trial.visible_solutions)
    if result.count > truth or (result.complete and result.count < truth):
        raise Violation(f"it counts {result.count} solutions, but there are {truth}")
    _require_end(result)


def _answers(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    """So that a plugin which refuses everything, or never finds anything, does not pass."""
    limits = {"node_limit": 5000, "time_limit": 5}  # time to start workers on a busy machine
    if not trial.solutions or not _solve(pipeline, subject, trial, most=1, **limits)[0]:
        raise Inapplicable("it finds no solution to any sample")


def _claims_no_more(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    _judge_claims(trial, *_solve(pipeline, subject, trial, most=1, **_PATIENCE))


def _finds_optimum(pipeline: Pipeline, complete: bool, subject: Subject, trial: Trial) -> None:
    found, result = _solve(pipeline, subject, trial, **({} if complete else _PATIENCE))
    _judge_claims(trial, found, result)
    if complete:
        _require_end(result)


def _honours_node_limit(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    limit = trial.seed % 7
    found, result = _solve(pipeline, subject, trial, node_limit=limit, time_limit=0.25)
    _judge_claims(trial, found, result)
    nodes = result.stats["nodes"]
    if nodes > limit and getattr(_instance(subject), "reproducible", True):
        raise Violation(f"it visits {nodes} nodes under a limit of {limit}")


def _honours_time_limit(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    """One that ignores the limit does not finish this problem, and the watchdog reports it."""
    _solve(pipeline, subject, trial, time_limit=0.03)


def repeats_itself(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    runs = []
    for _ in range(2):
        found, result = _solve(pipeline, subject, trial, most=5, **_PATIENCE)
        if result.stats["seconds"] >= _PATIENCE["time_limit"]:
            raise Inapplicable("only the clock stops it")
        runs.append(
            (found, {k: v for k, v in result.stats.items() if v and not k.endswith("seconds")})
        )
    if runs[0] != runs[1]:
        first, second = (run[runs[0][0] == runs[1][0]] for run in runs)
        raise Violation(f"two runs with the seed {trial.seed} differ: {first} and {second}")


def _restores_network(subject: Subject, trial: Trial) -> None:
    for wanted in (1, 400):  # dropped in mid-search, and run to its end
        context = Context(seed=trial.seed, registry=subject.registry)
        context.goal = "solve" if wanted == 1 else "enumerate"
        context.stats.node_limit = _PATIENCE["node_limit"]
        context.stats.deadline = monotonic() + _PATIENCE["time_limit"]
        network = context.network(trial.problem.copy())
        before = State.of(network), 0, len(network.constraints), network.total_count, False
        if network.failed:
            return
        search = iter(context.create("strategy", subject.spec).solutions(network))
        with suppress(Stopped):
            list(islice(search, wanted))
        getattr(search, "close", list)()
        context.stats.deadline = float("inf")
        sizes = network.depth, len(network.constraints), network.total_count
        if (State.of(network), *sizes, bool(network.failed)) != before:
            raise Violation("it leaves the network changed; work inside `with network.scope():`")


def _follows_filtering(pipeline: Pipeline, subject: Subject, trial: Trial) -> None:
    finds_every_solution(Pipeline((Spec("ac3"), *pipeline.stages)), subject, trial)


def _filters_soundly(subject: Subject, trial: Trial) -> None:
    result = propagate(trial.problem, [subject.spec, "ac3"], registry=subject.registry)
    try:
        domains = list(result.domains.values())
    except InputError as error:
        raise Violation(f"it drops a variable of the problem: {error}") from None
    for solution in trial.visible_solutions:
        if not (result.consistent and all(v in d for v, d in zip(solution, domains, strict=True))):
            raise Violation(f"filtering after it loses the solution {trial.show(solution)}")
