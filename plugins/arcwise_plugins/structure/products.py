"""Products of very many factors."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import prod
from typing import TypeVar

__all__ = ["lazy_product", "multiply"]

T = TypeVar("T")


def lazy_product(factors: Sequence[Callable[[], Iterable[T]]]) -> Iterator[list[T]]:
    """Like `itertools.product`. A factor is called again for each pass over it."""
    running: list[Iterator[T]] = []
    chosen: list[T] = []
    while True:
        for factor in factors[len(running) :]:
            running.append(iter(factor()))
            try:
                chosen.append(next(running[-1]))
            except StopIteration:
                return
        yield list(chosen)
        while True:
            if not running:
                return
            try:
                chosen[-1] = next(running[-1])
                break
            except StopIteration:
                del running[-1], chosen[-1]


def multiply(numbers: Iterable[int]) -> int:
    """Like `math.prod`, but equal factors take one power and not a long multiplication each."""
    return prod(number**times for number, times in Counter(numbers).items())
