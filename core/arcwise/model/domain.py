# cython: binding=True, annotation_typing=False
"""The values a variable may take."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, ClassVar

from attrs import frozen

from arcwise.errors import InputError, TooLargeError
from arcwise.model.border import as_integer, as_list, native, to_integer

MAX_VALUE = 2**62 - 2**32
"""The largest magnitude of an integer in a domain, so that any span fits in 64 bits.

The integers from here up to 2^62 are codes for values that are not integers.
"""

_MAX_LISTED = 10**7


@frozen(cache_hash=True, repr=False)
class Domain:
    """A set of values. Make one with `Domain.of` or `Domain.from_intervals`."""

    intervals: tuple[tuple[int, int], ...]
    """The integers: sorted, disjoint, inclusive at both ends."""
    labels: tuple[Hashable, ...] = ()
    """Every value as it was given, unless all of them are plain `int`s."""
    coded: ClassVar[bool] = False
    """Whether it is a `CodedDomain`."""

    @classmethod
    def of(cls, values: Iterable[Hashable]) -> "Domain":
        """From a range, or any collection of hashable values."""
        if isinstance(values, Domain):
            return values
        if isinstance(values, range):
            if abs(values.step) == 1 and values:
                return cls.from_intervals(
                    [(min(values[0], values[-1]), max(values[0], values[-1]))]
                )
            if values[_MAX_LISTED:]:
                raise TooLargeError(f"a range with a step may hold at most {_MAX_LISTED:,} values")
        try:
            given = as_list(values, ordered=False)
            listed = list({v if type(v) is int else native(v): None for v in given})
        except TypeError as error:
            raise InputError(f"a domain is a collection of hashable values: {error}") from None
        plain = set(map(type, listed)) <= {int}
        integers = listed if plain else [n for n in map(as_integer, listed) if n is not None]
        runs: list[tuple[int, int]] = []
        for number in sorted(integers):
            runs.append((runs.pop()[0] if runs and runs[-1][1] == number - 1 else number, number))
        numbers = cls.from_intervals(runs)
        return numbers if plain else cls(numbers.intervals, tuple(listed))

    @classmethod
    def from_intervals(cls, intervals: Iterable[tuple[int, int]]) -> "Domain":
        """The union of inclusive integer intervals."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted(as_list(intervals, ordered=False)):
            if type(low) is not int or type(high) is not int:
                low, high = to_integer(low), to_integer(high)
            if low > high:
                continue
            if low < -MAX_VALUE or high > MAX_VALUE:
                raise TooLargeError(f"integers in a domain must lie within ±{MAX_VALUE:,}")
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return cls(tuple(merged))

    @property
    def size(self) -> int:
        count = 0
        for low, high in self.intervals:
            count += high - low + 1
        return len(self.labels) or count

    @property
    def numeric(self) -> bool:
        """Whether every value is, or equals, an integer."""
        return not self.labels or None not in map(as_integer, self.labels)

    @property
    def bounds(self) -> tuple[int, int]:
        """The least and the greatest integer; (0, 0) when there is none."""
        return (self.intervals[0][0], self.intervals[-1][1]) if self.intervals else (0, 0)

    def __iter__(self) -> Iterator[Any]:
        if self.labels:
            return iter(self.labels)
        return (value for low, high in self.intervals for value in range(low, high + 1))

    def __contains__(self, value: object) -> bool:
        number = value if type(value) is int else as_integer(value)
        if number is None:
            return value in self.labels
        after = bisect_right(self.intervals, (number, MAX_VALUE))
        return after > 0 and number <= self.intervals[after - 1][1]

    def __str__(self) -> str:
        runs = (str(low) if low == high else f"{low}..{high}" for low, high in self.intervals)
        return "{" + ", ".join(map(repr, self.labels) if self.labels else runs) + "}"

    def __repr__(self) -> str:
        return f"Domain({self})"
