"""Constraints on tasks that share time, space or a resource."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, combinations
from math import floor
from typing import Any

from attrs import field, frozen

from arcwise import Constraint, InputError
from arcwise.convert import (
    checked_term,
    to_flag,
)
from arcwise.plugin import (
    Term,
    to_terms,
)
from arcwise_plugins.catalogue._shapes import (
    parts,
    require_same_length,
    rounded,
    to_matrix,
)


def _apart(start: int, length: int, other_start: int, other_length: int) -> bool:
    return start + length <= other_start or other_start + other_length <= start


@frozen(eq=False, slots=False, repr=False)
class NoOverlap(Constraint):
    """Of any two tasks, one ends before the other starts.

    If `ignore_empty`, a task of length 0 may lie anywhere.
    """

    kind = "no-overlap"

    starts: tuple[Term, ...] = field(converter=to_terms)
    lengths: tuple[Term, ...] = field(converter=to_terms)
    ignore_empty: bool = field(default=True, converter=to_flag)

    def __attrs_post_init__(self) -> None:
        require_same_length(self, "starts", "lengths")

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.starts, *self.lengths)

    def holds(self, values: Sequence[Any]) -> bool:
        tasks = zip(*parts(values, self.starts, self.lengths), strict=True)
        counted = [task for task in tasks if task[1] != 0 or not self.ignore_empty]
        return all(_apart(*first, *second) for first, second in combinations(counted, 2))


@frozen(eq=False, slots=False, repr=False)
class NoOverlapBoxes(Constraint):
    """Any two boxes are apart in some dimension. Each has a tuple of origins and one of sizes.

    If `ignore_empty`, a box with a size of 0 may lie anywhere.
    """

    kind = "no-overlap-boxes"

    origins: tuple[tuple[Term, ...], ...] = field(converter=to_matrix)
    sizes: tuple[tuple[Term, ...], ...] = field(converter=to_matrix)
    ignore_empty: bool = field(default=True, converter=to_flag)

    def __attrs_post_init__(self) -> None:
        require_same_length(self, "origins", "sizes")
        if self.origins and len(self.origins[0]) != len(self.sizes[0]):
            raise InputError("the origins and the sizes of boxes must have the same dimensions")

    @property
    def terms(self) -> Sequence[Term]:
        return [term for row in (*self.origins, *self.sizes) for term in row]

    def holds(self, values: Sequence[Any]) -> bool:
        rows, count = parts(values, *self.origins, *self.sizes), len(self.origins)
        boxes = zip(rows[:count], rows[count:], strict=True)
        counted = [box for box in boxes if 0 not in box[1] or not self.ignore_empty]
        return all(any(map(_apart, *first, *second)) for first, second in combinations(counted, 2))


@frozen(eq=False, slots=False, repr=False)
class Cumulative(Constraint):
    """At every time, the `heights` of the running tasks add up to at most `capacity`.

    A task runs from its start up to, but not including, its start plus its length.
    """

    kind = "cumulative"

    starts: tuple[Term, ...] = field(converter=to_terms)
    lengths: tuple[Term, ...] = field(converter=to_terms)
    heights: tuple[Term, ...] = field(converter=to_terms)
    capacity: Term = field(converter=checked_term)

    def __attrs_post_init__(self) -> None:
        require_same_length(self, "starts", "lengths", "heights")
        vars(self)["capacity"] = rounded(self.capacity, floor, self.heights)

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.starts, *self.lengths, *self.heights, self.capacity)

    def holds(self, values: Sequence[Any]) -> bool:
        change: Counter[int] = Counter()
        tasks = zip(*parts(values, self.starts, self.lengths, self.heights), strict=True)
        for start, length, height in tasks:
            if length > 0:
                change[start] += height
                change[start + length] -= height
        loads = accumulate((change[time] for time in sorted(change)), initial=0)
        return bool(max(loads) <= values[-1])
