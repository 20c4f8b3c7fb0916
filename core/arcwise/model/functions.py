"""Global constraints that yield a value, and so can stand anywhere in an expression."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from typing import Any

from attrs import field, frozen

from arcwise.errors import InputError
from arcwise.model._shapes import takes_one_list
from arcwise.model.constraint import to_constants, to_terms
from arcwise.model.domain import Domain, as_integer
from arcwise.model.expression import (
    Expression,
    Function,
    Operation,
    Term,
    checked_term,
    domain_of,
    is_numeric,
    split,
)


def _one_or_many(terms: Any) -> tuple[Term, ...]:
    if isinstance(terms, Set):  # results must not depend on hash order
        terms = sorted(terms, key=repr)
    many = isinstance(terms, list | tuple | range | Iterator | Domain)
    return to_terms(terms if many else [terms])


def _some_terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    if not (listed := to_terms(terms)):
        raise InputError("a minimum or maximum needs at least one term")
    return listed


def _union(terms: Iterable[Term]) -> Domain:
    domains = list(dict.fromkeys(map(domain_of, terms)))
    if all(domain.numeric for domain in domains):
        return Domain.from_intervals(run for domain in domains for run in domain.intervals)
    return Domain.of([value for domain in domains for value in domain])


@frozen(eq=False, slots=False, repr=False)
class Element(Function):
    """`array[index]`, counting from 0. The index is confined to the array."""

    kind = "element"
    numeric = False

    array: tuple[Term, ...] = field(converter=to_terms)
    index: Term

    @classmethod
    def of_matrix(cls, matrix: Sequence[Sequence[Term]], row: Term, column: Term) -> "Element":
        """`matrix[row][column]`, with both indexes confined to the matrix."""
        width = len(matrix[0]) if matrix else 0
        if any(len(line) != width for line in matrix):
            raise InputError("the rows of a matrix must have one length")
        index = row * width + column
        low, high = domain_of(column).bounds
        if low < 0 or high >= width:
            index = Operation("if", [(column >= 0) & (column < width), index, -1])
        return cls([term for line in matrix for term in line], index)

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

    items: tuple[Term, ...] = field(converter=to_terms)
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

    terms: tuple[Term, ...] = field(converter=to_terms)
    excepting: tuple[Hashable, ...] = field(default=(), converter=to_constants)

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

    terms: tuple[Term, ...] = field(converter=to_terms)
    values: tuple[Hashable, ...] = field(default=(), converter=to_constants)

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
    return Operation("if", map(checked_term, (condition, then, otherwise)))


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
