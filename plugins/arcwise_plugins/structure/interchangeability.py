"""Neighbourhood-interchangeable values are merged.

Two values of a variable that every constraint on it treats alike can replace each other in
any solution. The later stages see one value of each class, and each of their solutions stands
for every choice within its classes. Time O(e d^2) for binary constraints. Freuder, 1991.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import product
from math import prod
from typing import Any

from arcwise import ANY, Constraint, Problem, Table, Variable, Within
from arcwise.plugin import Context, Stages, evaluate
from arcwise_plugins.structure._objective import Cost, costs_of
from arcwise_plugins.structure._relations import support_rows
from arcwise_plugins.structure.products import lazy_product, multiply

_MOST_TUPLES = 2**14
"""A constraint with more tuples, unless it is a table, is taken to tell all values apart."""

_Classes = dict[Variable, dict[Any, list[Any]]]
"""For each variable that has values to merge: the values that each remaining one stands for."""


class Interchangeability:
    """Merges values that every constraint treats alike, and expands them again in the answers."""

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        """Filtering must keep every solution, so it gains nothing."""
        return problem

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[dict[Variable, Any]]:
        classes = _classes(problem, rest.context)
        shown = [] if problem.objective else [x for x in classes if x not in problem.auxiliaries]
        for values in rest.solutions(_reduced(problem, classes)):
            for row in lazy_product([partial(iter, classes[x][values[x]]) for x in shown]):
                rest.context.stats.poll()
                yield values | dict(zip(shown, row, strict=True))

    def counts(self, problem: Problem, rest: Stages) -> Iterator[int]:
        classes = _classes(problem, rest.context)
        reduced = _reduced(problem, classes)
        sizes = [set(map(len, of_one.values())) for of_one in classes.values()]
        if all(len(distinct) == 1 for distinct in sizes):  # every solution stands for as many
            weight = multiply(map(min, sizes))
            yield from (weight * count for count in rest.counts(reduced))
        else:
            for values in rest.solutions(reduced):
                yield multiply(len(of_one[values[x]]) for x, of_one in classes.items())


def _reduced(problem: Problem, classes: _Classes) -> Problem:
    return problem.copy([*problem.constraints, *(Within(x, list(classes[x])) for x in classes)])


def _classes(problem: Problem, context: Context) -> _Classes:
    network = context.network(problem)
    costs_on: dict[Variable, list[Cost]] = {}
    for cost in costs_of(problem):
        for variable in cost.scope:
            costs_on.setdefault(variable, []).append(cost)
    classes: _Classes = {}
    for x, variable in enumerate([] if network.failed else problem.variables):
        if network.is_wide(x):
            continue
        by_supports: dict[bytes, list[Any]] = {}
        for code, row in zip(network.values(x), support_rows(network, x), strict=True):
            by_supports.setdefault(row, []).append(network.decode(x, code))
        groups = list(by_supports.values())
        constraints = [network.constraints[number] for number in network.constraints_on(x)]
        for item in (*constraints, *costs_on.get(variable, ())):
            if len(groups) < network.size(x):
                context.stats.poll()
                groups = _refined(groups, _behaviour(item, variable))
        if len(groups) < network.size(x):
            unary = [each for each in constraints if len(each.scope) == 1]
            viable = [g for g in groups if all(c.satisfied_by({variable: g[0]}) for c in unary)]
            if any(len(group) > 1 for group in viable):
                classes[variable] = {group[0]: group for group in viable}
    merged = sum(len(group) - 1 for of_one in classes.values() for group in of_one.values())
    context.report(merged=merged)
    return classes


def _refined(groups: list[list[Any]], behaviour: Callable[[Any], Hashable]) -> list[list[Any]]:
    refined: dict[Hashable, list[Any]] = {}
    for number, group in enumerate(groups):
        for value in group:
            key = behaviour(value) if len(group) > 1 else None
            refined.setdefault((number, key), []).append(value)
    return list(refined.values())


def _behaviour(item: Constraint | Cost, x: Variable) -> Callable[[Any], Hashable]:
    """A function that is equal on two values of x only if the item treats them alike."""
    others = [y for y in item.scope if y is not x]
    if prod(y.domain.size for y in item.scope) <= _MOST_TUPLES:
        outcome = partial(evaluate, item.term) if isinstance(item, Cost) else item.satisfied_by
        rows = product(*(y.domain for y in others))
        cases = [dict(zip(others, row, strict=True)) for row in rows]
        return lambda value: tuple([outcome(case | {x: value}) for case in cases])
    if type(item) is Table and list(map(id, item.terms)) == list(map(id, item.scope)):
        column = list(map(id, item.terms)).index(id(x))
        rests: dict[Any, set[Hashable]] = {}
        for row in item.rows:
            if row[column] is not ANY:
                rests.setdefault(row[column], set()).add(row[:column] + row[column + 1 :])
        return lambda value: frozenset(rests.get(value, ()))
    return lambda value: (value,)
