# cython: annotation_typing=False
"""Interval Newton for as many equations as unknowns, in the form of Hansen and Sengupta, 1981.

By the mean value theorem, a root x in the box has f(c) + J (x - c) = 0, for the centre c and some
matrix in the interval Jacobian J. That linear system is solved by Gauss-Seidel.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from arcwise_reals._boxes import has_shrunk
from arcwise_reals._interval import ZERO, between, dot, factors
from arcwise_reals._program import Box, Program

_MOST_STEPS = 20


class Step(NamedTuple):
    box: Box | None
    """Holds every root that the given box did. None if there is none."""
    is_unique: bool = False
    """Whether the given box is proved to hold exactly one root."""


def jacobian(equations: Sequence[Program], unknowns: Sequence[int], box: Box) -> list[Box] | None:
    rows = []
    for equation in equations:
        if (tangent := equation.tangent(box)) is None:
            return None
        rows.append([tangent.slopes.get(x, ZERO) for x in unknowns])
    return rows


def middles(matrix: list[Box]) -> Any:
    return np.array([[entry.middle for entry in row] for row in matrix])


def centre_of(box: Box, unknowns: Sequence[int]) -> Box:
    centre = list(box)
    for x in unknowns:
        centre[x] = between(box[x].middle, box[x].middle)
    return centre


def newton_step(equations: Sequence[Program], unknowns: Sequence[int], box: Box) -> Step:
    matrix = jacobian(equations, unknowns, box)
    if matrix is None or (inverse := _inverse(matrix)) is None:
        return Step(box)
    centre, columns = centre_of(box, unknowns), list(zip(*matrix, strict=True))
    residuals = [equation.value(centre) for equation in equations]
    offsets = [box[x] - centre[x] for x in unknowns]
    narrowed, is_unique = list(box), True
    for i, x in enumerate(unknowns):
        # Multiplied by the inverse of its middle, the matrix is close to the identity.
        row, rest = [dot(inverse[i], column) for column in columns], dot(inverse[i], residuals)
        for j, offset in enumerate(offsets):
            if j != i:
                rest += row[j] * offset
        offsets[i] = factors(-rest, row[i], offsets[i])
        narrowed[x] = box[x] & (centre[x] + offsets[i])
        if narrowed[x].is_empty:
            return Step(None)
        is_inside = box[x].low < narrowed[x].low and narrowed[x].high < box[x].high
        is_unique = is_unique and is_inside and ZERO not in row[i] and box[x].width < inf
    return Step(narrowed, is_unique)


def isolate(
    equations: Sequence[Program], unknowns: Sequence[int], box: Box
) -> tuple[Box, Box] | None:
    """A tight box around a root, and a region around the given box that holds no other root.

    A step proves that only if it shrinks every side, so a small box is first inflated (Rump, 1983).
    """
    own = [box[x].width / 4 + 1e-15 * abs(box[x]).high + 1e-300 for x in unknowns]
    even = [max(own)] * len(own)
    for margins, scale in ((own, 1), (even, 1), (own, 1e3), (even, 1e4)):
        region = list(box)
        for x, margin in zip(unknowns, margins, strict=True):
            region[x] += between(-scale * margin, scale * margin)
        tight, is_unique = newton_step(equations, unknowns, region)
        if tight is not None and is_unique:
            return _converged(equations, unknowns, tight), region
    return None


def _converged(equations: Sequence[Program], unknowns: Sequence[int], box: Box) -> Box:
    for _ in range(_MOST_STEPS):
        before, box = box, newton_step(equations, unknowns, box).box or box
        if not any(has_shrunk(before[x], box[x], 0.1) for x in unknowns):
            break
    return box


def _inverse(matrix: list[Box]) -> list[list[float]] | None:
    """Roughly: any matrix would be sound in its place."""
    try:
        inverse = np.linalg.inv(middles(matrix))
    except np.linalg.LinAlgError:
        return None
    rows: list[list[float]] = inverse.tolist()
    return rows if np.isfinite(inverse).all() else None
