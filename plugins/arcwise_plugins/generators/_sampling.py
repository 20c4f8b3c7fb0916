"""The draws that random generators share."""

from array import array
from collections.abc import Iterable, Sequence
from math import isqrt
from random import Random

from arcwise import Limits, Problem, Rows, Table, Variable


def share(fraction: float, total: int) -> int:
    """The nearest whole number, halves going up whatever floating point made of them."""
    return int(fraction * total + 0.5 + 1e-9)


def pair_count(n: int) -> int:
    return n * (n - 1) // 2


def pair_at(index: int) -> tuple[int, int]:
    """(0, 1), (0, 2), (1, 2), (0, 3)... so that pairs can be drawn without listing them."""
    j = (1 + isqrt(1 + 8 * index)) // 2
    return index - pair_count(j), j


def distinct_pairs(random: Random, n: int, count: int) -> list[tuple[int, int]]:
    return sorted(map(pair_at, random.sample(range(pair_count(n)), count)))


def declare(limits: Limits, n: int, d: int, items: int) -> tuple[Problem, Sequence[Variable]]:
    """A problem with n variables of d values, once its constraints' items are known to fit."""
    limits.require("array_size", n, "the generated problem")
    limits.require("expansion", items, "the generated problem")
    problem = Problem()
    return problem, problem.array("x", n, range(d))


CONSTRAINT_COST = 50
"""A constraint takes about as much memory as this many items of a table."""


def add_random_tables(
    problem: Problem, edges: Iterable[tuple[int, int]], conflicts: int, random: Random
) -> None:
    """On each edge, forbid exactly that many pairs of values."""
    x = problem.variables
    d = x[0].domain.size
    for i, j in edges:
        drawn = sorted(random.sample(range(d * d), conflicts))
        cells = array("q", [value for pair in drawn for value in divmod(pair, d)])
        problem.add(Table([x[i], x[j]], Rows(2, cells, starred=False), allowed=False))
