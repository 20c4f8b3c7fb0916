"""Constraints that tell values apart."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from attrs import field, frozen

from arcwise import Constraint
from arcwise.convert import (
    members,
    takes_one_list,
)
from arcwise.plugin import (
    Term,
)
from arcwise_plugins.catalogue._shapes import (
    to_constant_set,
)


def _distinct(values: Iterable[Hashable]) -> tuple[Hashable, ...]:
    return tuple(dict.fromkeys(to_constant_set(values)))


@takes_one_list
@frozen(eq=False, slots=False, repr=False)
class AllDifferent(Constraint):
    """No two terms are equal, unless their value is in `excepting`."""

    kind = "all-different"
    numeric = False

    terms: tuple[Term, ...] = field(converter=members)
    excepting: tuple[Hashable, ...] = field(default=(), converter=_distinct)

    def holds(self, values: Sequence[Any]) -> bool:
        counted = [value for value in values if value not in self.excepting]
        return len(set(counted)) == len(counted)
