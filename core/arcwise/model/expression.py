# cython: binding=True
"""Variables, and the expressions that Python's operators build from them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, MappingView, Sequence
from copyreg import __newobj__  # type: ignore[attr-defined]
from functools import lru_cache
from math import ceil, floor, inf
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeAlias

import cython
from attrs import frozen

from arcwise.errors import InputError, suggest
from arcwise.model.border import as_integer, as_members, is_array, is_fraction, native, warn
from arcwise.model.domain import Domain
from arcwise.model.formula import Formula
from arcwise.model.operators import OPERATORS, Bounds, result_bounds

Term: TypeAlias = Any
"""An `Expression` or a constant."""
Assignment: TypeAlias = Mapping["Variable", Any]
_MOST_SHARED_STEPS = 200
_TRUTH_VALUES = Domain(((0, 1),))
_NO_DIVISION = (
    "expressions are integers and have no /: write x // 2 to round down, "
    "or x == 2 * y in place of x / 2 == y"
)
_IDENTITY = Formula(1, ())
_LOGICAL = frozenset(["and", "or", "xor", "imp"])
_ROUNDINGS: dict[str, Any] = {"lt": ceil, "le": floor, "gt": floor, "ge": ceil}

# An operation is marked if its value may be a fraction, or be missing for an index out of range.
FRACTIONAL = cython.declare(cython.int, 1)
PARTIAL = cython.declare(cython.int, 2)
REWRITES: dict[str, Callable[..., Any]] = {}
"""What `decimals` and `lookups`, which build on this module, do with marked operands."""


@cython.cfunc
def binary(name: str, term: "Expression", other: Term, reflected: cython.bint) -> "Expression":
    if type(other) is int:
        if name in _LOGICAL or other in (-1, -2):
            _check_operand(term, name, other)
    elif has_own_operators(term if reflected else other):  # Cython tries both sides itself
        return cython.cast(Expression, NotImplemented)
    elif not isinstance(other, Expression):
        if hasattr(other, "_by_element"):
            return cython.cast(Expression, NotImplemented)  # an array, whose operator is next
        other = checked_term(other)
        if is_fraction(other) and name in (*_ROUNDINGS, "eq", "ne") and is_numeric(term):
            return _whole_comparison(term, name, other)
        if not isinstance(other, Expression):
            _check_operand(term, name, other)
    if not (is_plain(term) and is_plain(other)):
        return Operation(name, (other, term) if reflected else (term, other))
    made: Operation = Operation.__new__(Operation)  # all that its constructor checks is known here
    made.operator, made.operands = name, (other, term) if reflected else (term, other)
    return made


@cython.cfunc
@cython.inline
def has_own_operators(term: Term) -> cython.bint:
    """A plugin's term, such as a real one, whose reflected operator Python is to try next."""
    if type(term) is Variable or type(term) is Operation:
        return False
    return getattr(term, "own_operators", False) is True


@cython.cfunc
@cython.inline
def is_plain(term: Term) -> cython.bint:
    if type(term) is int or isinstance(term, Variable):
        return True
    return isinstance(term, Operation) and not cython.cast(Operation, term)._marks


@cython.cfunc
def marks_of(term: Term) -> cython.int:
    if isinstance(term, Operation):
        return cython.cast(Operation, term)._marks
    if not isinstance(term, Function):
        return FRACTIONAL if not is_plain(term) and is_fraction(term) else 0
    state = vars(term)
    if "_marks" not in state:
        marks: cython.int = 0
        for each in term.terms:
            marks |= 0 if is_plain(each) else marks_of(each)
        state["_marks"] = marks if term._proportional else marks & PARTIAL
    return int(state["_marks"])


def is_fractional(term: Term) -> bool:
    return marks_of(term) & FRACTIONAL != 0


def is_partial(term: Term) -> bool:
    return marks_of(term) & PARTIAL != 0


def _whole_comparison(term: "Expression", name: str, bound: Any) -> "Expression":
    """An integer term against a fraction, with integers alone, as propagators need it."""
    if name in ("eq", "ne") or abs(bound) == inf:  # the term's value makes no difference
        return Operation("eq" if OPERATORS[name].apply(0, bound) else "ne", (term, term))
    return Operation(name, (term, _ROUNDINGS[name](bound)))


