"""The summaries of a result, a solution and a filtering."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from attrs import evolve

from arcwise import Domain, Filtering, Network, Result, Solution, Task, Variable
from arcwise_plugins.display._problems import declared
from arcwise_plugins.display._summary import Summary, Table, table, value_cell
from arcwise_plugins.display._words import LINE, brief, domain_text, listed, number


def of_result(result: Result) -> Summary:
    facts = _objectives(result.objectives)
    of_first = " (of the first objective)" * (len(result.objectives) > 1)
    if result.bound is not None:
        facts["bound"] = brief(result.bound) + of_first
    if result.gap is not None:
        facts["gap"] = _percentage(result.gap) + of_first
    if result.objective is None and result.count > min(len(result.solutions), not result.complete):
        facts["solutions"] = "at least " * (not result.complete) + number(result.count)
        facts["solutions"] += "; the first is shown" * (len(result.solutions) > 1)
    tables = [] if result.solution is None else _values(result.solution)
    if (core := getattr(result, "core", None)) is not None:  # of an incremental solver's answer
        rows = ([_assumption(each)] for each in core)
        tables.append(table(["assumptions that cannot hold together"], rows, len(core)))
        facts["core"] = (
            f"{len(core):,} of the assumptions" if core else "empty: no assumption matters"
        )
    return Summary(f"{type(result).__name__}: {result.status}", facts | _ending(result), tables)


def of_solution(solution: Solution) -> Summary:
    return Summary("Solution", _objectives(solution.objectives), _values(solution))


def of_filtering(filtering: Filtering) -> Summary:
    title, facts, network = filtering_title(filtering), _ending(filtering), filtering.network
    if network is None or network.failed:
        return Summary(title, facts, [])
    # Not `filtering.domains`, which lists every value of every variable.
    problem = network.problem
    variables = [v for v in problem.variables if v not in problem.auxiliaries]
    if problem.coding is not None:  # to count codes would say nothing of the values
        left = ((brief(v.name), domain_text(_domain(network, v))) for v in variables)
        return Summary(title, facts, [table(("variable", "domain"), left, len(variables))])
    before, after = [v.domain.size for v in variables], [_size(network, v) for v in variables]
    facts = {
        "values left": f"{number(sum(after))} of {number(sum(before))}",
        "fixed": f"{after.count(1):,} of {len(variables):,} variables",
        **facts,
    }
    rows = (
        (brief(variable.name), domain_text(_domain(network, variable)), f"{was - now:,}")
        for variable, was, now in zip(variables, before, after, strict=True)
    )
    return Summary(title, facts, [table(("variable", "domain", "removed"), rows, len(variables))])


def filtering_title(filtering: Filtering) -> str:
    verdicts = {True: "consistent", False: "wiped out", None: "unfinished"}
    return f"Filtering: {verdicts[filtering.consistent]}"


def _size(network: Network, variable: Variable) -> int:
    return network.size(network.number(variable))


def _domain(network: Network, variable: Variable) -> Domain:
    x = network.number(variable)
    if variable.domain.labels:
        return Domain.of([network.decode(x, code) for code in network.values(x)])
    return evolve(variable.domain, intervals=tuple(network.intervals(x)))


def _objectives(scores: Sequence[Any]) -> dict[str, str]:
    name = "objectives" if len(scores) > 1 else "objective"
    return {name: listed(map(brief, scores), len(scores))} if scores else {}


def _percentage(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:,.1%}"


def _ending(outcome: Result | Filtering) -> dict[str, str]:
    facts = {"stopped": brief(outcome.stopped, 2 * LINE)} if outcome.stopped else {}
    if "seconds" in outcome.stats:
        facts["time"] = f"{outcome.stats['seconds']:,.3f} s"
    return facts


def _assumption(given: Any) -> str:
    if isinstance(given, tuple):  # an item of a dict
        return f"{brief(given[0])} = {brief(given[1])}"
    label = getattr(given, "label", None)
    return brief(given, LINE) if label is None else f"{brief(label)}: {brief(given, LINE)}"


def _values(solution: Solution) -> list[Table]:
    problem = solution.problem
    names = dict.fromkeys(_guessed_names(solution)) if problem is None else declared(problem)
    tasks = {} if problem is None else problem.tasks
    values = ((brief(name), value_cell(solution[name])) for name in names)
    heads = ("task", "start", "end", "on")[: 3 + any(task.on for task in tasks.values())]
    times = (_task_row(solution, *each)[: len(heads)] for each in tasks.items())
    return [table(("variable", "value"), values, len(names)), table(heads, times, len(tasks))]


def _guessed_names(solution: Solution) -> Iterator[Hashable]:
    """After unpickling, a solution still answers to its arrays' names, but cannot list them."""
    is_array: dict[Hashable, bool] = {}
    for name in solution:
        stem = name.partition("[")[0] if isinstance(name, str) else name
        if stem != name and stem not in is_array:
            is_array[stem] = isinstance(solution.get(stem), list)
        yield stem if is_array.get(stem) else name


def _task_row(solution: Solution, name: Hashable, task: Task) -> tuple[str, str, str, str]:
    if (interval := solution[task]) is None:
        return brief(name), "absent", "", ""
    on = brief(interval.on) if task.on else ""
    return brief(name), brief(interval.start), brief(interval.end), on
