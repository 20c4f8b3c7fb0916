# cython: binding=True, annotation_typing=False
"""Variables, and the expressions that Python's operators build from them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, MappingView, Sequence
from functools import lru_cache, wraps
from math import ceil, floor, inf
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeAlias, TypeVar

from attrs import frozen

from arcwise.errors import InputError, suggest
from arcwise.model.border import as_integer, as_list, is_array, is_fraction, native, warn
from arcwise.model.domain import Domain
from arcwise.model.formula import Formula
from arcwise.model.operators import OPERATORS, Bounds, result_bounds

Term: TypeAlias = Any
"""An `Expression` or a constant."""
Assignment: TypeAlias = Mapping["Variable", Any]
T = TypeVar("T")
_new = object.__new__
_MOST_SHARED_STEPS = 200
_TRUTH_VALUES = Domain(((0, 1),))
_LOGICAL = frozenset(["and", "or", "xor", "imp"])
_ROUNDINGS: dict[str, Any] = {"lt": ceil, "le": floor, "gt": floor, "ge": ceil}


def _operator(name: str, reflected: bool = False) -> Callable[["Expression", Term], "Expression"]:
    is_logical = name in _LOGICAL

    def build(self: "Expression", other: Term) -> "Expression":
        if type(other) is int:
            if is_logical or other in (-1, -2):
                _check_operand(self, name, other)
        elif not isinstance(other, Expression):
            other = constant(other)
            if is_fraction(other) and name in (*_ROUNDINGS, "eq", "ne") and is_numeric(self):
                return _whole_comparison(self, name, other)
            if type(other) is not int or is_logical or other in (-1, -2):
                _check_operand(self, name, other)
        made: Operation = _new(Operation)  # all that its constructor checks is known here
        made.operator, made._split = name, None
        made.operands = (other, self) if reflected else (self, other)
        return made

    return build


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

    __slots__ = ()
    __array_ufunc__ = None  # so that NumPy's numbers defer to the reflected operators
    __hash__ = object.__hash__

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", True)
    __floordiv__, __rfloordiv__ = _operator("floordiv"), _operator("floordiv", True)
    __mod__, __rmod__ = _operator("floormod"), _operator("floormod", True)
    __pow__, __rpow__ = _operator("pow"), _operator("pow", True)
    __and__, __rand__ = _operator("and"), _operator("and", True)
    __or__, __ror__ = _operator("or"), _operator("or", True)
    __xor__, __rxor__ = _operator("xor"), _operator("xor", True)
    __lt__, __le__ = _operator("lt"), _operator("le")
    __gt__, __ge__ = _operator("gt"), _operator("ge")
    __eq__, __ne__ = _operator("eq"), _operator("ne")  # type: ignore[assignment]
    implies = _operator("imp")

    def __truediv__(self, other: Term) -> NoReturn:
        raise TypeError(
            "expressions are integers and have no /: write x // 2 to round down, "
            "or x == 2 * y in place of x / 2 == y"
        )

    __rtruediv__ = __truediv__

    def __neg__(self) -> "Expression":
        return Operation("neg", (self,))

    def __abs__(self) -> "Expression":
        return Operation("abs", (self,))

    def __invert__(self) -> "Expression":
        return Operation("not", (self,))

    def among(self, values: Iterable[Term]) -> "Expression":
        """True when this equals one of `values`."""
        return Operation("in", (self, *_unordered(values)))

    def __bool__(self) -> NoReturn:
        raise InputError(
            f"'{self}' has no truth value before solving: use &, | and ~ in place of and, or "
            "and not, and write a < x < b as (a < x) & (x < b)"
        )


class Variable(Expression):
    """A name and a domain. The same variable may belong to several problems."""

    __slots__ = ("domain", "name")

    def __init__(self, name: Hashable, domain: Iterable[Hashable]) -> None:
        self.name = name if type(name) is str else native(name)
        self.domain = domain if type(domain) is Domain else Domain.of(domain)

    def __repr__(self) -> str:
        return str(self.name)


class Operation(Expression):
    """An operator, by its name in `OPERATORS`, applied to terms."""

    __slots__ = ("_split", "operands", "operator")

    def __init__(self, operator: str, operands: Iterable[Term]) -> None:
        self.operator = operator
        self.operands: tuple[Term, ...] = tuple(operands)
        for operand in self.operands:
            if type(operand) is not int and not isinstance(operand, Expression):
                self.operands = tuple(map(checked_term, self.operands))
                break
        self._split: tuple[Formula, tuple[Term, ...]] | None = None
        if operator not in OPERATORS:
            raise InputError(f"unknown operator {operator!r}{suggest(operator, OPERATORS)}")
        known, count = OPERATORS[operator], len(self.operands)
        if not known.fewest <= count <= (known.most or count):
            wanted = known.most or f"at least {known.fewest}"
            raise InputError(f"{operator} takes {wanted} operands, not {count}")

    def __reduce__(self) -> tuple[Any, ...]:
        return join, split(self)  # flat, so that pickling a deep expression does not recurse

    def __repr__(self) -> str:
        formula, arguments = split(self)
        return formula.text([repr(argument) for argument in arguments])


@frozen(eq=False, slots=False, repr=False)
class Function(Expression):
    """A global constraint used as a value, such as a count. It has a propagator of its own.

    Where a function is undefined, the whole constraint that contains it is false.
    """

    kind: ClassVar[str]
    numeric: ClassVar[bool] = True
    """False if it only tests its terms for equality, and so takes values of any type."""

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
    return term if isinstance(term, Expression) else constant(term)


def to_terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    """The converter for a field of terms. Nested lists, such as a matrix, are read row by row."""
    flat: list[Term] = []
    for term in terms if type(terms) is tuple else as_list(terms):
        if type(term) is Variable or isinstance(term, (int, Expression)):
            flat.append(term)
        elif is_array(term):
            flat += to_terms(term)
        else:
            flat.append(constant(term))
    return tuple(flat)


def members(terms: Iterable[Term]) -> tuple[Term, ...]:
    """`to_terms` where the order does not matter."""
    return to_terms(terms if type(terms) is tuple else _unordered(terms))


def _unordered(terms: Iterable[Term]) -> Iterable[Term]:
    if isinstance(terms, str) and len(terms) > 1:
        warn(f"{terms!r} is read letter by letter: write [{terms!r}], or list({terms!r})")
    return as_list(terms, ordered=False)


def takes_one_list(cls: type[T]) -> type[T]:
    """Explains the call `cls(a, b, c)`, of which Python would only count the arguments."""
    initialise = cls.__init__

    @wraps(initialise)
    def checked(self: T, *arguments: Any, **keywords: Any) -> None:
        if arguments and isinstance(arguments[0], Expression):
            raise TypeError(f"{cls.__name__} takes its terms as a list: {cls.__name__}([a, b, c])")
        initialise(self, *arguments, **keywords)

    cls.__init__ = checked  # type: ignore[assignment, method-assign]
    return cls


def split(term: Term) -> tuple[Formula, tuple[Term, ...]]:
    """A term's formula, and its arguments: variables, functions and constants."""
    if not isinstance(term, Operation):
        return Formula(1, ()), (term,)
    if term._split is None:
        term._split = _flatten(term)
    return term._split


