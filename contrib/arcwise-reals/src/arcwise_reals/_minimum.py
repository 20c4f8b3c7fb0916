"""Encloses a global minimum by best-first branch and bound (Moore and Skelboe; Hansen, 1992).

A maximum is the minimum of the negated term. The upper bound comes from boxes that are proved to
hold a solution, and the lower bound is the least of those of the boxes that are left.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf
from typing import Any

import numpy as np

from arcwise import Network, Stopped
from arcwise_reals import _grid as grid
from arcwise_reals._flat import Node as Expression
from arcwise_reals._flat import flatten
from arcwise_reals._hc4 import hc4_revise
from arcwise_reals._interval import Interval, between, dot
from arcwise_reals._model import RealObjective
from arcwise_reals._newton import centre_of, jacobian, middles
from arcwise_reals._operators import Negate
from arcwise_reals._program import Box, Program
from arcwise_reals._relations import Comparison
from arcwise_reals._system import equations_of, program_on
from arcwise_reals._tree import Node, Tree


def cost_of(network: Network) -> Program:
    """What is to be minimised. It may add auxiliaries to the network."""
    assert network.problem.objective is not None
    term, minimize = network.problem.objective
    cost = term.flat.tree() if isinstance(term, RealObjective) else term
    cost = Interval(cost) if isinstance(cost, int) else cost
    return program_on(network, flatten(cost if minimize else Expression(Negate(), (cost,))))


class Minimum:
    def __init__(self, tree: Tree, cost: Program, tolerance: float) -> None:
        self.tree, self.system, self.network, self.cost = tree, tree.system, tree.network, cost
        objective = self.network.problem.objective
        assert objective is not None
        self.is_real = isinstance(objective.term, RealObjective)
        self.sign, self.tolerance = 1 if objective.minimize else -1, tolerance * self.is_real

    @property
    def upper(self) -> float:
        if (best := self.network.best) is None:
            return inf
        return self.sign * (grid.point_at(best) if self.is_real else best)

    def improvements(self) -> Iterator[list[Any]]:
        order = count(0, -1)  # of equal bounds the newest, which dives
        heap: list[tuple[float, int, Node]] = [(-inf, next(order), self.tree.node())]
        of_small_boxes = inf
        while heap and not self._is_near(heap[0][0]):
            self._report(min(heap[0][0], of_small_boxes))
            inherited, _, node = heappop(heap)
            with self.tree.visiting(node):
                lower, solution, halves = self._examine()
            if solution is not None:
                yield solution
            lower = max(lower, inherited)
            for half in reversed(halves):
                heappush(heap, (lower, next(order), half))
            if not halves:
                of_small_boxes = min(of_small_boxes, lower)
        if (lower := min(heap[0][0] if heap else inf, of_small_boxes)) < self.upper:
            self._report(lower)
            is_near = self._is_near(lower)
            raise Stopped("tolerance reached" if is_near else "small boxes are left undecided")

    def _is_near(self, lower: float) -> bool:
        upper = self.upper
        return upper < inf and upper - lower <= self.tolerance * max(abs(upper), 1)

    def _report(self, lower: float) -> None:
        if lower > -inf:
            code = grid.outer_codes(Interval(lower))[0] if self.is_real else ceil(lower)
            self.network.report_bound(self.sign * code)

    def _examine(self) -> tuple[float, list[Any] | None, list[Node]]:
        """A lower bound for the node, a solution that beats the best, and the node's halves."""
        tree, box = self.tree, self.tree.boxes.read()
        wanted = between(-inf, Interval(self.upper).high if self.upper < inf else inf)
        may_improve = hc4_revise(self.cost, wanted, box) and tree.boxes.write(
            box, self.cost.variables
        )
        if not may_improve or (pruned := tree.prune()) is None:
            return inf, None, []
        box, undecided = pruned
        lower = self.cost.value(box).low
        if tree.has_open_integers():
            return lower, None, tree.halves(box) if lower < self.upper else []
        lower = max(lower, self._mean_value_bound(box, []))
        if undecided and lower < self.upper:
            lower = max(lower, self._mean_value_bound(box, undecided))
        if lower >= self.upper:
            return inf, None, []
        return lower, self._better_solution(box, undecided), tree.halves(box)

    def _better_solution(self, box: Box, undecided: list[Comparison]) -> list[Any] | None:
        best, found = self.upper, None
        equations = equations_of(undecided)
        near = (
            self.system.solution_near(box, equations) if self.tree.newton or not equations else None
        )
        for candidate in filter(None, (self.system.exact_solution(box), near)):
            registers = self.cost.forward(candidate)
            if self.cost.is_defined(registers) and registers[self.cost.result].high < best:
                best, found = registers[self.cost.result].high, self.tree.values(candidate)
        return found

    def _mean_value_bound(self, box: Box, undecided: list[Comparison]) -> float:
        """Of the cost plus multiples of constraints that are not positive at any solution.

        Its error shrinks with the square of the width, even at a minimum on a constraint.
        """
        unknowns = self.system.unknowns(box)
        binding = [each for each in undecided if each.relation != "!="]
        programs = [self.cost, *(each.program for each in binding)]
        if not unknowns or (matrix := jacobian(programs, unknowns, box)) is None:
            return -inf
        weights = [1.0, *self._multipliers(box, unknowns, binding, matrix)]
        centre = centre_of(box, unknowns)
        value = dot(weights, [program.value(centre) for program in programs])
        for x, column in zip(unknowns, zip(*matrix, strict=True), strict=True):
            value += dot(weights, column) * (box[x] - centre[x])
        return value.low

    def _multipliers(
        self, box: Box, unknowns: list[int], binding: list[Comparison], matrix: list[Box]
    ) -> list[float]:
        """Lagrange's, roughly: any of the right signs are sound. A bound has one of its own."""
        if not binding:
            return []
        bounds = self.system.bounds
        is_free = [bounds[x].low < box[x].low and box[x].high < bounds[x].high for x in unknowns]
        gradients = middles(matrix) * is_free
        found = np.linalg.lstsq(gradients[1:].T, -gradients[0], rcond=None)[0]
        return [
            weight if abs(weight) < inf and (weight > 0 or each.relation == "==") else 0.0
            for weight, each in zip(found.tolist(), binding, strict=True)
        ]
