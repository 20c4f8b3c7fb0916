"""Literals and linear expressions as plain values, so that equal ones can be shared."""

from collections.abc import Iterable
from operator import itemgetter
from typing import TypeAlias

from attrs import frozen
from ortools.sat.python.cp_model import Domain

Literal: TypeAlias = int
"""As in CP-SAT's own format: the number of a 0/1 variable, or `~number` for its negation."""
TRUE: Literal = 0
FALSE: Literal = ~TRUE
LARGEST = 2**62 - 1
"""The largest magnitude that CP-SAT takes."""

ZERO, NOT_ZERO = Domain(0, 0), Domain(0, 0).complement()
NEGATIVE, POSITIVE = Domain.lower_or_equal(-1), Domain.greater_or_equal(1)
AT_MOST_ZERO, AT_LEAST_ZERO = POSITIVE.complement(), NEGATIVE.complement()


class Untranslatable(Exception):  # noqa: N818
    """CP-SAT has no form for a constraint, or its numbers are too large."""


@frozen(cache_hash=True)
class Sum:
    terms: tuple[tuple[int, int], ...] = ()
    """Pairs of a variable's number and its coefficient, sorted."""
    offset: int = 0
    symbolic: bool = False
    """Whether it may be the code of a value that is no integer, and so has no arithmetic."""

    def __add__(self, other: "Sum | int") -> "Sum":
        if isinstance(other, int):
            return Sum(self.terms, self.offset + other)
        return weighted([(1, self), (1, other)])

    def __sub__(self, other: "Sum | int") -> "Sum":
        if isinstance(other, int):
            return self + -other
        return weighted([(1, self), (-1, other)]) if other.terms else self + -other.offset

    def __mul__(self, factor: int) -> "Sum":
        return weighted([(factor, self)])

    def __neg__(self) -> "Sum":
        return self * -1


def constant(value: int) -> Sum:
    return Sum((), value)


def weighted(parts: Iterable[tuple[int, Sum]]) -> Sum:
    coefficients: dict[int, int] = {}
    offset = 0
    for weight, part in parts:
        offset += weight * part.offset
        for x, coefficient in part.terms:
            coefficients[x] = coefficients.get(x, 0) + weight * coefficient
    return Sum(tuple(sorted(filter(itemgetter(1), coefficients.items()))), offset)


def indicator(literal: Literal) -> Sum:
    if literal in (TRUE, FALSE):
        return constant(int(literal == TRUE))
    return Sum(((literal, 1),)) if literal >= 0 else Sum(((~literal, -1),), 1)


def tally(literals: Iterable[Literal]) -> Sum:
    return weighted((1, indicator(literal)) for literal in literals)


def between(low: int, high: int) -> Domain:
    if max(abs(low), abs(high)) > LARGEST:
        raise Untranslatable
    return Domain(low, high)


def runs(domain: Domain) -> list[tuple[int, int]]:
    ends = domain.flattened_intervals()
    return list(zip(ends[::2], ends[1::2], strict=True))


def members(domain: Domain) -> list[int]:
    return [value for low, high in runs(domain) for value in range(low, high + 1)]


def union(domains: Iterable[Domain]) -> Domain:
    return Domain.from_intervals([list(run) for domain in domains for run in runs(domain)])


def preimage(domain: Domain, factor: int, offset: int) -> Domain:
    """The integers n for which `factor * n + offset` is in the bounded domain."""
    if factor == 1 and not offset:
        return domain
    ends = [(low - offset, high - offset)[:: 1 if factor > 0 else -1] for low, high in runs(domain)]
    divided = [[-(-low // factor), high // factor] for low, high in ends]
    return Domain.from_intervals([run for run in divided if run[0] <= run[1]])
