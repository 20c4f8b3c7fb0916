"""Real variables, and the terms and constraints that Python's operators build from them."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from functools import cached_property, reduce
from math import inf
from numbers import Real
from typing import Any, ClassVar

from attrs import frozen

from arcwise import Constraint, Domain, Expression, InputError, Stopped, Variable
from arcwise.plugin import (
    CodedDomain,
    Function,
    Operation,
    Term,
    as_integer,
    bounds_of,
    is_numeric,
    split,
    variables_of,
)
from arcwise_reals import _grid as grid
from arcwise_reals import _operators as operators
from arcwise_reals._flat import Flat, Node, flatten
from arcwise_reals._interval import EMPTY, ONE, ZERO, Interval, between
from arcwise_reals._relations import Comparison

_MOST_DIGITS = 12
_MOST_EXPONENT = 2**30


@frozen(init=False, repr=False)
class Reals(CodedDomain):
    """The domain of a real variable: all numbers from `low` to `high`, both included."""

    sort = "real"
    strategy = "branch-and-prune"
    advice = "compare real terms with ==, !=, <, <=, > or >=, and add them up with sum(x)"

    sure: Interval = EMPTY
    """What surely lies within the bounds as they were given, which may not be floats."""

    def __init__(self, low: Any = -inf, high: Any = inf, **fields: Any) -> None:
        if not fields:  # which `attrs.evolve` gives
            first = between(-inf, -inf) if _is(low, -inf) else _constant(low)
            last = between(inf, inf) if _is(high, inf) else _constant(high)
            outer = Interval(first.low, last.high)
            fields = {"intervals": (grid.codes(outer),), "sure": between(first.high, last.low)}
        self.__attrs_init__(**fields)

    @property
    def interval(self) -> Interval:
        """Holds all of it."""
        return grid.span(*self.bounds) if self.intervals else EMPTY

    def decode(self, code: int) -> Interval:
        return grid.span(code, code)

    def variable(self, name: Hashable) -> "RealVariable":
        return RealVariable(name, self)

    @classmethod
    def objective(cls, term: Term, minimize: bool) -> Term:
        if isinstance(term, RealTerm) or (isinstance(term, Operation) and _holds_reals(term)):
            return RealObjective(flatten(_node(term)), minimize)
        for variable in variables_of([term]):
            if isinstance(variable, RealVariable):
                raise InputError(f"{term} cannot take the real variable {variable}")
        return term

    def __contains__(self, value: object) -> bool:
        """Of a number, or of some number in an interval."""
        if not isinstance(value, Interval | Real | Decimal):
            return False
        return not (self.interval & _enclosure(value)).is_empty

    def __iter__(self) -> Any:
        raise InputError(f"the real numbers in {self} cannot be listed")

    def __str__(self) -> str:
        return " or ".join(str(grid.span(*run)) for run in self.intervals) or "[]"

    def __repr__(self) -> str:
        return f"Reals({self.interval.low}, {self.interval.high})"


class RealTerm:
    """Arithmetic and comparisons, with numbers, integer expressions and other real terms."""

    own_operators: ClassVar[bool] = True
    decodes: ClassVar[type[CodedDomain]] = Reals

    __hash__ = object.__hash__

    def __add__(self, other: Term) -> "RealOperation":
        return apply(operators.Add(), self, other)

    def __radd__(self, other: Term) -> "RealOperation":
        return apply(operators.Add(), other, self)

    def __sub__(self, other: Term) -> "RealOperation":
        return apply(operators.Subtract(), self, other)

    def __rsub__(self, other: Term) -> "RealOperation":
        return apply(operators.Subtract(), other, self)

    def __mul__(self, other: Term) -> "RealOperation":
        return self**2 if other is self else apply(operators.Multiply(), self, other)

    def __rmul__(self, other: Term) -> "RealOperation":
        return apply(operators.Multiply(), other, self)

    def __truediv__(self, other: Term) -> "RealOperation":
        return apply(operators.Divide(), self, other)

    def __rtruediv__(self, other: Term) -> "RealOperation":
        return apply(operators.Divide(), other, self)

    def __pow__(self, exponent: Term) -> "RealOperation":
        return RealOperation(_power(_node(self), _node(exponent)))

    def __rpow__(self, base: Term) -> "RealOperation":
        return RealOperation(_power(_node(base), _node(self)))

    def __neg__(self) -> "RealOperation":
        return apply(operators.Negate(), self)

    def __abs__(self) -> "RealOperation":
        return apply(operators.Absolute(), self)

    def __eq__(self, other: Term) -> "RealConstraint":  # type: ignore[override]
        return _compare(self, "==", other)

    def __ne__(self, other: Term) -> "RealConstraint":  # type: ignore[override]
        return _compare(self, "!=", other)

    def __le__(self, other: Term) -> "RealConstraint":
        return _compare(self, "<=", other)

    def __lt__(self, other: Term) -> "RealConstraint":
        return _compare(self, "<", other)

    def __ge__(self, other: Term) -> "RealConstraint":
        return _compare(other, "<=", self)

    def __gt__(self, other: Term) -> "RealConstraint":
        return _compare(other, "<", self)


class RealVariable(RealTerm, Variable):  # type: ignore[misc]
    domain: Reals


@frozen(eq=False, slots=False, repr=False)
class RealOperation(RealTerm, Function):  # type: ignore[misc]
    kind = "real-term"

    node: Any

    @cached_property
    def flat(self) -> Flat:
        return flatten(self.node)

    @property
    def terms(self) -> Sequence[Term]:
        return self.flat.leaves

    def compute(self, values: Sequence[Any]) -> Interval | None:
        value = self.flat.program.value([_enclosure(each) for each in values])
        return None if value.is_empty else value

    def image(self) -> Domain:
        raise InputError(f"the real term {self} cannot stand for an integer: {Reals.advice}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _operation_of, (self.flat,)  # a long sum is too deep to pickle as a tree

    def __repr__(self) -> str:
        return str(self.flat)


@frozen(eq=False, slots=False, repr=False)
class RealConstraint(Constraint):
    """A difference of two terms, compared with 0. It fails where a term is undefined."""

    kind = "real"
    numeric = False
    decodes = Reals

    difference: Flat
    relation: str

    @property
    def terms(self) -> Sequence[Term]:
        return self.difference.leaves

    def holds(self, values: Sequence[Any]) -> bool:
        """Given intervals, whether it may hold. Given only numbers, it must be decided."""
        comparison = Comparison(self.difference.program, self.relation)
        verdict = comparison.verdict([_enclosure(each) for each in values])
        if verdict is None and not any(isinstance(each, Interval) for each in values):
            verdict = comparison.exact_verdict(values)
            if verdict is None:
                raise Stopped(f"rounding hides whether {self} holds at {list(values)}")
        return verdict is not False

    def __repr__(self) -> str:
        return self.difference.text(f"{{}} {self.relation} {{}}")


@frozen(eq=False, slots=False, repr=False)
class RealObjective(Function):
    """Ranks a box by the worst value in it, rounded to the grid and given as a code."""

    kind = "real-objective"

    flat: Flat
    minimize: bool

    @property
    def terms(self) -> Sequence[Term]:
        return self.flat.leaves

    def compute(self, values: Sequence[Any]) -> int | None:
        value = self.flat.program.value([_enclosure(each) for each in values])
        return None if value.is_empty else grid.outer_codes(value)[self.minimize]

    def image(self) -> Domain:
        return Domain.from_intervals([grid.outer_codes(_range_of(self.flat))])

    def decode(self, code: int) -> float:
        return grid.point_at(code)

    def __repr__(self) -> str:
        return str(self.flat)


def apply(operator: operators.Operator, *operands: Term) -> RealOperation:
    return RealOperation(Node(operator, tuple(map(_node, operands))))


def _operation_of(flat: Flat) -> RealOperation:
    return RealOperation(flat.tree())


def _compare(left: Term, relation: str, right: Term) -> RealConstraint:
    return RealConstraint(apply(operators.Subtract(), left, right).flat, relation)


def _node(term: Term) -> Any:
    """A tree, an interval for a constant, or a leaf: a real variable or an integer expression."""
    if isinstance(term, RealOperation):
        return term.node
    if isinstance(term, RealVariable | Node | Interval):
        return term
    if isinstance(term, Operation) and not is_numeric(term):  # as 0.5 * n is, or x.sum()
        formula, arguments = split(term)
        return _node(formula.fold(arguments, _real_step))
    if isinstance(term, Expression) and is_numeric(term):
        return term
    return _constant(term)


def _real_step(name: str, operands: Sequence[Any]) -> Any:
    """A step of one of Arcwise's own expressions, in which some operands may not be integers."""
    if all(not isinstance(each, RealTerm) and is_numeric(each) for each in operands):
        return Operation(name, operands)
    first, *others = (RealOperation(_node(each)) for each in operands)
    if name in ("neg", "abs"):
        return -first if name == "neg" else abs(first)
    if name not in ("add", "sub", "mul", "pow"):
        raise InputError(f"the operator {name} takes integers, and not {list(operands)}")
    return reduce(getattr(RealTerm, f"__{name}__"), others, first)


