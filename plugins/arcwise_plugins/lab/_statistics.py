"""Geometric means and their confidence intervals."""

from collections.abc import Sequence
from math import exp, log, sqrt
from statistics import fmean, quantiles, stdev

_NORMAL = 1.959964
_STUDENT = {1: 12.7062, 2: 4.3027, 3: 3.1824, 4: 2.7764}


def geometric_mean(ratios: Sequence[float]) -> float | None:
    return exp(fmean(map(log, ratios))) if ratios else None


def interval(ratios: Sequence[float]) -> tuple[float, float] | None:
    """Student's 95% interval for the geometric mean, taken on the logarithms."""
    if len(ratios) < 2:
        return None
    logs = list(map(log, ratios))
    margin = _quantile(len(logs) - 1) * stdev(logs) / sqrt(len(logs))
    return exp(fmean(logs) - margin), exp(min(fmean(logs) + margin, 700))


def _quantile(freedom: int) -> float:
    """Student's t at 0.975: from the table, then by its expansion about the normal."""
    z = _NORMAL
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    expansion = z + sum(term / freedom**power for power, term in enumerate(terms, 1))
    return _STUDENT.get(freedom, expansion)


def quartiles(values: Sequence[float]) -> list[float]:
    return quantiles(values, method="inclusive") if len(values) > 1 else [values[0]] * 3
