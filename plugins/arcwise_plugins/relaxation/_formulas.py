# cython: binding=True, annotation_typing=False
"""Runs a formula on forms and comparisons in place of values, and so relaxes it."""

from collections import Counter
from functools import lru_cache
from typing import Any, NamedTuple

from arcwise import Linear, TooLargeError, Variable
from arcwise.plugin import Formula, Intension, Term, split
from arcwise_plugins.relaxation import _envelopes
from arcwise_plugins.relaxation._columns import NOBODY, VALUE, Columns
from arcwise_plugins.relaxation.forms import Form, total

_RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}


class Test(NamedTuple):
    """The form is at most 0, or is 0; or without `sign`, the opposite."""

    form: Form
    is_equation: bool
    sign: bool = True


class Junction(NamedTuple):
    every: bool
    parts: list[Any]


class Same(NamedTuple):
    left: Any
    right: Any


def compared(form: Form, relation: str) -> Test:
    """With 0."""
    if relation in ("==", "!="):
        return Test(form, True, relation == "==")
    return Test(form + (relation in ("<", ">=")), False, relation in ("<", "<="))


def negated(truth: Any) -> Any:
    if isinstance(truth, Test):
        return Test(truth.form, truth.is_equation, not truth.sign)
    if isinstance(truth, Same):
        return Same(negated(truth.left), truth.right)
    return Junction(not truth.every, list(map(negated, truth.parts)))