def _holds_reals(term: Term) -> bool:
    return any(isinstance(each, RealTerm) for each in split(term)[1])


def _power(base: Any, exponent: Any) -> Any:
    whole = (
        as_integer(exponent.low) if isinstance(exponent, Interval) and exponent.is_point else None
    )
    if whole is None:
        if not isinstance(exponent, Interval) and not _range_of(flatten(base)).low > 0:
            raise InputError(
                f"a varying exponent needs a base that is always positive, unlike {flatten(base)}"
            )
        return Node(operators.RealPower(), (base, exponent))
    if abs(whole) > _MOST_EXPONENT:
        raise InputError(f"a whole exponent is at most {_MOST_EXPONENT:,}, not {whole}")
    if whole == 0:  # 1, wherever the base is defined
        return Node(operators.Add(), (Node(operators.Multiply(), (base, ZERO)), ONE))
    power = Node(operators.Power(abs(whole)), (base,))
    return power if whole > 0 else Node(operators.Divide(), (ONE, power))


def _range_of(flat: Flat) -> Interval:
    """Over the declared domains."""
    box = [
        leaf.domain.interval if isinstance(leaf, RealVariable) else Interval(*bounds_of(leaf))
        for leaf in flat.leaves
    ]
    return flat.program.value(box)


def _constant(number: Any) -> Interval:
    """As in Arcwise, a float that prints as a short decimal means that decimal."""
    if isinstance(number, RealOperation) and not number.terms:
        return _range_of(number.flat)
    if isinstance(number, float):
        decimal = Decimal(repr(float(number)))
        number = decimal if len(decimal.as_tuple().digits) <= _MOST_DIGITS else number
    return _enclosure(number)


def _enclosure(value: Any) -> Interval:
    return value if isinstance(value, Interval) else Interval(value)


def _is(bound: Any, infinity: float) -> bool:
    return isinstance(bound, float) and bound == infinity