def _check_operand(term: "Expression", name: str, other: Any) -> None:
    is_test = isinstance(term, Operation) and OPERATORS[term.operator].boolean
    if name in _LOGICAL or (is_test and name in ("eq", "ne")):
        if name in _LOGICAL or other in (-1, -2):
            check_truth_value(other)
        if name in _LOGICAL and type(other) is int and other == 1 and _exceeds_a_bit(term):
            warn(f"&, | and ^ are logic, and do not work bit by bit: write ({term}) % 2 for parity")
    elif as_integer(other) is None and not is_fraction(other) and is_numeric(term):
        warn(
            f"{other!r} is not a number, and {term} is: write int(text) for a number that was "
            "read as text, or x.among(values) for one of several"
        )


def _exceeds_a_bit(term: "Expression") -> bool:
    return is_numeric(term) and bounds_of(term)[1] > 1


def check_truth_value(term: Term) -> None:
    if not isinstance(term, Expression) and term not in (0, 1):
        advice = "write `not flag`, since ~True is -2 and ~False is -1"
        advice = advice if term in (-1, -2) else "write True or False"
        warn(f"{term!r} stands where a truth value belongs: {advice}")


class Expression:
    """Anything whose value depends on variables. Comparisons are worth 1 or 0."""

    __array_ufunc__ = None  # so that NumPy's numbers defer to the reflected operators

    def __hash__(self) -> int:
        return cython.cast(cython.Py_ssize_t, cython.cast(cython.p_void, self)) >> 4

    def __add__(self, other: Term) -> "Expression":
        return binary("add", self, other, False)

    def __radd__(self, other: Term) -> "Expression":
        return binary("add", self, other, True)

    def __sub__(self, other: Term) -> "Expression":
        return binary("sub", self, other, False)

    def __rsub__(self, other: Term) -> "Expression":
        return binary("sub", self, other, True)

    def __mul__(self, other: Term) -> "Expression":
        return binary("mul", self, other, False)

    def __rmul__(self, other: Term) -> "Expression":
        return binary("mul", self, other, True)

    def __floordiv__(self, other: Term) -> "Expression":
        return binary("floordiv", self, other, False)

    def __rfloordiv__(self, other: Term) -> "Expression":
        return binary("floordiv", self, other, True)

    def __mod__(self, other: Term) -> "Expression":
        return binary("floormod", self, other, False)

    def __rmod__(self, other: Term) -> "Expression":
        return binary("floormod", self, other, True)

    def __pow__(self, other: Term) -> "Expression":
        return binary("pow", self, other, False)

    def __rpow__(self, other: Term) -> "Expression":
        return binary("pow", self, other, True)

    def __and__(self, other: Term) -> "Expression":
        return binary("and", self, other, False)

    def __rand__(self, other: Term) -> "Expression":
        return binary("and", self, other, True)

    def __or__(self, other: Term) -> "Expression":
        return binary("or", self, other, False)

    def __ror__(self, other: Term) -> "Expression":
        return binary("or", self, other, True)

    def __xor__(self, other: Term) -> "Expression":
        return binary("xor", self, other, False)

    def __rxor__(self, other: Term) -> "Expression":
        return binary("xor", self, other, True)

    def __lt__(self, other: Term) -> "Expression":
        return binary("lt", self, other, False)

    def __le__(self, other: Term) -> "Expression":
        return binary("le", self, other, False)

    def __gt__(self, other: Term) -> "Expression":
        return binary("gt", self, other, False)

    def __ge__(self, other: Term) -> "Expression":
        return binary("ge", self, other, False)

    def __eq__(self, other: Term) -> "Expression":  # type: ignore[override]
        return binary("eq", self, other, False)

    def __ne__(self, other: Term) -> "Expression":  # type: ignore[override]
        return binary("ne", self, other, False)

    def implies(self, other: Term) -> "Expression":
        """Given a list, it implies them all."""
        if is_array(other) or isinstance(other, Iterator):
            parts = [self.implies(each) for each in as_members(other)]
            return Operation("and", parts or [1])
        return binary("imp", self, other, False)

    def __truediv__(self, other: Term) -> Any:
        if has_own_operators(other):
            return NotImplemented
        raise TypeError(_NO_DIVISION)

    def __rtruediv__(self, other: Term) -> Any:
        if has_own_operators(self):
            return NotImplemented
        raise TypeError(_NO_DIVISION)

    def __neg__(self) -> "Expression":
        return Operation("neg", (self,))

    def __abs__(self) -> "Expression":
        return Operation("abs", (self,))

    def __invert__(self) -> "Expression":
        return Operation("not", (self,))

    def among(self, values: Iterable[Term]) -> "Expression":
        """True when this equals one of `values`."""
        return Operation("in", (self, *as_members(values)))

    def __bool__(self) -> NoReturn:
        raise InputError(
            f"'{self}' has no truth value before solving: use &, | and ~ in place of and, or "
            "and not, and write a < x < b as (a < x) & (x < b)"
        )


