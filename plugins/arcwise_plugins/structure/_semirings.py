"""The semirings over which one pass decides, counts or optimises."""

from collections.abc import Callable, Hashable
from itertools import compress
from operator import and_, mul
from typing import Any, NamedTuple


class Semiring(NamedTuple):
    zero: Any
    one: Any
    sum_by_key: Callable[[list[Hashable], list[Any]], dict[Hashable, Any]]
    """Addition, a table at a time since a call for each row is slow. A missing key is zero."""
    times: Callable[[Any, Any], Any]


def _any_by_key(keys: list[Hashable], weights: list[bool]) -> dict[Hashable, bool]:
    return dict.fromkeys(compress(keys, weights), True)


def _sum_by_key(keys: list[Hashable], weights: list[int]) -> dict[Hashable, int]:
    sums: dict[Hashable, int] = {}
    for key, weight in zip(keys, weights, strict=True):
        sums[key] = sums[key] + weight if key in sums else weight
    return sums


def _min_by_key(keys: list[Hashable], weights: list[int | None]) -> dict[Hashable, int]:
    least: dict[Hashable, int] = {}
    for key, weight in zip(keys, weights, strict=True):
        if weight is not None and (key not in least or weight < least[key]):
            least[key] = weight
    return least


def _total(a: int | None, b: int | None) -> int | None:
    return None if a is None or b is None else a + b


BOOLEAN = Semiring(False, True, _any_by_key, and_)
COUNTING = Semiring(0, 1, _sum_by_key, mul)
MIN_SUM = Semiring(None, 0, _min_by_key, _total)
"""None is the infinite cost, since a float cannot be added to every integer."""
