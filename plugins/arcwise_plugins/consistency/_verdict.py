"""Recognises the networks that filtering has decided, whichever algorithms filtered them."""

from collections.abc import Iterable
from typing import Any, Literal

from attrs import frozen

from arcwise import Constraint, Filtering
from arcwise_plugins.consistency._levels import Inspector


@frozen
class Verdict:
    """What filtering alone has decided about a problem, and why."""

    status: Literal["satisfiable", "unsatisfiable"]
    reason: str

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"


def verdict(filtering: Filtering) -> Verdict | None:
    """Whether the problem has a solution, if what filtering left shows it without search.

    It works within the time limit of the run, and raises `Stopped` beyond it.
    """
    network = filtering.network
    if network is None or filtering.consistent is None:
        return None
    if not filtering.consistent:
        return Verdict("unsatisfiable", "filtering leaves no possible assignment")
    constraints, variables = network.problem.constraints, range(network.variable_count)
    if all(network.size(x) == 1 for x in variables):
        if all(_always_holds(network, constraint) for constraint in constraints):
            return Verdict("satisfiable", "every variable has one value left")
        return Verdict("unsatisfiable", "the one assignment left breaks a constraint")
    if any(stage.details.get("backtrack_free") for stage in filtering.stages):
        return Verdict("satisfiable", "search along the order meets no dead end")
    edges = []
    for constraint in constraints:
        scope = list(map(network.number, constraint.scope))
        open_ones = [x for x in scope if network.size(x) > 1]
        if any(map(network.is_wide, scope)) and open_ones:
            return None
        if len(open_ones) == 2 == len(scope):
            edges.append((min(scope), max(scope)))
        elif len(open_ones) > 1 or not _always_holds(network, constraint):
            return None
    if _is_forest(dict.fromkeys(edges)) and not any(Inspector(network).strong([1])):
        return Verdict("satisfiable", "the network is arc consistent and its graph has no cycle")
    two_valued = all(network.size(x) <= 2 for edge in edges for x in edge)
    if two_valued and not any(Inspector(network).strong([1, 2])):
        return Verdict("satisfiable", "the network is strongly path consistent on two values")
    return None


def _always_holds(network: Any, constraint: Constraint) -> bool:
    """For a constraint with at most one variable that is not fixed."""
    scope = {variable: network.number(variable) for variable in constraint.scope}
    assignment = {variable: network.decode(x, network.min(x)) for variable, x in scope.items()}
    network.stats.poll()
    for variable, x in scope.items():
        for value in network.values(x)[1:]:
            if not constraint.satisfied_by({**assignment, variable: network.decode(x, value)}):
                return False
    return constraint.satisfied_by(assignment)


def _is_forest(edges: Iterable[tuple[int, int]]) -> bool:
    trees: dict[int, list[int]] = {}
    for edge in edges:
        small, large = sorted((trees.setdefault(x, [x]) for x in edge), key=len)
        if small is large:
            return False
        large += small
        trees.update(dict.fromkeys(small, large))
    return True
