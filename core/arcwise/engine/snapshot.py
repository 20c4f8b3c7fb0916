"""The state of a network, as plain data again."""

from typing import Any

from attrs import evolve

from arcwise.model.constraint import Table, Within, as_constraint
from arcwise.model.domain import Domain
from arcwise.model.problem import Problem


def current_domain(network: Any, x: int) -> Domain:
    if (given := network.variable(x).domain).labels:
        return Domain.of([network.decode(x, code) for code in network.values(x)])
    left = tuple(network.intervals(x))
    return evolve(given, intervals=left) if given.coded else Domain(left)


def current_pairs(network: Any, x: int, y: int) -> list[tuple[Any, Any]]:
    return [(network.decode(x, v), network.decode(y, w)) for v, w in network.pairs(x, y)]


def allowed_pairs(network: Any, x: int, y: int) -> list[tuple[Any, Any]]:
    """The current pairs that the binary constraints left out of the relation allow too."""
    pairs, first, second = current_pairs(network, x, y), network.variable(x), network.variable(y)
    for number in set(network.constraints_on(x)).intersection(network.constraints_on(y)):
        if len((constraint := network.constraints[number]).scope) == 2:
            pairs = [(v, w) for v, w in pairs if constraint.satisfied_by({first: v, second: w})]
    return pairs


def to_problem(network: Any) -> Problem:
    """The network's problem, with a constraint more for each thing that filtering learned."""
    problem: Problem = network.problem.copy()
    given = set(problem.constraints)
    problem.constraints += [added for added in network.constraints if added not in given]
    for x, variable in enumerate(problem.variables):
        if network.size(x) < variable.domain.size:
            problem.constraints.append(Within(variable, current_domain(network, x)))
    for x, y in network.tightened_edges():
        problem.add(Table([network.variable(x), network.variable(y)], current_pairs(network, x, y)))
    if network.failed:
        problem.add(as_constraint(False))
    return problem
