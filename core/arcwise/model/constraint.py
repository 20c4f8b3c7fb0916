# cython: binding=True, annotation_typing=False
"""What a constraint is, and the general kinds: expressions, tables and predicates."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from attrs import field, fields, frozen
from cython.cimports.arcwise.model.expression import Expression, Operation, Variable, split
from cython.cimports.cpython.object import PyObject_GenericSetAttr

from arcwise.errors import ArcwiseError, InputError
from arcwise.model.border import native, to_flag, warn
from arcwise.model.conditions import Condition, Holds
from arcwise.model.domain import Domain
from arcwise.model.expression import (
    Assignment,
    Function,
    Term,
    checked_term,
    constant,
    join,
)
from arcwise.model.formula import Formula
from arcwise.model.lists import members, takes_one_list, to_terms
from arcwise.model.operators import OPERATORS
from arcwise.model.rows import Rows
from arcwise.model.terms import evaluate_all, variables_of


class _Scope:
    """Worked out on first use. `cached_property` would take a lock for each of a million."""

    def __get__(self, constraint: Any, owner: type | None = None) -> tuple[Variable, ...]:
        if constraint is None:
            return ()
        terms = constraint.arguments if isinstance(constraint, Intension) else constraint.terms
        scope = variables_of(terms)
        PyObject_GenericSetAttr(constraint, "scope", scope)
        return scope


@frozen(eq=False, slots=False, repr=False)
class Constraint(Condition):
    """A subclass names its `kind`, lists its `terms` and says when it `holds`.

    That meaning is separate from every propagator: it checks each solution before a
    user sees it, and is the oracle that propagators are tested against.
    """

    kind: ClassVar[str]

    label: str | None = field(default=None, kw_only=True)
    line: int | None = field(default=None, kw_only=True)

    if TYPE_CHECKING:  # a real property here would hide a subclass's field of the same name

        @property
        def terms(self) -> Sequence[Term]:
            """Its operands: variables, expressions or constants, repeats allowed."""

    def holds(self, values: Sequence[Any]) -> bool:
        """Whether it is satisfied when each term takes the value at the same position."""
        raise NotImplementedError

    @property
    def numeric(self) -> bool:
        """False if it only tests its terms for equality, and so takes values of any type."""
        return True

    scope: ClassVar["_Scope"] = _Scope()
    """The distinct variables that it depends on."""

    def satisfied_by(self, assignment: Assignment) -> bool:
        """Whether it holds, given a value for each variable of its scope."""
        try:
            return self._test(assignment)
        except ArcwiseError:
            raise
        except Exception as error:
            given = ", ".join(
                f"{variable} = {assignment.get(variable)!r}" for variable in self.scope
            )
            raise InputError(f"{self} raised {error!r} for {given}", line=self.line) from error

    def _test(self, assignment: Assignment) -> bool:
        values = evaluate_all(self.terms, assignment)
        return values is not None and bool(self.holds(values))

    def __repr__(self) -> str:
        shown = [repr(getattr(self, item.name)) for item in fields(type(self)) if not item.kw_only]
        return f"{type(self).__name__}({', '.join(shown)})"

    def __bool__(self) -> bool:
        raise InputError(f"{self} has no truth value before solving: add it to a problem")

    def __eq__(self, other: object) -> Any:
        return self._compare("eq", other)

    def __ne__(self, other: object) -> Any:
        if type(self).__eq__ is not Constraint.__eq__:  # a subclass with an equality of its own
            return not self == other
        return self._compare("ne", other)

    __hash__ = object.__hash__


@frozen(eq=False, slots=False, repr=False, init=False)
class Intension(Constraint):
    """A true expression. `Problem.add` makes one from any expression."""

    kind = "expression"

    formula: Formula
    arguments: tuple[Term, ...]
    """Variables, functions and constants, as `split` gives them; repeats allowed."""

    def __init__(
        self,
        formula: Formula,
        arguments: tuple[Term, ...],
        *,
        label: str | None = None,
        line: int | None = None,
    ) -> None:
        """Written out, since most constraints of a large model are these."""
        PyObject_GenericSetAttr(self, "formula", formula)
        PyObject_GenericSetAttr(self, "arguments", arguments)
        PyObject_GenericSetAttr(self, "label", label)
        PyObject_GenericSetAttr(self, "line", line)

    @property
    def expression(self) -> Term:
        return join(self.formula, self.arguments)

    @property
    def terms(self) -> Sequence[Term]:
        return list({t: None for t in self.arguments if isinstance(t, Expression)})

    def holds(self, values: Sequence[Any]) -> bool:
        known = dict(zip(self.terms, values, strict=True))
        arguments = [known[a] if isinstance(a, Expression) else a for a in self.arguments]
        return bool(self.formula.evaluate(arguments))

    def _test(self, assignment: Assignment) -> bool:
        values = evaluate_all(self.arguments, assignment)
        return values is not None and bool(self.formula.evaluate(values))

    def _as_condition(self) -> Any:
        for argument in self.arguments:
            if isinstance(argument, Function):  # which may be undefined
                return Holds(self)
        is_test = self.formula.steps and OPERATORS[self.formula.steps[-1][0]].boolean
        return self.expression if is_test else Operation("or", [self.expression])

    def __repr__(self) -> str:
        return self.formula.text([repr(argument) for argument in self.arguments])


@frozen(eq=False, slots=False, repr=False)
class Definition(Constraint):
    """`function == result`. A function's propagator gets this form: the result is the last term."""

    function: Function
    result: Term = field(converter=checked_term)

    @property
    def kind(self) -> str:  # type: ignore[override]
        return self.function.kind

    @property
    def numeric(self) -> bool:
        return self.function.numeric

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.function.terms, self.result)

    def holds(self, values: Sequence[Any]) -> bool:
        result = self.function.compute(values[:-1])
        return result is not None and bool(result == values[-1])

    def __repr__(self) -> str:
        return f"{self.function} == {self.result!r}"


