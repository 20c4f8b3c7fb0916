"""A small problem as linear forms and choices between them, which every solution satisfies.

Each non-linear subterm gets a new variable, with what can be said of it linearly. Where a subterm
is undefined, its variable may take any value within its bounds.
"""

from itertools import combinations
from typing import Any, NamedTuple

from arcwise import Expression, TooLargeError, Variable
from arcwise.plugin import (
    OPERATORS,
    Definition,
    Function,
    Intension,
    Term,
    bounds_of,
    is_numeric,
    result_bounds,
    split,
)
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._reading import RELATIONS
from arcwise_plugins.presolve._renaming import term_fields
from arcwise_plugins.presolve._rows import ALWAYS, Row, without_zeros

Form = dict[int, int]
"""Coefficients by variable."""
ONE = -1
"""The variable that is always 1, whose coefficient is a form's constant."""


class Fact(NamedTuple):
    """The form is at most 0, or is 0."""

    form: Form
    is_equation: bool = False


Choice = list[list[Fact]]
"""All the facts of some option hold."""

_MOST_SIZE = 2000
_MOST_DIFFERENT = 6


def combined(p: int, first: Form, q: int, second: Form) -> Form:
    total = {x: p * a for x, a in first.items()}
    for x, a in second.items():
        total[x] = total.get(x, 0) + q * a
    return without_zeros(total)


def relax(draft: Draft) -> "Relaxation | None":
    """None if the problem is not small."""
    if len(draft.items) > _MOST_SIZE:
        return None
    relaxation = Relaxation(draft)
    try:
        for item in draft.items:
            if item is not None:
                relaxation.add(item)
    except TooLargeError:
        return None
    return relaxation