class Variable(Expression):
    """A name and a domain. The same variable may belong to several problems."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _hint: int

    def __init__(self, name: Hashable, domain: Iterable[Hashable]) -> None:
        self.name = name if type(name) is str else native(name)
        self.domain = domain if type(domain) is Domain else Domain.of(domain)

    @property
    def domain(self) -> Domain:
        return self._domain

    @domain.setter
    def domain(self, domain: Domain) -> None:
        self._domain, self._plain = domain, not (domain.labels or domain.coded)

    def __reduce__(self) -> tuple[Any, ...]:
        state = getattr(self, "__dict__", None), {"name": self.name, "domain": self._domain}
        return __newobj__, (type(self),), state

    def __repr__(self) -> str:
        return str(self.name)


class Operation(Expression):
    """An operator, by its name in `OPERATORS`, applied to terms."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _marks: int

    def __init__(self, operator: Any, operands: Iterable[Term]) -> None:
        self.operator = operator
        self.operands: tuple[Term, ...] = tuple(operands)
        self._split: tuple[Formula, tuple[Term, ...]] | None = None
        if operator not in OPERATORS:
            raise InputError(f"unknown operator {operator!r}{suggest(operator, OPERATORS)}")
        known, count = OPERATORS[operator], len(self.operands)
        if not known.fewest <= count <= (known.most or count):
            wanted = known.most or f"at least {known.fewest}"
            raise InputError(f"{operator} takes {wanted} operands, not {count}")
        for operand in self.operands:
            if not is_plain(operand):
                take_operands(self)
                break
        if operator == "floordiv" and all(type(n) is int and n == 0 for n in self.operands):
            self._marks = PARTIAL  # how a lookup spells its missing value

    def _unmark_partial(self) -> None:
        self._marks &= ~PARTIAL

    def __reduce__(self) -> tuple[Any, ...]:
        return join, split(self)  # flat, so that pickling a deep expression does not recurse

    def __repr__(self) -> str:
        formula, arguments = split(self)
        return formula.text([repr(argument) for argument in arguments])


@cython.cfunc
def take_operands(operation: Operation) -> None:
    operands = []
    marks: cython.int = 0
    for given in operation.operands:
        term = checked_term(given)
        marks |= marks_of(term)
        is_guarded = marks & PARTIAL and isinstance(term, Function)
        operands.append(REWRITES["guard"](term) if is_guarded else term)
    if OPERATORS[operation.operator].boolean:
        operands, marks = REWRITES["scale"](operands) if marks & FRACTIONAL else operands, 0
    operation.operands, operation._marks = tuple(operands), marks


@frozen(eq=False, slots=False, repr=False)
class Function(Expression):
    """A global constraint used as a value, such as a count. It has a propagator of its own.

    Where a function is undefined, the whole constraint that contains it is false.
    """

    kind: ClassVar[str]
    numeric: ClassVar[bool] = True
    """False if it only tests its terms for equality, and so takes values of any type."""
    _proportional: ClassVar[str] = ""
    """A field of terms such that scaling them all scales the result."""

    if TYPE_CHECKING:  # a real property here would hide a subclass's field of the same name

        @property
        def terms(self) -> Sequence[Term]: ...

    def compute(self, values: Sequence[Any]) -> Any:
        """The result for one value per term, or None where it is undefined."""
        raise NotImplementedError

    def image(self) -> Domain:
        """A domain that holds every possible result."""
        raise NotImplementedError

    def in_condition(self) -> None:
        """Told that it stands inside a condition, which does not guard it: it may warn."""

    def __repr__(self) -> str:
        shown = [repr(value) for name, value in vars(self).items() if not name.startswith("_")]
        return f"{type(self).__name__}({', '.join(shown)})"