class Formulas:
    def __init__(self, model: Any) -> None:
        self.model = model
        self.columns: Columns = model._columns

    def form(self, term: Term) -> Form:
        try:
            return self.number(self.run(*split(term)))
        except TooLargeError:
            return self.columns.value(self.columns.network.operand(term))

    def aliases(self, constraint: Any) -> bool:
        """If it says that a truth value is a test of one variable, make them one column."""
        constant: Any
        if type(constraint) is Linear and len(constraint.items) == 1:
            flag, tested, factor = constraint.truth, constraint.items[0], constraint.coefficients[0]
            relation, constant = constraint.relation, constraint.constant
        elif type(constraint) is Intension and constraint.formula.steps[1:] == (("eq", (3, 2)),):
            name, used = constraint.formula.steps[0]
            if name not in _RELATIONS or used != (0, 1):
                return False
            (tested, constant, flag), factor, relation = constraint.arguments, 1, _RELATIONS[name]
            if type(tested) is int and isinstance(constant, Variable):
                tested, constant, factor = constant, -tested, -1
        else:
            return False
        if not (isinstance(flag, Variable) and isinstance(tested, Variable)):
            return False
        if type(constant) is not int or not tested.domain.numeric or abs(factor) != 1:
            return False
        network = self.columns.network
        b, x = network.number(flag), network.number(tested)
        if (network.min(b), network.max(b)) != (0, 1) or network.max(x) - network.min(x) <= 1:
            return False
        if b in self.columns.aliases:
            return False
        form = self.columns.value(x) * factor - constant
        self.columns.aliases[b] = self.literal(compared(form, relation))
        return True

    def run(self, formula: Formula, arguments: Any) -> Any:
        """A form, or a truth. `TooLargeError` if some part may have no value."""
        registers, shared = list(map(self.model.form, arguments)), _shared_registers(formula)
        for name, used in formula.steps:
            operands = [registers[i] + 0 if i in shared else registers[i] for i in used]
            result = self.step(name, operands)
            registers.append(self.number(result) if len(registers) in shared else result)
        return registers[-1]

    def step(self, name: str, operands: list[Any]) -> Any:
        if name in ("not", "and", "or", "imp", "iff", "xor"):
            return self.connect(name, list(map(self.truth, operands)))
        if name in ("eq", "ne") and len(operands) == 2 and self.are_truths(operands):
            return self.connect("iff" if name == "eq" else "xor", list(map(self.truth, operands)))
        if name == "if":
            operands[0] = self.truth(operands[0])
        first, *others = forms = list(map(self.number, operands))
        if name in _RELATIONS or name == "in":
            tests = [compared(first - other, _RELATIONS.get(name, "==")) for other in others]
            return tests[0] if len(tests) == 1 else Junction(name != "in", tests)
        if name == "add":
            longest = max(forms, key=lambda form: len(form.terms))
            return longest.absorb(total([form for form in forms if form is not longest]))
        if name in ("sub", "neg"):
            return first.absorb(others[0], -1) if others else -first
        return _envelopes.apply(self.model, name, forms)

    def connect(self, name: str, truths: list[Any]) -> Any:
        if name == "not":
            return negated(truths[0])
        if name in ("iff", "xor"):
            if len(truths) != 2:
                raise TooLargeError("a parity has no useful relaxation")
            left, right = (self.shallow(truth) for truth in truths)
            return Same(left if name == "iff" else negated(left), right)
        if name == "imp":
            truths = [negated(truths[0]), truths[1]]
        every, parts = name == "and", []
        for truth in truths:
            if isinstance(truth, Junction) and truth.every == every:
                parts += truth.parts
            else:
                parts.append(self.shallow(truth))
        return Junction(every, parts)

    def shallow(self, truth: Any) -> Any:
        """So that nothing here recurses far."""
        if isinstance(truth, Test) or (
            isinstance(truth, Junction) and all(isinstance(part, Test) for part in truth.parts)
        ):
            return truth
        return self.truth(self.number(truth))

    def are_truths(self, operands: list[Any]) -> bool:
        forms = [operand for operand in operands if isinstance(operand, Form)]
        return len(forms) < 2 and all(set(self.model.span(form)) <= {0, 1} for form in forms)

    def truth(self, symbol: Any) -> Any:
        return Test(symbol, True, False) if isinstance(symbol, Form) else symbol

    def number(self, symbol: Any) -> Form:
        if isinstance(symbol, Form):
            return symbol
        flag: Form = self.literal(symbol)
        if flag is None:
            flag = self.model.unknown(0, 1)
            self.imply(flag, symbol)
            self.imply(1 - flag, negated(symbol))
        return flag

    def literal(self, truth: Any) -> Any:
        """Its value as a form, if it takes no more than a literal; else None."""
        if not isinstance(truth, Test) or len(truth.form.terms) > 1:
            return None
        flag = self.passes(truth.form, truth.is_equation)
        return flag if flag is None or truth.sign else 1 - flag

    def passes(self, form: Form, is_equation: bool) -> Any:
        constant = form.constant
        if not form.terms:
            return Form({}, int(constant == 0 if is_equation else constant <= 0))
        ((column, a),), columns = form.terms.items(), self.columns
        x, op, _ = columns.meanings[column]
        if (low := columns.lows[column]) + 1 == columns.highs[column]:
            ends = a * low + constant, a * (low + 1) + constant
            at_low, at_high = (int(end == 0 if is_equation else end <= 0) for end in ends)
            return Form({column: 1}, -low) * (at_high - at_low) + at_low
        if x == NOBODY or op != VALUE:
            return None
        if is_equation:
            return Form({}) if constant % a else columns.equals(x, -constant // a)
        return (
            1 - columns.above(x, -constant // a)
            if a > 0
            else columns.above(x, (constant - 1) // -a)
        )

    def imply(self, condition: Form, truth: Any) -> None:
        """Where the condition is 1 the truth holds. Elsewhere the condition is 0 or less."""
        model = self.model
        if isinstance(truth, Same):
            left, right = sorted(truth, key=lambda side: self.literal(side) is None)
            flag = self.number(left)
            self.imply(condition + flag - 1, right)
            self.imply(condition - flag, negated(right))
        elif isinstance(truth, Junction) and truth.every:
            for part in truth.parts:
                self.imply(condition, part)
        elif isinstance(truth, Junction):
            flags = list(map(self.literal, truth.parts))
            hard = [part for part, flag in zip(truth.parts, flags, strict=True) if flag is None]
            rest = condition - total([flag for flag in flags if flag is not None])
            if not hard:
                model.at_most(rest)
            elif len(hard) == 1:
                self.imply(rest, hard[0])
        elif (flag := self.literal(truth)) is not None:
            model.at_most(condition - flag)
        elif condition.terms or condition.constant > 0:
            self.impose(condition, truth)

    def impose(self, condition: Form, test: Test) -> None:
        model, form = self.model, test.form
        if not test.is_equation:
            model.at_most(form if test.sign else 1 - form, 0, condition)
        elif test.sign and not condition.terms:
            model.equal(form)
        elif test.sign:
            model.at_most(form, 0, condition)
            model.at_most(-form, 0, condition)
        elif 0 in (span := model.span(form)):  # it differs from one of its ends
            model.at_most(1 - form if span[0] == 0 else form + 1, 0, condition)


@lru_cache(maxsize=256)
def _shared_registers(formula: Formula) -> frozenset[int]:
    """Those read more than once. Any other may be changed in place by the step that reads it."""
    reads = Counter(register for _, used in formula.steps for register in used)
    return frozenset(register for register, count in reads.items() if count > 1)
