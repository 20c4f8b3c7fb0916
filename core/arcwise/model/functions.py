"""Choices, and counts, which also turn a test on values of any type into a number."""

from collections.abc import Hashable, Iterator, MappingView, Sequence, Set
from typing import Any

from attrs import field, frozen

from arcwise.model.border import native
from arcwise.model.domain import Domain
from arcwise.model.expression import (
    Expression,
    Function,
    Operation,
    Term,
    check_truth_value,
    is_numeric,
    is_partial,
    split,
)
from arcwise.model.lists import members


def _one_or_many(terms: Any) -> tuple[Term, ...]:
    terms = native(terms)
    many = isinstance(terms, tuple | range | Iterator | Domain | Set | MappingView)
    return members(terms if many or not isinstance(terms, Hashable) else [terms])


@frozen(eq=False, slots=False, repr=False)
class Count(Function):
    """How many of `items` equal one of `values` (a term, or a list of terms)."""

    kind = "count"
    numeric = False

    items: tuple[Term, ...] = field(converter=members)
    values: tuple[Term, ...] = field(converter=_one_or_many)

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.items, *self.values)

    def compute(self, values: Sequence[Any]) -> int:
        wanted = set(values[len(self.items) :])
        return sum(value in wanted for value in values[: len(self.items)])

    def image(self) -> Domain:
        return Domain.of(range(len(self.items) + 1))


def if_then_else(condition: Term, then: Term, otherwise: Term) -> Expression:
    """The term `then` if `condition` is true, else the term `otherwise`."""
    choice = Operation("if", (condition, then, otherwise))
    check_truth_value(choice.operands[0])
    return choice


def _is_lookup(term: Term) -> bool:
    """Whether it is a value where some condition holds, and is missing elsewhere."""
    if not isinstance(term, Operation) or term.operator != "if":
        return False
    missing = term.operands[2]
    return (
        is_partial(missing)
        and getattr(missing, "operator", None) == "floordiv"
        and all(type(operand) is int for operand in missing.operands)
    )


def with_counts(term: Term) -> Term:
    """The same term, with each test for equality of values that are not integers as a `Count`."""

    def rebuild(name: str, operands: list[Term]) -> Term:
        first, *others = operands
        if name in ("eq", "ne", "in") and _is_lookup(first) and not is_numeric(first):
            inside, value, _ = first.operands
            return Operation("and", (inside, rebuild(name, [value, *others])))
        is_test = name == "in" or (name in ("eq", "ne") and len(others) == 1)
        if (
            is_test
            and not any(isinstance(each, Operation) for each in operands)
            and not all(map(is_numeric, operands))
        ):
            return 1 - Count([first], others) if name == "ne" else Count([first], others)
        return Operation(name, operands)

    formula, arguments = split(term)
    return formula.fold(arguments, rebuild)
