"""Roots the trees that are left when a cutset is taken out of a constraint graph."""

from collections.abc import Sequence
from typing import NamedTuple

from arcwise_plugins.structure._graphs import Scope


class Step(NamedTuple):
    """Assigns the children, given their parent; -1 is no parent."""

    parent: int
    children: Sequence[int]
    scopes: Sequence[int] = ()
    """Those that it must respect, by position."""


class CycleError(Exception):
    """Its argument lists the variables around a cycle."""


def forest_steps(count: int, scopes: Sequence[Scope], cutset: Sequence[int]) -> list[Step]:
    """The trees outside the cutset, breadth first. Raises `CycleError` if they are not trees."""
    parents: dict[int, int] = dict.fromkeys(cutset, -1)
    factors = _factors([[x for x in s if x not in parents] for s in scopes] if cutset else scopes)
    factors_on: list[list[tuple[int, ...]]] = [[] for _ in range(count)]
    for factor in factors:
        for x in factor:
            factors_on[x].append(factor)
    steps = []
    for root in range(count):
        if root in parents:
            continue
        parents[root], reached = -1, [root]
        steps.append(Step(-1, [root]))
        for x in reached:
            for factor in factors_on[x]:
                if (inside := factors.pop(factor, None)) is None:
                    continue
                children = [y for y in factor if y != x]
                for y in children:
                    if y in parents:
                        raise CycleError(_cycle(parents, x, y))
                    parents[y] = x
                reached += children
                steps.append(Step(x, children, inside))
    return steps


def _factors(scopes: Sequence[Scope]) -> dict[tuple[int, ...], list[int]]:
    """The maximal scopes of two variables or more, each with the positions of those inside it."""
    factors: dict[tuple[int, ...], list[int]] = {}
    for position, scope in enumerate(scopes):
        if len(scope) > 1:
            factors.setdefault(tuple(sorted(scope)), []).append(position)
    wider_on: dict[int, list[tuple[set[int], list[int]]]] = {}
    longest_first = sorted(factors, key=len, reverse=True)
    for factor in longest_first if longest_first and len(longest_first[0]) > 2 else ():
        candidates = min((wider_on.get(x, []) for x in factor), key=len)
        host = next((inside for wider, inside in candidates if wider.issuperset(factor)), None)
        if host is not None:
            host += factors.pop(factor)
        elif len(factor) > 2:
            entry = set(factor), factors[factor]
            for x in factor:
                wider_on.setdefault(x, []).append(entry)
    return factors


def _cycle(parents: dict[int, int], x: int, y: int) -> list[int]:
    up, down = [x], [y]
    for path in up, down:
        while parents[path[-1]] >= 0:
            path.append(parents[path[-1]])
    while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
        del up[-1], down[-1]
    return down[::-1] + up[:-1]
