"""Constraints that tell values apart."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from attrs import field, frozen

from arcwise.model._shapes import takes_one_list, to_constant_set
from arcwise.model.constraint import Constraint
from arcwise.model.expression import Term, members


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


@takes_one_list
@frozen(eq=False, slots=False, repr=False)
class AllEqual(Constraint):
    """All terms are equal."""

    kind = "all-equal"
    numeric = False

    terms: tuple[Term, ...] = field(converter=members)

    def holds(self, values: Sequence[Any]) -> bool:
        return len(set(values)) <= 1
