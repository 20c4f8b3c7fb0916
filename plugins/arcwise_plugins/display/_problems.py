"""The summary of a problem."""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import islice
from typing import Any

from arcwise import Domain, Expression, Problem, Task, Variable
from arcwise.plugin import Term, domain_of, variables_of
from arcwise_plugins.display._summary import Summary, cells_of, shape_text, table
from arcwise_plugins.display._words import LINE, NAME, brief, counted, domain_text, listed

_MOST_OBJECTIVES = 5


def of_problem(problem: Problem) -> Summary:
    hidden, kinds = len(problem.auxiliaries), Counter(c.kind for c in problem.constraints)
    title = f"Problem {brief(problem.name)}".rstrip() + ": "
    title += counted(len(problem.variables), "variable") + f" ({hidden:,} hidden)" * bool(hidden)
    title += f", {counted(len(problem.constraints), 'constraint')}"
    named, tasks = declared(problem), problem.tasks
    variables = (_variable_row(*each) for each in named.items())
    by_kind = ((brief(kind), f"{amount:,}") for kind, amount in kinds.most_common())
    tables = [
        table(("variable", "shape", "domain"), variables, len(named)),
        table(("task", "start", "length", "runs"), map(_task_row, tasks.items()), len(tasks)),
        table(("constraint", "count"), by_kind, len(kinds)),
    ]
    return Summary(title, dict(_objectives(problem)), tables)


def declared(problem: Problem) -> dict[Hashable, Any]:
    """Arrays and lone variables in the order they were made, but for tasks' and hidden ones."""
    arrays = {name: array for name, array in problem.arrays.items() if isinstance(array, list)}
    homes = {id(cell): name for name, array in arrays.items() for cell in cells_of(array)}
    of_tasks = set(variables_of(term for task in problem.tasks.values() for term in _terms(task)))
    named: dict[Hashable, Any] = {}
    for variable in problem.variables:
        if variable in problem.auxiliaries:
            continue
        if id(variable) in homes:
            named[homes[id(variable)]] = arrays[homes[id(variable)]]
        elif variable not in of_tasks:
            named[variable.name] = variable
    return named


def _terms(task: Task) -> list[Term]:
    return [task.start, task.length, task.present, *(way.present for way in task.on.values())]


def _objectives(problem: Problem) -> Iterator[tuple[str, str]]:
    objectives = problem.objectives
    for rank, objective in enumerate(islice(objectives, _MOST_OBJECTIVES), 1):
        sense = "minimize" if objective.minimize else "maximize"
        name = f"objective {rank}" if len(objectives) > 1 else "objective"
        yield name, f"{sense} {brief(objective.term, LINE)}"
    if len(objectives) > _MOST_OBJECTIVES:
        yield "…", f"{len(objectives) - _MOST_OBJECTIVES:,} more"


def _variable_row(name: Hashable, item: Any) -> tuple[str, str, str]:
    if isinstance(item, Variable):
        return brief(name), "", domain_text(item.domain)
    domains = {cell.domain for cell in cells_of(item) if isinstance(cell, Variable)}
    return brief(name), shape_text(item), _shared(domains)


def _shared(domains: set[Domain]) -> str:
    if len(domains) == 1:
        return domain_text(*domains)
    if any(domain.labels or domain.coded for domain in domains):
        return f"{len(domains):,} different ones"
    union = Domain.from_intervals([run for domain in domains for run in domain.intervals])
    return f"within {domain_text(union)}"


def _task_row(entry: tuple[Hashable, Task]) -> tuple[str, str, str, str]:
    name, task = entry
    runs = "optionally" if isinstance(task.present, Expression) else "always"
    if task.on:
        runs += f", on one of {listed(map(brief, task.on), len(task.on), NAME)}"
    return brief(name), _values(task.start), _values(task.length), runs


def _values(term: Term) -> str:
    return domain_text(domain_of(term)) if isinstance(term, Expression) else brief(term)
