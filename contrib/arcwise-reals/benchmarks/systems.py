"""Systems from the literature: bounds, and the terms to be 0, for any sort of variable."""

from collections.abc import Callable, Sequence
from typing import Any

System = tuple[list[tuple[float, float]], Callable[[Sequence[Any]], list[Any]]]


def circles() -> System:
    return [(-10, 10)] * 2, lambda x: [x[0] ** 2 + x[1] ** 2 - 4, (x[0] - 1) ** 2 + x[1] ** 2 - 4]


def broyden_banded(n: int) -> System:
    """Moré, Garbow and Hillstrom's problem 31."""

    def terms(x: Sequence[Any]) -> list[Any]:
        bands = [[j for j in range(max(0, i - 5), min(n, i + 2)) if j != i] for i in range(n)]
        return [
            x[i] * (2 + 5 * x[i] ** 2) + 1 - sum(x[j] * (1 + x[j]) for j in bands[i])
            for i in range(n)
        ]

    return [(-1, 1)] * n, terms


def brown_almost_linear(n: int) -> System:
    """Their problem 27."""

    def terms(x: Sequence[Any]) -> list[Any]:
        product = x[0]
        for factor in x[1:]:
            product = product * factor
        return [*(x[i] + sum(x) - (n + 1) for i in range(n - 1)), product - 1]

    return [(-10, 10)] * n, terms
