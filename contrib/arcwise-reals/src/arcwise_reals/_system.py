"""The real constraints of a problem, and what they prove of a box whose integers are fixed."""

from collections.abc import Sequence

import numpy as np

from arcwise import Network
from arcwise_reals import _grid as grid
from arcwise_reals._flat import Flat
from arcwise_reals._interval import Interval
from arcwise_reals._model import RealConstraint, RealVariable
from arcwise_reals._newton import centre_of, isolate, jacobian, middles
from arcwise_reals._program import Box, Program
from arcwise_reals._relations import Comparison

_MOST_STEPS = 8


def program_on(network: Network, flat: Flat) -> Program:
    return flat.program.on([network.operand(leaf) for leaf in flat.leaves])


def equations_of(comparisons: Sequence[Comparison]) -> list[Program]:
    return [each.program for each in comparisons if each.relation == "=="]


class System:
    def __init__(self, network: Network) -> None:
        self.comparisons = [
            Comparison(program_on(network, constraint.difference), constraint.relation)
            for constraint in network.problem.constraints
            if isinstance(constraint, RealConstraint)
        ]
        self.bounds: dict[int, Interval] = {
            x: variable.domain.sure
            for x, variable in enumerate(network.problem.variables)
            if isinstance(variable, RealVariable)
        }

    def unknowns(self, box: Box) -> list[int]:
        return [x for x in self.bounds if not box[x].is_point]

    def undecided(self, box: Box) -> list[Comparison] | None:
        """The constraints that may fail somewhere in the box. None if one fails everywhere."""
        left = []
        for comparison in self.comparisons:
            verdict = comparison.verdict(box)
            if verdict is False:
                return None
            if verdict is None:
                left.append(comparison)
        return left

    def is_within_bounds(self, box: Box) -> bool:
        return all(box[x] in bounds for x, bounds in self.bounds.items())

    def accepts(self, box: Box, solved: Sequence[Program] = ()) -> bool:
        """Whether all holds throughout the box, but for some equations with a root in it."""
        return self.is_within_bounds(box) and all(
            each.program in solved or each.verdict(box) for each in self.comparisons
        )

    def exact_solution(self, box: Box) -> Box | None:
        """The box's roundest point, if it is a solution by arithmetic that rounds nothing off."""
        point = list(box)
        for x in self.bounds:
            point[x] = Interval(grid.roundest(box[x]))
        return point if self.accepts(point) else None

    def solution_near(self, box: Box, equations: Sequence[Program]) -> Box | None:
        """A tight box that surely holds a solution. It may lie outside the given one.

        With fewer equations than unknowns, the others stay at the centre (Hansen, 1992).
        """
        unknowns = self.unknowns(box)
        point = centre_of(box, unknowns)
        if not equations:
            return point if self.accepts(point) else None
        if len(equations) > len(unknowns) or not (matrix := jacobian(equations, unknowns, point)):
            return None
        with np.errstate(all="ignore"):  # a guess that overflows only fails to be proved
            moving = [unknowns[column] for column in _independent_columns(matrix)]
            guess = _approximate_root(equations, moving, point)
        found = guess and isolate(equations, moving, guess)
        return found[0] if found and self.accepts(found[0], equations) else None


def _independent_columns(matrix: list[Box]) -> list[int]:
    """One for each row, by elimination with the largest pivot in that row."""
    rows, chosen = middles(matrix), list[int]()
    for i in range(len(rows)):
        sizes = np.nan_to_num(abs(rows[i]))
        sizes[chosen] = -1
        chosen.append(column := int(sizes.argmax()))
        rows = rows - np.outer(rows[:, column], rows[i] / rows[i, column])
    return chosen


def _approximate_root(equations: Sequence[Program], moving: list[int], point: Box) -> Box | None:
    """Newton's method in plain floats."""
    for _ in range(_MOST_STEPS):
        if (matrix := jacobian(equations, moving, point)) is None:
            return None
        try:
            step = np.linalg.solve(middles(matrix), [f.value(point).middle for f in equations])
        except np.linalg.LinAlgError:
            return None
        moved = np.array([point[x].low for x in moving]) - step
        if not np.isfinite(moved).all():
            return None
        for x, number in zip(moving, moved.tolist(), strict=True):
            point[x] = Interval(number)
        if abs(step).max() <= 1e-9 * abs(moved).max():
            break
    return point
