# cython: binding=True, annotation_typing=False
"""Rounding cuts: mixed-integer rounding of one row, or of a row of the tableau (Gomory, 1960).

Rows are added up in exact integers, each with its slack. Every unknown is then counted from its
nearer bound, and a superadditive function rounds the coefficients. Marchand and Wolsey, 2001.
"""

from collections.abc import Iterable, Sequence
from math import sqrt
from typing import NamedTuple

from arcwise_plugins.relaxation.forms import Form, value_of

_MOST_COEFFICIENT = 2**14
_MOST_DIVISORS = 6
_LEAST_DEPTH = 1e-3


class Part(NamedTuple):
    """An integer from 0 up, with its coefficient and its value in the relaxation's solution."""

    coefficient: int
    value: float
    form: Form


def rounding_cut(
    rows: Iterable[tuple[int, Form, bool]],
    lows: Sequence[int],
    highs: Sequence[int],
    values: Sequence[float],
    divisor: int | None = None,
) -> Form | None:
    """From rows as (factor, form, is_equation), a form that must be at most 0 and is not."""
    total, parts = Form({}), []
    for factor, form, is_equation in rows:
        total.absorb(form, factor)
        if not is_equation:
            parts.append(Part(factor, max(-value_of(form, values), 0.0), -form))
    limit = -total.constant
    for j, a in total.terms.items():
        from_low = values[j] - lows[j] <= highs[j] - values[j]
        limit -= a * (lows[j] if from_low else highs[j])
        if lows[j] < highs[j] and from_low:
            parts.append(Part(a, values[j] - lows[j], Form({j: 1}, -lows[j])))
        elif lows[j] < highs[j]:
            parts.append(Part(-a, highs[j] - values[j], Form({j: -1}, highs[j])))
    inside = [part for part in parts if part.value > 1e-6]
    divisors = [divisor] if divisor else sorted({abs(part.coefficient) for part in inside} - {0, 1})
    if not divisors:
        return None
    best = max(divisors[-_MOST_DIVISORS:], key=lambda each: _violation(inside, limit, each))
    if _violation(inside, limit, best) < _LEAST_DEPTH:
        return None
    cut = _rounded_sum(parts, limit, best)
    norm = sqrt(sum([a * a for a in cut.terms.values()]))
    return cut if value_of(cut, values) > _LEAST_DEPTH * norm > 0 else None


def _rounded(a: int, divisor: int, remainder: int) -> int:
    return (divisor - remainder) * (a // divisor) + max(a % divisor - remainder, 0)


def _violation(inside: list[Part], limit: int, divisor: int) -> float:
    remainder = limit % divisor
    reached = sum([_rounded(p.coefficient, divisor, remainder) * p.value for p in inside])
    return (reached - _rounded(limit, divisor, remainder)) / (divisor - remainder)


def _rounded_sum(parts: list[Part], limit: int, divisor: int) -> Form:
    remainder = limit % divisor
    factors = [_rounded(part.coefficient, divisor, remainder) for part in parts]
    # Dividing and rounding down keeps it true. A whole step stays whole, and so loses nothing.
    step = divisor - remainder
    steps = max(map(abs, factors)) // step + 1
    unit = min(step, max(_MOST_COEFFICIENT // steps, 1))
    cut = Form({}, -(limit // divisor) * unit)
    for part, factor in zip(parts, factors, strict=True):
        if factor := factor * unit // step:
            cut.absorb(part.form, factor)
    return cut
