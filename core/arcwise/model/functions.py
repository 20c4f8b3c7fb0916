"""Global constraints that yield a value, and so can stand anywhere in an expression."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, MappingView, Sequence, Set
from typing import Any

from attrs import field, frozen

from arcwise.errors import InputError
from arcwise.model._shapes import takes_one_list, to_constant_set, to_matrix
from arcwise.model.border import as_integer, as_list, is_array, native, warn
from arcwise.model.domain import Domain
from arcwise.model.expression import (
    Expression,
    Function,
    Operation,
    Term,
    check_truth_value,
    checked_term,
    domain_of,
    is_numeric,
    members,
    split,
    to_terms,
)


def _one_or_many(terms: Any) -> tuple[Term, ...]:
    terms = native(terms)
    many = isinstance(terms, tuple | range | Iterator | Domain | Set | MappingView)
    return members(terms if many or not isinstance(terms, Hashable) else [terms])


def _some_terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    if not (listed := members(terms)):
        raise InputError("a minimum or maximum needs at least one term")
    return listed


def _union(terms: Iterable[Term]) -> Domain:
    domains = list(dict.fromkeys(map(domain_of, terms)))
    if all(domain.numeric for domain in domains):
        return Domain.from_intervals(run for domain in domains for run in domain.intervals)
    return Domain.of([value for domain in domains for value in domain])


def _by_key(table: Mapping[Hashable, Term], key: Term) -> tuple[list[Term], Term]:
    """A mapping's values, and the position among them of the one that `key` names."""
    keys, values = list(map(checked_term, table)), list(map(checked_term, table.values()))
    if isinstance(key, tuple | list):
        if any(not isinstance(each, tuple) or len(each) != len(key) for each in keys):
            raise InputError(f"the index {key!r} does not have the shape of every key")
        tests = [Operation("and", map(_equal, key, each)) for each in keys]
    elif keys and all(type(each) is int for each in keys) and max(keys) - min(keys) < len(keys):
        in_order = [value for _, value in sorted(zip(keys, values, strict=True))]
        return in_order, Operation("sub", (key, min(keys))) if min(keys) else key
    else:
        tests = [_equal(key, each) for each in keys]
    return values, with_counts(Operation("add", [-1, *(i * t for i, t in enumerate(tests, 1))]))


def _equal(left: Term, right: Term) -> Operation:
    return Operation("eq", (left, right))


def _by_row_and_column(matrix: Any, row: Term, column: Term) -> tuple[list[Term], Term]:
    rows, row, column = to_matrix(matrix), checked_term(row), checked_term(column)
    width = len(rows[0]) if rows else 0
    index = row * width + column
    low, high = domain_of(column).bounds
    if low < 0 or high >= width:
        index = Operation("if", [(column >= 0) & (column < width), index, -1])
    return [term for line in rows for term in line], index


def _check_labels(array: Any) -> None:
    """pandas would look an integer up among the labels, where an `Element` counts positions."""
    for labels in map(list, getattr(array, "axes", ())):
        if labels != list(range(len(labels))) and None not in map(as_integer, labels):
            warn(
                "an Element counts positions from 0, and ignores the labels of this data: write "
                "data.to_numpy() to go by position, or a dict such as data.to_dict() to go by label"
            )


@frozen(eq=False, slots=False, repr=False, init=False)
class Element(Function):
    """`array[index]`, counting from 0. The index is confined to the array.

    A matrix also takes a pair as its index, and a mapping takes a key.
    """

    kind = "element"
    numeric = False

    array: tuple[Term, ...]
    index: Term

    def __init__(self, array: Iterable[Term], index: Term) -> None:
        _check_labels(array)
        if isinstance(array, Mapping):
            array, index = _by_key(array, index)
        elif isinstance(index, tuple | list):
            array = list(as_list(array))
            if len(index) != 2 or not all(is_array(r) or isinstance(r, tuple) for r in array):
                raise InputError(f"an index is one term, or a pair for a matrix, not {index!r}")
            array, index = _by_row_and_column(array, *index)
        vars(self).update(array=to_terms(array), index=checked_term(index))

    @classmethod
    def of_matrix(cls, matrix: Sequence[Sequence[Term]], row: Term, column: Term) -> "Element":
        """`matrix[row][column]`, with both indexes confined to the matrix."""
        _check_labels(matrix)
        return cls(*_by_row_and_column(matrix, row, column))

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.array, self.index)

    def compute(self, values: Sequence[Any]) -> Any:
        index = as_integer(values[-1])
        return values[index] if index is not None and 0 <= index < len(self.array) else None

    def image(self) -> Domain:
        return _union(self.array)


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


@frozen(eq=False, slots=False, repr=False)
class NValues(Function):
    """How many distinct values the terms take, those in `excepting` apart."""

    kind = "n-values"
    numeric = False

    terms: tuple[Term, ...] = field(converter=members)
    excepting: tuple[Hashable, ...] = field(default=(), converter=to_constant_set)

    def compute(self, values: Sequence[Any]) -> int:
        return len(set(values).difference(self.excepting))

    def image(self) -> Domain:
        return Domain.of(range(len(self.terms) + 1))


@frozen(eq=False, slots=False, repr=False)
class Balance(Function):
    """Occurrences of the most frequent value less those of the least frequent one.

    It ranges over `values` if given, unused ones included; else over the values taken.
    """

    kind = "balance"
    numeric = False

    terms: tuple[Term, ...] = field(converter=members)
    values: tuple[Hashable, ...] = field(default=(), converter=to_constant_set)

    def compute(self, values: Sequence[Any]) -> int:
        taken = Counter(values)
        counts = [taken[value] for value in self.values or taken]
        return max(counts, default=0) - min(counts, default=0)

    def image(self) -> Domain:
        return Domain.of(range(len(self.terms) + 1))


@takes_one_list
@frozen(eq=False, slots=False, repr=False)
class Minimum(Function):
    """The least of the terms."""

    kind = "minimum"

    terms: tuple[Term, ...] = field(converter=_some_terms)

    def compute(self, values: Sequence[Any]) -> Any:
        return min(values)

    def image(self) -> Domain:
        return _union(self.terms)


@takes_one_list
@frozen(eq=False, slots=False, repr=False)
class Maximum(Function):
    """The greatest of the terms."""

    kind = "maximum"

    terms: tuple[Term, ...] = field(converter=_some_terms)

    def compute(self, values: Sequence[Any]) -> Any:
        return max(values)

    def image(self) -> Domain:
        return _union(self.terms)


def if_then_else(condition: Term, then: Term, otherwise: Term) -> Expression:
    choice = Operation("if", (condition, then, otherwise))
    check_truth_value(choice.operands[0])
    return choice


def with_counts(term: Term) -> Term:
    """The same term, with each test for equality of values that are not integers as a `Count`."""

    def rebuild(name: str, operands: list[Term]) -> Term:
        first, *others = operands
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
