# cython: binding=True, annotation_typing=False
"""A problem: variables, constraints and perhaps an objective."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self, overload

from attrs import define, evolve, field
from cython.cimports.arcwise.model.expression import Expression, Operation, Variable, split

from arcwise.errors import InputError, suggest
from arcwise.model import display
from arcwise.model.arrays import Array
from arcwise.model.border import as_integer, as_list, is_array, native, to_flag, to_integer, warn
from arcwise.model.coded import CodedDomain
from arcwise.model.conditions import Holds
from arcwise.model.constraint import Constraint, Intension, Predicate, as_constraint
from arcwise.model.decimals import scaled
from arcwise.model.domain import Domain
from arcwise.model.expression import Function, Term, checked_term, is_fractional, is_numeric
from arcwise.model.functions import with_counts
from arcwise.model.tasks import Task, make_task
from arcwise.model.terms import constants_of, variables_of


class Objective(NamedTuple):
    term: Term
    minimize: bool

    def defined(self) -> Constraint:
        """Rules out the assignments where the term has no value, as in a division by zero."""
        return as_constraint(self.term == self.term)

    def better_than(self, value: int) -> Constraint:
        return as_constraint(self.term < value if self.minimize else self.term > value)

    def at_least_as_good_as(self, value: int) -> Constraint:
        return as_constraint(self.term <= value if self.minimize else self.term >= value)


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
    """In integers: where the user's has decimal weights, a multiple of it."""
    tie_breakers: tuple[Objective, ...] = field(default=(), init=False)
    """Further objectives. Each decides among the solutions that are best in all before it."""
    arrays: dict[Hashable, Array] = field(factory=dict, init=False)
    tasks: dict[Hashable, Task] = field(factory=dict, init=False)
    notes: dict[str, Any] = field(factory=dict, init=False)
    """What a reader found besides the model, such as advice on searching."""
    restriction: Restriction | None = field(default=None, init=False)
    """Set where the model had to be narrowed, as by making up bounds for an integer."""
    coding: type[CodedDomain] | None = field(default=None, init=False)
    """Set if it has a plugin's sort of variable, or an objective that `decodes` that sort."""
    _by_name: dict[Hashable, Variable] = field(factory=dict, init=False)
    _auxiliary: dict[Variable, bool] = field(factory=dict, init=False)
    _factors: dict[Expression, int] = field(factory=dict, init=False)
    """By the term of an objective, what its decimal weights were multiplied by."""
    _reading_seconds: float = field(default=0.0, init=False)

    @property
    def variables(self) -> list[Variable]:
        """All of them, auxiliaries included, in the order they were made."""
        return list(self._by_name.values())

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """All of them, the most important first."""
        return () if self.objective is None else (self.objective, *self.tie_breakers)

    @property
    def auxiliaries(self) -> Mapping[Variable, bool]:
        """The variables left out of solutions and counts, each with its `determined` flag."""
        return self._auxiliary

    def variable(self, name: Hashable, domain: Iterable[Hashable]) -> Variable:
        """A variable that takes one of these values, which may be any hashables."""
        if isinstance(domain, CodedDomain):
            return self.adopt(domain.variable(name))
        return self.adopt(Variable(name, domain))

    def boolean(self, name: Hashable) -> Variable:
        """A variable that is 1 for true and 0 for false."""
        return self.variable(name, range(2))

    def integer(self, name: Hashable, low: int, high: int) -> Variable:
        """A variable from `low` to `high`, both included."""
        return self.variable(name, _between(name, low, high))

    def booleans(self, name: str, shape: int | Sequence[int]) -> Array:
        """An array of variables that are 1 for true and 0 for false."""
        return self.array(name, shape, range(2))

    def integers(self, name: str, shape: int | Sequence[int], low: int, high: int) -> Array:
        """An array of variables from `low` to `high`, both included."""
        return self.array(name, shape, _between(name, low, high))

    def task(
        self,
        name: Hashable,
        length: int | Iterable[int] | Mapping[Any, int],
        deadline: int,
        *,
        earliest: int = 0,
        optional: bool = False,
    ) -> Task:
        """A task that runs between `earliest` and `deadline`.

        Its length is a number, a range to choose from, or a dict that gives one for each of its
        alternatives.
        """
        if name in self.tasks:
            raise InputError(f"the name {name!r} is already taken")
        times = to_integer(earliest), to_integer(deadline)
        self.tasks[name] = make_task(self, name, length, *times, to_flag(optional))
        return self.tasks[name]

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
        if isinstance(variable.domain, CodedDomain):
            self._code_as(type(variable.domain))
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

    @overload
    def add(
        self,
        constraint: Constraint | Expression | bool | Callable[..., object],
        scope: Iterable[Term] | None = None,
        *,
        label: str | None = None,
        line: int | None = None,
    ) -> Constraint: ...

    @overload
    def add(
        self, constraint: Iterable[Any], *, label: str | None = None, line: int | None = None
    ) -> list[Constraint]: ...

    def add(
        self,
        constraint: Any,
        scope: Iterable[Term] | None = None,
        *,
        label: str | None = None,
        line: int | None = None,
    ) -> Any:
        """Add a constraint, an expression, or a Python function with the `scope` it takes.

        Given a list, an array or a generator of them, it adds all or none, and returns a list.
        """
        if scope is None and _is_several(constraint):
            listed = [self._checked(each, None, label, line) for each in _flattened(constraint)]
            self.constraints += listed
            return listed
        added = self._checked(constraint, scope, label, line)
        self.constraints.append(added)
        return added

    def __iadd__(self, constraints: Any) -> Self:
        self.add(constraints)
        return self

    def minimize(self, term: Term) -> None:
        """Replaces every earlier objective."""
        self.objective, self.tie_breakers = self._checked_objective(term, True), ()

    def maximize(self, term: Term) -> None:
        """Replaces every earlier objective."""
        self.objective, self.tie_breakers = self._checked_objective(term, False), ()

    def then_minimize(self, term: Term) -> None:
        """Among the solutions that are best in the objectives so far."""
        self._add_objective(self._checked_objective(term, True))

    def then_maximize(self, term: Term) -> None:
        """Among the solutions that are best in the objectives so far."""
        self._add_objective(self._checked_objective(term, False))

    def copy(self, constraints: Iterable[Constraint] | None = None) -> "Problem":
        """A problem on the same variables, with these constraints if any are given."""
        twin = Problem(self.name)
        twin.constraints = list(self.constraints if constraints is None else constraints)
        twin.objective, twin.arrays, twin.notes = self.objective, {**self.arrays}, {**self.notes}
        twin.restriction, twin._reading_seconds = self.restriction, self._reading_seconds
        twin.tie_breakers, twin.tasks = self.tie_breakers, {**self.tasks}
        twin._factors, twin.coding = {**self._factors}, self.coding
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

    def _in_users_units(self, objective: Objective, value: int | None) -> Any:
        if self.coding is not None and value is not None and hasattr(objective.term, "decode"):
            return objective.term.decode(value)
        factor = self._factors.get(objective.term, 1)
        if value is None or factor == 1:
            return value
        return value / factor if value % factor else value // factor

    def _checked(self, given: Any, scope: Any, label: str | None, line: int | None) -> Constraint:
        if callable(given) != (scope is not None):
            raise InputError("a function goes with its variables, as in add(function, [x, y])")
        added = as_constraint(given) if scope is None else Predicate(given, scope)
        if not added.scope and isinstance(native(given), bool):
            _warn_of_constant(given, f"Clause([{given}])")
        if label is not None or line is not None:
            added = evolve(added, label=label or added.label, line=line or added.line)
        self._require_own(added.scope)
        if self.coding is not None:
            self.coding.check_constraint(added)
        terms = added.arguments if isinstance(added, Intension) else added.terms
        self._refuse_names(terms, added.scope)
        for term in terms:
            if isinstance(term, Expression) and not isinstance(term, Variable):
                from arcwise.model.guards import check_constraint

                check_constraint(added)
                break
        return added

    def _code_as(self, coding: type[CodedDomain]) -> None:
        if self.coding not in (None, coding):
            raise InputError(f"a problem cannot mix {self.coding.sort} and {coding.sort} terms")
        self.coding = coding

    def _add_objective(self, objective: Objective) -> None:
        if self.objective is None:
            self.objective, self.tie_breakers = objective, ()
        else:
            self.tie_breakers += (objective,)

    def _checked_objective(self, term: Term, minimize: bool) -> Objective:
        if is_array(term):
            raise InputError(
                "an objective is one term: write x.sum(), or then_minimize and then_maximize for "
                "several in order of importance"
            )
        if (coding := getattr(term, "decodes", None)) is not None:
            self._code_as(coding)
        if self.coding is not None:
            term = self.coding.objective(term, minimize)
        objective = Objective(checked_term(term), minimize)
        scope = variables_of([objective.term])
        if as_integer(objective.term) is None:  # a plain number is a constant objective
            self._refuse_names([objective.term], scope)
        if not is_numeric(objective.term):
            objective = objective._replace(term=with_counts(objective.term))
        if is_fractional(objective.term):
            objective = objective._replace(term=self._in_integers(objective.term))
        if not is_numeric(objective.term):
            raise InputError(f"the objective {objective.term!r} is not an integer expression")
        self._require_own(scope)
        if isinstance(objective.term, bool):
            _warn_of_constant(objective.term, int(objective.term))
        if isinstance(objective.term, Operation | Function):
            from arcwise.model.guards import check_terms

            check_terms([objective.term])
        return objective

    def _in_integers(self, term: Term) -> Expression:
        if (whole := scaled(term)) is None:
            raise InputError(
                f"the objective {str(term)[:200]} is not an integer expression, and no factor "
                "makes it one exactly: round its weights, as in round(w, 4), or use Fraction"
            )
        multiple = Operation("add", [whole.term])
        self._factors[multiple] = whole.factor
        return multiple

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

    _repr_html_, _repr_pretty_ = display.html, display.pretty


def _between(name: Hashable, low: int, high: int) -> range:
    if to_integer(low) > to_integer(high):
        raise InputError(f"{name!r} would have no value from {low} to {high}")
    return range(to_integer(low), to_integer(high) + 1)


def _is_several(given: Any) -> bool:
    """A conjunction of global constraints counts, so that each gets its own propagator."""
    if isinstance(given, Operation):
        return given.operator == "and" and any(isinstance(part, Holds) for part in split(given)[1])
    if isinstance(given, (Constraint, Expression, str)):
        return False
    return isinstance(given, Iterable) and getattr(given, "shape", None) != ()


def _flattened(several: Any) -> Iterator[Any]:
    waiting = [several]
    while waiting:
        given = waiting.pop()
        if not _is_several(given):
            yield given
        elif isinstance(given, Operation):
            parts = reversed(given.operands)
            waiting += [p if isinstance(p, Expression) else as_constraint(bool(p)) for p in parts]
        else:
            waiting += reversed(list(as_list(given, ordered=False)))


def _warn_of_constant(value: object, spelling: object) -> None:
    warn(
        f"Python made this {value} without looking at any variable: for `x in values` write "
        f"x.among(values); if the constant is meant, write {spelling}"
    )