@frozen(eq=False, slots=False, repr=False, init=False)
class Table(Constraint):
    """The terms take the values of some row or, with `allowed=False`, of no row."""

    kind = "table"
    numeric = False

    terms: tuple[Term, ...]
    rows: Rows
    allowed: bool = True

    def __init__(
        self,
        terms: Iterable[Term],
        rows: Iterable[Sequence[Hashable]],
        allowed: bool = True,
        *,
        label: str | None = None,
        line: int | None = None,
    ) -> None:
        terms, allowed = to_terms(terms), to_flag(allowed)
        if not terms:
            raise InputError("a table needs at least one variable")
        _check_columns(terms, rows)
        rows = rows if isinstance(rows, Rows) else Rows.of(rows, len(terms))
        if rows.arity != len(terms):
            raise InputError(f"rows of {rows.arity} values do not fit {len(terms)} variables")
        self.__dict__.update(terms=terms, rows=rows, allowed=allowed, label=label, line=line)

    def holds(self, values: Sequence[Any]) -> bool:
        return self.rows.matches(values) == self.allowed


def _check_columns(terms: Sequence[Term], rows: Any) -> None:
    if hasattr(rows, "itertuples"):
        names, columns = [getattr(term, "name", None) for term in terms], list(rows.columns)
        if names != columns and set(names) == set(columns):
            warn(f"columns go to variables by position, not by name: write frame[{names!r}]")


@frozen(eq=False, slots=False, repr=False)
class Predicate(Constraint):
    """`function(*values)` is true. The function must depend on its arguments alone."""

    kind = "predicate"

    function: Callable[..., object]
    terms: tuple[Term, ...] = field(converter=to_terms)

    def holds(self, values: Sequence[Any]) -> bool:
        return bool(self.function(*values))

    def __repr__(self) -> str:
        name = getattr(self.function, "__name__", type(self.function).__name__)
        return f"{name}({', '.join(map(repr, self.terms))})"


def _to_domain(values: Iterable[Hashable]) -> Domain:
    domain = Domain.of(values)
    for label in domain.labels:
        constant(label)
    return domain


@frozen(eq=False, slots=False, repr=False)
class Within(Constraint):
    """The term's value is in the domain, which may be wide."""

    kind = "within"
    numeric = False

    term: Term = field(converter=checked_term)
    domain: Domain = field(converter=_to_domain)

    @property
    def terms(self) -> Sequence[Term]:
        return (self.term,)

    def holds(self, values: Sequence[Any]) -> bool:
        return values[0] in self.domain


@takes_one_list
@frozen(eq=False, slots=False, repr=False)
class AllEqual(Constraint):
    """All terms are equal."""

    kind = "all-equal"
    numeric = False

    terms: tuple[Term, ...] = field(converter=members)

    def holds(self, values: Sequence[Any]) -> bool:
        return len(set(values)) <= 1


def as_constraint(item: Constraint | Expression | bool) -> Constraint:
    """The constraint that `Problem.add` would make of it."""
    if isinstance(item, Constraint):
        return item
    if isinstance(item, Holds):
        return as_constraint(item.constraint)
    if not isinstance(item, Expression) and not isinstance(item := native(item), bool):
        raise InputError(f"expected a constraint or an expression, not {item!r}")
    formula, arguments = split(item)
    if len(arguments) == 2 and formula.steps == (("eq", (0, 1)),):
        for function, result in (arguments, arguments[::-1]):
            if isinstance(function, Function):
                return Definition(function, result)
    return Intension(formula, arguments)


def as_condition(item: Constraint | Expression | bool) -> Expression:
    """A term that is 1 exactly where the item, added to a problem, would be satisfied; else 0."""
    return as_constraint(item)._as_condition()
