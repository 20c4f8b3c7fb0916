# cython: binding=True, annotation_typing=False
"""The rows that a problem's constraints imply. Each kind of constraint has a lineariser."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from arcwise import Expression, TooLargeError, Variable
from arcwise.plugin import Definition, Function, Intension, Term, as_integer, is_numeric
from arcwise_plugins.relaxation._columns import Columns
from arcwise_plugins.relaxation._formulas import Formulas
from arcwise_plugins.relaxation._precedences import Precedences
from arcwise_plugins.relaxation.forms import Form

_MOST_ENCODED = 256
_MOST_COEFFICIENTS = 500_000

Separator = Callable[[Sequence[float]], Iterable[Form]]


class LinearModel:
    """Every solution satisfies every row, for some integer values of the `unknown`s."""

    def __init__(self, network: Any) -> None:
        self._network, self._columns = network, Columns(network)
        self._formulas = Formulas(self)
        self._rows: list[tuple[Form, bool]] = []
        self._separators: list[Separator] = []
        self._afterwards: list[Callable[[Precedences], None]] = []
        self._functions: dict[Function, Form] = {}
        self._linearisers: dict[str, Any] = {}
        self._size = 0

    def form(self, term: Term) -> Form:
        """The term's value."""
        if isinstance(term, Variable):
            return self._columns.value(self._network.number(term))
        if not isinstance(term, Expression):
            return Form({}, int(term))
        if not isinstance(term, Function):
            return self._formulas.form(term)
        if term not in self._functions:
            self._functions[term] = self._columns.value(x := self._network.operand(term))
            self._linearise(Definition(term, self._network.variable(x)))
        return self._functions[term] + 0

    def truth(self, term: Term) -> Form:
        """1 if the term is not 0, and else 0."""
        return 1 - self.equals(term, 0)

    def equals(self, term: Term, value: int) -> Form:
        """1 if the term has the value, and else 0."""
        if not isinstance(term, Expression):
            return Form({}, int(term == value))
        return self._columns.equals(self._network.operand(term), value)

    def encoding(self, term: Term) -> dict[int, Form]:
        """`equals` for each value left. Too many raise `TooLargeError`, which skips the rest."""
        if not isinstance(term, Expression):
            return {int(term): Form({}, 1)}
        x = self._network.operand(term)
        self._grow(self._network.size(x))
        if self._network.size(x) > _MOST_ENCODED:
            raise TooLargeError(f"{term} has too many values to encode")
        if not isinstance(term, Variable):
            self.equal(self.form(term) - self._columns.value(x))
        return {value: self._columns.equals(x, value) for value in self._network.values(x)}

    def unknown(self, low: int, high: int) -> Form:
        """A new integer of the relaxation's own."""
        return Form({self._columns.new(low, high): 1})

    def span(self, form: Form) -> tuple[int, int]:
        """The least and the most that it can be."""
        return self._columns.span(form)

    def at_most(self, form: Form, limit: int = 0, condition: Form | None = None) -> None:
        """A row. With a condition, which is never above 1, it binds only where that is 1."""
        excess = self.span(form)[1] - limit
        if excess > 0:
            row = form - limit
            self._add(row if condition is None else row.absorb(condition - 1, excess), False)

    def equal(self, form: Form, value: int = 0) -> None:
        self._add(form - value, True)

    def separate_by(self, separator: Separator) -> None:
        """Given a value for each column, it finds forms that exceed 0 but may not: cuts."""
        self._separators.append(separator)

    def _relax_problem(self) -> tuple[int, int]:
        """Returns the objective's column, or -1; and 1 if it is minimised, or else -1."""
        problem, column = self._network.problem, -1
        if self._network.failed:
            return column, 1
        rest = [each for each in problem.constraints if not self._formulas.aliases(each)]
        if objective := problem.objective:
            with suppress(TooLargeError):
                form = self._columns.value(self._network.operand(objective.term))
                self.equal(self.form(objective.term) - form)
                column = next(iter(form.terms)) if list(form.terms.values()) == [1] else -1
        for constraint in rest:
            self._linearise(constraint)
        sign = 1 if objective and objective.minimize else -1
        if self._afterwards:
            precedences = Precedences(self, column if sign > 0 else -1)
            with suppress(TooLargeError):
                for add_rows in self._afterwards:
                    add_rows(precedences)
        return column, sign

    def _linearise(self, constraint: Any) -> None:
        context, kind = self._network.context, constraint.kind
        if kind not in self._linearisers:
            known = context.registry.has("lineariser", kind)
            self._linearisers[kind] = context.lookup("lineariser", kind) if known else None
        terms = constraint.arguments if isinstance(constraint, Intension) else constraint.terms
        self._network.stats.spend(200 + 5 * len(terms))
        if self._linearisers[kind] is not None and all(map(_is_integer, terms)):
            try:
                self._grow(0)
                self._linearisers[kind](constraint, self)
            except TooLargeError:
                return

    def _add(self, form: Form, is_equation: bool) -> None:
        if form.terms:
            self._grow(len(form.terms))
            self._rows.append((form, is_equation))

    def _grow(self, coefficients: int) -> None:
        self._network.stats.spend(50 + 15 * coefficients)
        self._size += coefficients
        if self._size > _MOST_COEFFICIENTS:
            raise TooLargeError("the relaxation is full")


def _is_integer(term: Term) -> bool:
    return is_numeric(term) if isinstance(term, Expression) else as_integer(term) is not None
