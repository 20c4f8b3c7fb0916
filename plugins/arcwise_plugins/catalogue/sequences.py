"""Constraints on the order of values and on the words they spell."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from attrs import field, frozen

from arcwise import Constraint, InputError
from arcwise.convert import (
    as_list,
    constant,
    to_flag,
)
from arcwise.plugin import (
    Term,
    to_terms,
)
from arcwise_plugins.catalogue._shapes import (
    COMPARISONS,
    ordering,
    parts,
    to_constant_set,
    to_constants,
    to_matrix,
)

Transition = tuple[Hashable, Hashable, Hashable]


@frozen(eq=False, slots=False, repr=False)
class Ordered(Constraint):
    """`items[i] + gaps[i] relation items[i + 1]`; the gaps are 0 if not given."""

    kind = "ordered"

    items: tuple[Term, ...] = field(converter=to_terms)
    relation: str = field(default="<=", converter=ordering)
    gaps: tuple[Term, ...] = field(default=(), converter=to_terms)

    def __attrs_post_init__(self) -> None:
        if self.gaps and len(self.gaps) != len(self.items) - 1:
            raise InputError(f"{len(self.items)} ordered items cannot have {len(self.gaps)} gaps")

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.items, *self.gaps)

    def holds(self, values: Sequence[Any]) -> bool:
        items, gaps = parts(values, self.items, self.gaps)
        ends = [item + gap for item, gap in zip(items, gaps, strict=False)] if gaps else items
        return all(map(COMPARISONS[self.relation], ends, items[1:]))


@frozen(eq=False, slots=False, repr=False)
class _OnRows(Constraint):
    rows: tuple[tuple[Term, ...], ...] = field(converter=to_matrix)

    @property
    def terms(self) -> Sequence[Term]:
        return [term for row in self.rows for term in row]


@frozen(eq=False, slots=False, repr=False)
class Lex(_OnRows):
    """Each row stands in `relation` to the next, compared as Python compares tuples."""

    kind = "lex"

    relation: str = field(default="<=", converter=ordering)

    def holds(self, values: Sequence[Any]) -> bool:
        rows = parts(values, *self.rows)
        return all(map(COMPARISONS[self.relation], rows, rows[1:]))


def _to_constant_rows(rows: Iterable[Iterable[Hashable]]) -> tuple[tuple[Hashable, ...], ...]:
    return tuple(tuple(map(constant, row)) for row in to_matrix(as_list(rows, ordered=False)))


@frozen(eq=False, slots=False, repr=False)
class AllDifferentLists(_OnRows):
    """No two rows are equal, unless they are one of the tuples in `excepting`."""

    kind = "all-different-lists"
    numeric = False

    excepting: tuple[tuple[Hashable, ...], ...] = field(default=(), converter=_to_constant_rows)

    def holds(self, values: Sequence[Any]) -> bool:
        rows = [row for row in parts(values, *self.rows) if row not in self.excepting]
        return len(set(rows)) == len(rows)


@frozen(eq=False, slots=False, repr=False)
class AllDifferentMatrix(_OnRows):
    """No value repeats in a row or in a column, unless it is in `excepting`."""

    kind = "all-different-matrix"
    numeric = False

    excepting: tuple[Hashable, ...] = field(default=(), converter=to_constant_set)

    def holds(self, values: Sequence[Any]) -> bool:
        rows = parts(values, *self.rows)
        lines = [*rows, *zip(*rows, strict=True)]
        counted = [[value for value in line if value not in self.excepting] for line in lines]
        return all(len(set(line)) == len(line) for line in counted)


@frozen(eq=False, slots=False, repr=False)
class Precedence(Constraint):
    """Each of `values` appears only after the one before it has. If `covered`, all appear."""

    kind = "precedence"
    numeric = False

    terms: tuple[Term, ...] = field(converter=to_terms)
    values: tuple[Hashable, ...] = field(converter=to_constants)
    covered: bool = field(default=False, converter=to_flag)

    def holds(self, values: Sequence[Any]) -> bool:
        never = len(values)
        first = [values.index(value) if value in values else never for value in self.values]
        in_order = all(later == never or earlier < later for earlier, later in pairwise(first))
        return in_order and not (self.covered and never in first)


def _to_transitions(triples: Iterable[Iterable[Hashable]]) -> tuple[Transition, ...]:
    try:
        listed = map(as_list, as_list(triples, ordered=False))
        return tuple(
            (constant(state), constant(value), constant(to)) for state, value, to in listed
        )
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("each transition is a triple: (state, value, next state)") from None


def _reached(transitions: Iterable[Transition], states: set[Hashable], word: Any) -> set[Hashable]:
    for letter in word:
        states = {to for state, value, to in transitions if value == letter and state in states}
    return states


@frozen(eq=False, slots=False, repr=False)
class Regular(Constraint):
    """The automaton, deterministic or not, accepts the terms as a word."""

    kind = "regular"
    numeric = False

    terms: tuple[Term, ...] = field(converter=to_terms)
    transitions: tuple[Transition, ...] = field(converter=_to_transitions)
    start: Hashable = field(converter=constant)
    finals: tuple[Hashable, ...] = field(converter=to_constant_set)

    def holds(self, values: Sequence[Any]) -> bool:
        return not _reached(self.transitions, {self.start}, values).isdisjoint(self.finals)


@frozen(eq=False, slots=False, repr=False)
class Mdd(Constraint):
    """The terms label a path from a root (no arc enters it) to a terminal (none leaves it)."""

    kind = "mdd"
    numeric = False

    terms: tuple[Term, ...] = field(converter=to_terms)
    transitions: tuple[Transition, ...] = field(converter=_to_transitions)

    def holds(self, values: Sequence[Any]) -> bool:
        sources, targets = (
            {arc[0] for arc in self.transitions},
            {arc[2] for arc in self.transitions},
        )
        return bool(_reached(self.transitions, sources - targets, values) - sources)