def constant(value: Any) -> Any:
    """A value as a model holds it: a whole number as an `int`, whatever its type was.

    Refuses what would pass for a value that nothing equals, and so change the model unseen.
    """
    if type(value) is int or value is None or type(value) in (bool, str):
        return value
    if isinstance(value, Expression):
        raise InputError(f"expected a constant here, not {value!r}")
    if hasattr(value, "satisfied_by"):
        raise InputError(f"the constraint {value!r} cannot stand for a value")
    value = native(value)
    if isinstance(value, Iterator | MappingView) or not isinstance(value, Hashable):
        raise InputError(f"expected one value or expression, not a {type(value).__name__}")
    if isinstance(value, tuple):
        if any(isinstance(item, Expression) for item in value):
            raise InputError(f"a tuple is one constant value: write {value!r} as a list")
        for item in value:
            constant(item)
    elif not isinstance(value, int) and (number := as_integer(value)) is not None:
        return number
    return value


def checked_term(term: Term) -> Term:
    """An expression or a constant. A constraint stands for whether it holds."""
    if type(term) is int or isinstance(term, Expression):
        return term
    return term._as_condition() if hasattr(term, "_as_condition") else constant(term)


def split(term: Term) -> tuple[Formula, tuple[Term, ...]]:
    """A term's formula, and its arguments: variables, functions and constants."""
    if not isinstance(term, Operation):
        return _IDENTITY, (term,)
    operation: Operation = term
    if operation._split is None:
        operation._split = flatten(operation)
    return operation._split


@cython.cfunc
def flatten(root: Operation) -> tuple[Any, ...]:
    """Depth first and without recursion. A part that occurs twice gets one register."""
    arguments: list[Term] = []
    nodes: list[Any] = []
    used: list[int] = []  # the operands of all the steps: an argument's index, or ~index of a step
    place: dict[Any, Any] = {}
    stack: list[Any] = [root]
    node: Operation
    while stack:
        node, height = stack[-1], len(stack)
        for term in reversed(node.operands):
            if isinstance(term, Operation) and term not in place:
                stack.append(term)
        if len(stack) > height or stack.pop() in place:
            continue
        for term in node.operands:
            fresh: Any = len(arguments)
            used.append(place.setdefault(term, fresh) if isinstance(term, Expression) else fresh)
            if used[-1] == fresh:
                arguments.append(term)
        nodes.append(node)
        place[node] = -len(nodes)
    arity, start, steps = len(arguments), 0, []
    registers = tuple([i if i >= 0 else arity + ~i for i in used])
    for node in nodes:
        steps.append((node.operator, registers[start : start + len(node.operands)]))
        start += len(node.operands)
    make = _shared_formula if len(steps) <= _MOST_SHARED_STEPS else Formula
    return make(arity, tuple(steps)), tuple(arguments)


_shared_formula = lru_cache(maxsize=2048)(Formula)
"""A large model has few formulas, and what is worked out about one then serves many constraints."""


def join(formula: Formula, arguments: Sequence[Term]) -> Term:
    """The inverse of `split`."""
    return formula.fold(arguments, Operation)


def is_numeric(term: Term) -> bool:
    """Whether the term is integers all the way through."""
    if type(term) is int:
        return True
    if isinstance(term, Variable):
        return term.domain.numeric
    if isinstance(term, Operation):
        return all(map(is_numeric, split(term)[1]))
    if isinstance(term, Expression):
        return domain_of(term).numeric
    return as_integer(term) is not None


def bounds_of(term: Term) -> Bounds:
    """An interval that holds every value of a numeric term."""
    if isinstance(term, Variable):
        return term.domain.bounds
    if not isinstance(term, Expression):
        return int(term), int(term)
    if not isinstance(term, Operation):
        return domain_of(term).bounds
    formula, arguments = split(term)
    return formula.fold([bounds_of(argument) for argument in arguments], result_bounds)


def domain_of(term: Term) -> Domain:
    """A domain that holds every value of the term."""
    if isinstance(term, Variable):
        return term.domain
    if isinstance(term, Function):
        return term.image()
    if not isinstance(term, Operation):
        return Domain.of([term])
    if OPERATORS[term.operator].boolean:
        return _TRUTH_VALUES
    if is_numeric(term):
        return Domain.from_intervals([bounds_of(term)])
    formula, arguments = split(term)
    listed = formula.fold([list(domain_of(argument)) for argument in arguments], _results)
    return Domain.of([value for value in listed if value is not None])


def _results(name: str, operands: list[list[Any]]) -> list[Any]:
    from itertools import product, starmap

    return list(dict.fromkeys(starmap(OPERATORS[name].apply, product(*operands))))
