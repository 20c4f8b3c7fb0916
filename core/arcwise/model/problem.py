# cython: binding=True, annotation_typing=False
"""A problem: variables, constraints and perhaps an objective."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from attrs import define, evolve, field
from cython.cimports.arcwise.model.expression import Expression, Operation, Variable

from arcwise.errors import InputError, suggest
from arcwise.model.border import as_integer, as_list, is_array, native, to_integer, warn
from arcwise.model.constraint import Constraint, Intension, Predicate, as_constraint
from arcwise.model.domain import Domain
from arcwise.model.expression import Function, Term, checked_term, is_numeric, to_terms
from arcwise.model.terms import constants_of, variables_of

_item_of: Any = vars(list)["__getitem__"]


class Array(list[Any]):
    """Nested lists of variables that also take `x[i, j]` and `x[:, j]`."""

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, tuple):
            item = _item_of(self, key)
            return Array(item) if isinstance(key, slice) else item
        item = self[key[0]]
        if len(key) == 1:
            return item
        return Array(row[key[1:]] for row in item) if isinstance(key[0], slice) else item[key[1:]]

    def __eq__(self, other: object) -> bool:
        # A list would say False, which is a constraint too.
        if not isinstance(other, list) and isinstance(native(other), int | float | Iterable):
            raise InputError(
                f"an array cannot be compared with {other!r}: compare each variable, or write "
                "Table(x, [values])"
            )
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    @property
    def flat(self) -> list[Variable]:
        return [variable for variable in to_terms(self) if variable is not None]

    @property
    def columns(self) -> "Array":
        return Array(map(Array, zip(*self, strict=True)))


class Objective(NamedTuple):
    term: Term
    minimize: bool

    def defined(self) -> Constraint:
        """Rules out the assignments where the term has no value, as in a division by zero."""
        return as_constraint(self.term == self.term)

    def better_than(self, value: int) -> Constraint:
        return as_constraint(self.term < value if self.minimize else self.term > value)


class Restriction(NamedTuple):
    """Says that a problem lacks some solutions of the one it stands for.

    Exhausting its search then proves nothing, and a run ends as if a limit had stopped it.
    """

    reason: str
    best_left_out: int | None = None
    """If known, an objective value that no missing solution beats: reaching it is optimal."""


@define(eq=False, repr=False)
class Problem:
    """Plain data: solving never changes it, and it pickles."""

    name: str = ""
    constraints: list[Constraint] = field(factory=list, init=False)
    objective: Objective | None = field(default=None, init=False)
    arrays: dict[Hashable, Array] = field(factory=dict, init=False)
    notes: dict[str, Any] = field(factory=dict, init=False)
    """What a reader found besides the model, such as advice on searching."""
    restriction: Restriction | None = field(default=None, init=False)
    """Set where the model had to be narrowed, as by making up bounds for an integer."""
    _by_name: dict[Hashable, Variable] = field(factory=dict, init=False)
    _auxiliary: dict[Variable, bool] = field(factory=dict, init=False)
    _reading_seconds: float = field(default=0.0, init=False)

    @property
    def variables(self) -> list[Variable]:
        """All of them, auxiliaries included, in the order they were made."""
        return list(self._by_name.values())

    @property
    def auxiliaries(self) -> Mapping[Variable, bool]:
        """The variables left out of solutions and counts, each with its `determined` flag."""
        return self._auxiliary

    def variable(self, name: Hashable, domain: Iterable[Hashable]) -> Variable:
        return self.adopt(Variable(name, domain))

    def auxiliary(self, domain: Iterable[Hashable], *, determined: bool = False) -> Variable:
        """A variable that is left out of solutions and counts.

        `determined` promises that the other variables leave it at most one value, which
        spares remembering every solution to drop repeats.
        """
        number = len(self._by_name)
        while f"_aux{number}" in self._by_name:
            number += 1
        variable = self.variable(f"_aux{number}", domain)
        self.hide(variable, determined=determined)
        return variable

    def hide(self, variable: Variable, *, determined: bool = False) -> None:
        """Make an auxiliary of a variable that has a name of its own."""
        self._require_own([variable])
        self._auxiliary[variable] = determined

    def adopt(self, variable: Variable, origin: "Problem | None" = None) -> Variable:
        """Add an existing variable. An auxiliary of `origin` stays an auxiliary."""
        if variable.name in self._by_name or variable.name in self.arrays:
            raise InputError(f"the name {variable.name!r} is already taken")
        self._by_name[variable.name] = variable
        if origin is not None and variable in origin._auxiliary:
            self._auxiliary[variable] = origin._auxiliary[variable]
        return variable

    def array(self, name: str, shape: int | Sequence[int], domain: Iterable[Hashable]) -> Array:
        """Variables named `name[i][j]...`, as nested lists."""
        given = as_list(shape) if isinstance(shape := native(shape), Iterable) else [shape]
        sizes, shared = list(map(to_integer, given)), Domain.of(domain)
        if any(size < 0 for size in sizes):
            raise InputError(f"an array cannot have the shape {shape!r}")
        if name in self._by_name or name in self.arrays:
            raise InputError(f"the name {name!r} is already taken")

        def fill(prefix: str, depth: int) -> Any:
            if depth == len(sizes):
                return self.variable(prefix, shared)
            return Array(fill(f"{prefix}[{i}]", depth + 1) for i in range(sizes[depth]))

        self.arrays[name] = fill(name, 0)
        return self.arrays[name]

    def add(
        self,
        constraint: Constraint | Expression | bool | Callable[..., object],
        scope: Iterable[Term] | None = None,
        *,
        label: str | None = None,
        line: int | None = None,
    ) -> Constraint:
        """Add a constraint, an expression, or a Python function with the `scope` it takes."""
        if callable(constraint) != (scope is not None):
            raise InputError("a function goes with its variables, as in add(function, [x, y])")
        added = (
            Predicate(constraint, () if scope is None else scope)
            if callable(constraint)
            else as_constraint(constraint)
        )
        if not added.scope and isinstance(native(constraint), bool):
            _warn_of_constant(constraint, f"Clause([{constraint}])")
        if label is not None or line is not None:
            added = evolve(added, label=label or added.label, line=line or added.line)
        self._require_own(added.scope)
        terms = added.arguments if isinstance(added, Intension) else added.terms
        self._refuse_names(terms, added.scope)
        for term in terms:
            if isinstance(term, Expression) and not isinstance(term, Variable):
                from arcwise.model.guards import check_constraint

                check_constraint(added)
                break
        self.constraints.append(added)
        return added

    def __iadd__(self, constraints: Any) -> Self:
        """`problem += constraint`, or a list of them."""
        several = isinstance(constraints, Iterable) and not isinstance(constraints, str)
        for constraint in as_list(constraints, ordered=False) if several else [constraints]:
            (self.__iadd__ if is_array(constraint) else self.add)(constraint)
        return self

    def minimize(self, term: Term) -> None:
        self._set_objective(Objective(checked_term(term), minimize=True))

    def maximize(self, term: Term) -> None:
        self._set_objective(Objective(checked_term(term), minimize=False))

    def copy(self, constraints: Iterable[Constraint] | None = None) -> "Problem":
        """A problem on the same variables, with these constraints if any are given."""
        twin = Problem(self.name)
        twin.constraints = list(self.constraints if constraints is None else constraints)
        twin.objective, twin.arrays, twin.notes = self.objective, {**self.arrays}, {**self.notes}
        twin.restriction, twin._reading_seconds = self.restriction, self._reading_seconds
        twin._by_name, twin._auxiliary = {**self._by_name}, {**self._auxiliary}
        return twin

    def __getitem__(self, name: Hashable) -> Variable:
        if name not in self._by_name:
            raise InputError(f"no variable is named {name!r}{suggest(name, self._by_name)}")
        return self._by_name[name]

    def __contains__(self, name: Hashable) -> bool:
        return name in self._by_name

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._by_name)

    def __repr__(self) -> str:
        return f"<Problem: {len(self._by_name)} variables, {len(self.constraints)} constraints>"

    def _set_objective(self, objective: Objective) -> None:
        scope = variables_of([objective.term])
        if as_integer(objective.term) is None:  # a plain number is a constant objective
            self._refuse_names([objective.term], scope)
        if not is_numeric(objective.term):
            from arcwise.model.functions import with_counts

            objective = objective._replace(term=with_counts(objective.term))
        if not is_numeric(objective.term):
            raise InputError(f"the objective {objective.term!r} is not an integer expression")
        self._require_own(scope)
        if isinstance(objective.term, bool):
            _warn_of_constant(objective.term, int(objective.term))
        if isinstance(objective.term, Operation | Function):
            from arcwise.model.guards import check_terms

            check_terms([objective.term])
        self.objective = objective

    def _refuse_names(self, terms: Iterable[Term], scope: Sequence[Variable]) -> None:
        """A name in place of its variable would pass for a constant, and change the model."""
        constants = constants_of(terms)
        only_names = not scope and all(map(self._is_name, constants))
        for name in constants:
            if type(name) is int and not only_names:
                continue
            if self._is_name(name) and not any(x.name == name or name in x.domain for x in scope):
                raise InputError(
                    f"{name!r} is the name of a variable, and would be taken for a constant "
                    f"here: use the variable itself, problem[{name!r}]"
                )

    def _is_name(self, value: Any) -> bool:
        """True and 1.0 equal the name 1, but nobody writes them for it."""
        return (
            (type(value) is int or as_integer(value) is None)
            and isinstance(value, Hashable)
            and value in self._by_name
        )

    def _require_own(self, variables: Iterable[Variable]) -> None:
        by_name = self._by_name
        for variable in variables:
            if by_name.get(variable.name) is not variable:
                raise InputError(f"the variable {variable.name!r} belongs to another problem")


def _warn_of_constant(value: object, spelling: object) -> None:
    warn(
        f"Python made this {value} without looking at any variable: for `x in values` write "
        f"x.among(values); if the constant is meant, write {spelling}"
    )
