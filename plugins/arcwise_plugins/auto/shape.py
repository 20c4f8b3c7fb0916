"""The few features of a problem that `auto` decides by, found in one pass."""

from typing import NamedTuple

from arcwise import Problem, Table, Variable

_WIDEST_RELATION = 4096


class Shape(NamedTuple):
    binary: int
    """How many constraints have two variables."""
    lane_bytes: int
    """An upper bound on what the rows of ac-lanes would take."""
    unstructured: bool
    """Binary tables that are nearly all distinct, on one domain: nothing sets a part apart."""


def shape_of(problem: Problem) -> Shape:
    sizes = {x: x.domain.size for x in problem.variables}
    degrees: dict[Variable, int] = dict.fromkeys(sizes, 0)
    tables, binary = set(), 0
    for constraint in problem.constraints:
        if len(scope := constraint.scope) == 2:
            binary += 1
            degrees[scope[0]] += 1
            degrees[scope[1]] += 1
            if type(constraint) is Table:
                tables.add(constraint.rows)
    small = {x: size for x, size in sizes.items() if size <= _WIDEST_RELATION}
    whole_row = 64 + sum(2 * ((size + 15) // 16) for size in small.values())
    one_neighbour = 128 + max(small.values(), default=0) // 8
    lane_bytes = sum(size * min(whole_row, degrees[x] * one_neighbour) for x, size in small.items())
    distinct = len(tables) > 0.9 * len(problem.constraints)
    return Shape(binary, lane_bytes, distinct and len(set(sizes.values())) == 1)