def _flatten(root: Operation) -> tuple[Formula, tuple[Term, ...]]:
    """Depth first and without recursion. A part that occurs twice gets one register."""
    arguments: list[Term] = []
    nodes: list[Operation] = []
    used: list[int] = []  # the operands of all the steps: an argument's index, or ~index of a step
    place: dict[Expression, int] = {}
    stack = [root]
    while stack:
        node, height = stack[-1], len(stack)
        operands = tuple(node.operands)
        for term in reversed(operands):
            if type(term) is not int and isinstance(term, Operation) and term not in place:
                stack.append(term)
        if len(stack) > height or stack.pop() in place:
            continue
        for term in operands:
            varies = type(term) is not int and isinstance(term, Expression)
            number = place.setdefault(term, len(arguments)) if varies else len(arguments)
            if number == len(arguments):
                arguments.append(term)
            used.append(number)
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


def _parts(term: Expression) -> Sequence[Term]:
    return split(term)[1] if isinstance(term, Operation) else term.terms  # type: ignore[attr-defined]


def variables_of(terms: Iterable[Term]) -> tuple[Variable, ...]:
    """The distinct variables in `terms`, in order of appearance."""
    found: dict[Variable, None] = {}
    for term in terms:
        if type(term) is int:
            continue
        if isinstance(term, Variable):
            found[term] = None
        elif isinstance(term, Expression):
            for variable in variables_of(_parts(term)):
                found[variable] = None
    return tuple(found)


def constants_of(terms: Iterable[Term]) -> list[Any]:
    """The constants in `terms`, however deep, repeats included."""
    found = []
    for term in terms:
        if type(term) is int or not isinstance(term, Expression):
            found.append(term)
        elif not isinstance(term, Variable):
            found += constants_of(_parts(term))
    return found


def evaluate_all(terms: Iterable[Term], assignment: Assignment) -> list[Any] | None:
    """The value of each term, or None if one of them is undefined."""
    values = []
    for term in terms:
        if type(term) is int:
            values.append(term)
        elif isinstance(term, Variable):
            values.append(assignment[term])
        elif not isinstance(term, Expression):
            values.append(term)
        elif (value := evaluate(term, assignment)) is None:
            return None
        else:
            values.append(value)
    return values


def evaluate(term: Term, assignment: Assignment) -> Any:
    """The value of a term, or None where it is undefined."""
    if isinstance(term, Function):
        values = evaluate_all(term.terms, assignment)
        return None if values is None else native(term.compute(values))
    formula, arguments = split(term)
    values = evaluate_all(arguments, assignment)
    return None if values is None else formula.evaluate(values)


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