class Relaxation:
    """Its methods raise `TooLargeError` once it has grown too much."""

    def __init__(self, draft: Draft) -> None:
        self.store, self.size = draft.store, 0
        self.bounds: dict[int, tuple[int, int]] = {ONE: (1, 1)}
        """New variables have negative numbers."""
        self.facts: list[Fact] = []
        self.choices: list[Choice] = []

    def add(self, item: Any) -> None:
        if type(item) is Row:
            self._add_row(item)
        elif not term_fields(item):
            return
        elif type(item) is Intension:
            if all(map(is_numeric, item.arguments)):
                self._require(_as_choice(self._value(item.formula, item.arguments)))
        elif type(item) is Definition:
            if _is_extremum(item.function) and is_numeric(item.result):
                self._require(_compare(self.form(item.function), "==", self.form(item.result)))
        elif item.kind == "all-different" and not item.excepting:
            is_short = len(item.terms) <= _MOST_DIFFERENT and all(map(is_numeric, item.terms))
            for first, second in combinations(map(self.form, item.terms if is_short else ()), 2):
                self._require(_compare(first, "!=", second))

    def form(self, term: Term) -> Form:
        """Of a term that is integers all the way through."""
        self._spend(1)
        if not isinstance(term, Expression):
            return without_zeros({ONE: int(term)})
        if isinstance(term, Variable) and term in self.store.number:
            return self._variable(self.store.number[term])
        if isinstance(term, Function) and _is_extremum(term):
            name = "min" if term.kind == "minimum" else "max"
            return self._arithmetic(name, [self.form(one) for one in term.terms])
        if isinstance(term, Variable | Function):
            return self._fresh(bounds_of(term))
        return self._as_form(self._value(*split(term)))

    def span(self, form: Form) -> tuple[int, int]:
        ends = [sorted(a * end for end in self.bounds[x]) for x, a in form.items()]
        return sum(low for low, _ in ends), sum(high for _, high in ends)

    def _spend(self, size: int) -> None:
        self.size += size
        if self.size > _MOST_SIZE:
            raise TooLargeError("the relaxation is too large")

    def _variable(self, x: int) -> Form:
        a, root, b = self.store.resolve(x)
        self.bounds[root] = self.store.lows[root], self.store.highs[root]
        return without_zeros({root: a, ONE: b})

    def _fresh(self, bounds: tuple[int, int]) -> Form:
        x = -1 - len(self.bounds)
        self.bounds[x] = bounds
        return {x: 1}

    def _require(self, choice: Choice) -> None:
        if len(choice) == 1:
            self.facts += choice[0]
        elif all(choice):
            self.choices.append(choice)

    def _add_row(self, row: Row) -> None:
        self._spend(len(row.terms))
        total: Form = {}
        for x, a in row.terms.items():
            for y, b in self._variable(x).items():
                total[y] = total.get(y, 0) + a * b
        holds = _compare(total, row.relation, {ONE: row.constant})
        if row.condition == ALWAYS:
            self._require(holds)
            return
        flag, off = self._variable(row.condition >> 1), row.condition & 1
        self._require(_compare(flag, "==", {ONE: off}) + holds)
        if row.converse:
            opposite = {"<=": ">", "==": "!=", "!=": "=="}[row.relation]
            fails = _compare(total, opposite, {ONE: row.constant})
            self._require(_compare(flag, "==", {ONE: 1 - off}) + fails)

    def _value(self, formula: Any, arguments: Any) -> Form | Choice:
        self._spend(len(formula.steps))
        value: Form | Choice = formula.fold([self.form(a) for a in arguments], self._operate)
        return value

    def _as_form(self, value: Form | Choice) -> Form:
        return value if isinstance(value, dict) else self._fresh((0, 1))

    def _operate(self, name: str, operands: list[Form | Choice]) -> Form | Choice:
        """For a test, what follows if it is true."""
        if name == "or":
            options = [option for operand in operands for option in _as_choice(operand)]
            self._spend(len(options))
            return options
        if name == "and":
            facts = [fact for one in map(_as_choice, operands) if len(one) == 1 for fact in one[0]]
            self._spend(len(facts))
            return [facts]
        forms = [self._as_form(operand) for operand in operands]
        if name in RELATIONS and len(forms) == 2:
            return _compare(forms[0], RELATIONS[name], forms[1])
        return [[]] if OPERATORS[name].boolean else self._arithmetic(name, forms)

    def _arithmetic(self, name: str, forms: list[Form]) -> Form:
        first, last = forms[0], forms[-1]
        if name in ("add", "sub", "neg"):
            total = combined(-1 if name == "neg" else 1, first, 0, {})
            for form in forms[1:]:
                total = combined(1, total, -1 if name == "sub" else 1, form)
                self._spend(len(total) // 16)
            return total
        if name == "mul" and len(forms) == 2:
            for scale, other in (first, last), (last, first):
                if scale.keys() <= {ONE}:
                    return combined(scale.get(ONE, 0), other, 0, {})
        if name in ("abs", "dist"):
            inside = first if name == "abs" else combined(1, first, -1, last)
            return self._arithmetic("max", [inside, combined(-1, inside, 0, {})])
        spans = [self.span(form) for form in forms]
        if name.endswith(("div", "mod")) and last.keys() == {ONE}:
            return self._division(name, first, last[ONE])
        result = self._fresh(result_bounds(name, spans))
        if name in ("min", "max"):
            gaps = [(form, result) if name == "max" else (result, form) for form in forms]
            self.facts += [Fact(combined(1, low, -1, high)) for low, high in gaps]
            self._require([[Fact(combined(1, high, -1, low))] for low, high in gaps])
        return result

    def _division(self, name: str, dividend: Form, divisor: int) -> Form:
        """dividend == divisor * quotient + remainder, and the remainder has its leader's sign."""
        low, high = self.span(dividend)
        reach, largest = max(-low, high), abs(divisor) - 1
        least, most = (divisor, divisor) if name.startswith("floor") else (low, high)
        quotient = self._fresh((-reach, reach))
        remainder = self._fresh((-largest * (least < 0), largest * (most > 0)))
        self._require(_compare(dividend, "==", combined(divisor, quotient, 1, remainder)))
        return quotient if name.endswith("div") else remainder


def _is_extremum(function: Function) -> bool:
    is_built_in = function.kind in ("minimum", "maximum") and bool(term_fields(function))
    return is_built_in and all(map(is_numeric, function.terms))


def _as_choice(value: Form | Choice) -> Choice:
    return [[]] if isinstance(value, dict) else value


def _compare(left: Form, relation: str, right: Form) -> Choice:
    if relation == "!=":
        return _compare(left, "<", right) + _compare(left, ">", right)
    sign = -1 if relation in (">", ">=") else 1
    gap = combined(1, combined(sign, left, -sign, right), relation in ("<", ">"), {ONE: 1})
    return [[Fact(gap, relation == "==")]]
