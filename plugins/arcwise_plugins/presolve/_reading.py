# cython: binding=True, annotation_typing=False
"""Recognises the constraints that are rows. Each formula is analysed once, for all that share it.

A row has only variables and integers for terms, so no part of it is ever undefined.
"""

from typing import Any, NamedTuple

from arcwise import Clause, Constraint, Linear, Variable
from arcwise.plugin import OPERATORS, Formula, Intension
from arcwise_plugins.presolve._rows import ALWAYS, Row, clause, without_zeros
from arcwise_plugins.presolve._store import Store

RELATIONS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}
_OPPOSITES = {"==": "!=", "!=": "==", "<=": ">", ">": "<=", "<": ">=", ">=": "<"}

_Product = tuple[int, tuple[int, ...]]
"""A sign, and the positions of the arguments that it multiplies."""


class _Shape(NamedTuple):
    products: list[_Product]
    relation: str
    constant: int
    truths: list[int]
    """The arguments that must be 0 or 1."""
    condition: int = ALWAYS
    """A literal on an argument's position."""
    converse: bool = False


class Reader:
    def __init__(self, store: Store) -> None:
        self.number = store.number
        self.shapes: dict[int, tuple[_Shape | None, Formula]] = {}
        self.truths = {
            variable
            for variable, low, high in zip(store.variables, store.lows, store.highs, strict=True)
            if low >= 0 and high <= 1
        }

    def read(self, constraint: Constraint) -> Row | None:
        """A subclass may mean something else, so only the very classes count."""
        if type(constraint) is Intension:
            row = self._expression(constraint)
        elif type(constraint) is Linear:
            row = self._linear(constraint)
        elif type(constraint) is Clause:
            row = self._clause(constraint)
        else:
            return None
        if row is not None:
            row.source = constraint
        return row

    def _expression(self, constraint: Intension) -> Row | None:
        formula, arguments, number = constraint.formula, constraint.arguments, self.number
        if id(formula) not in self.shapes:
            self.shapes[id(formula)] = _shape(formula), formula
        shape = self.shapes[id(formula)][0]
        if shape is None:
            return None
        products, relation, constant, truths, condition, converse = shape
        for i in truths:
            if type(arguments[i]) is not Variable or arguments[i] not in self.truths:
                return None
        terms: dict[int, int] = {}
        for factor, positions in products:
            x = None
            for i in positions:
                argument = arguments[i]
                if type(argument) is int:
                    factor *= argument
                elif x is not None or type(argument) is not Variable or argument not in number:
                    return None
                else:
                    x = number[argument]
            if x is None:
                constant -= factor
            else:
                terms[x] = terms.get(x, 0) + factor
        if condition != ALWAYS:
            condition = 2 * number[arguments[condition >> 1]] + (condition & 1)
        return _row(terms, relation, constant, condition, converse)

    def _linear(self, linear: Any) -> Row | None:
        number, constant, truth = self.number, linear.constant, linear.truth
        terms: dict[int, int] = {}
        for item, a in zip(linear.items, linear.coefficients):  # noqa: B905 (slow when compiled)
            if type(item) is int:
                constant -= a * item
            elif type(item) is Variable and item in number:
                terms[number[item]] = terms.get(number[item], 0) + a
            else:
                return None
        if truth is None:
            return _row(terms, linear.relation, constant, ALWAYS, False)
        if type(truth) is Variable and truth in self.truths:
            return _row(terms, linear.relation, constant, 2 * number[truth], True)
        return None

    def _clause(self, given: Any) -> Row | None:
        literals = []
        for negated, terms in enumerate((given.positive, given.negative)):
            for term in terms:
                if type(term) is not Variable or term not in self.truths:
                    return None
                literals.append(2 * self.number[term] + negated)
        row = clause(literals)
        row.rewritten = len(row.terms) < len(literals)
        return row


def _row(terms: dict[int, int], relation: str, constant: int, condition: int, both: bool) -> Row:
    row = Row(without_zeros(terms), relation, constant, condition, both)
    row.rewritten = len(row.terms) < len(terms)  # or its source would name a variable that it lacks
    return row


def _step(formula: Formula, register: int) -> tuple[str, tuple[int, ...]]:
    return formula.steps[register - formula.arity] if register >= formula.arity else ("", ())


def _literal(formula: Formula, register: int) -> int:
    """A register and the negations round it, as a literal on the register inside."""
    negated = 0
    while (step := _step(formula, register))[0] == "not":
        register, negated = step[1][0], 1 - negated
    return 2 * register + negated


def _shape(formula: Formula) -> _Shape | None:
    root = formula.arity + len(formula.steps) - 1
    if (plain := _test(formula, 2 * root)) is not None:
        return plain
    name, operands = _step(formula, root)
    if len(operands) != 2 or name not in ("eq", "ne", "iff", "xor", "imp", "or"):
        return None
    sides = [_literal(formula, operands[0]) ^ (name == "imp"), _literal(formula, operands[1])]
    flag, other = sorted(sides)  # an argument comes before any step
    converse = name not in ("imp", "or")
    shape = _test(formula, other) if flag >> 1 < formula.arity else None
    if shape is None:
        return None
    condition = flag ^ (name not in ("eq", "iff"))
    return shape._replace(truths=[*shape.truths, flag >> 1], condition=condition, converse=converse)


def _test(formula: Formula, literal: int) -> _Shape | None:
    """A comparison of sums, or a disjunction or conjunction of arguments."""
    literal = _literal(formula, literal >> 1) ^ (literal & 1)
    name, operands = _step(formula, literal >> 1)
    if name in RELATIONS:
        products = _difference(formula, *operands) if len(operands) == 2 else None
        relation = _OPPOSITES[RELATIONS[name]] if literal & 1 else RELATIONS[name]
        return None if products is None else _Shape(products, relation, 0, [])
    if name and not OPERATORS[name].boolean:
        return None
    for negated, relation in enumerate((">=", "<")):
        if literals := _disjuncts(formula, literal ^ negated):
            products = [(-1 if one & 1 else 1, (one >> 1,)) for one in literals]
            constant = 1 - sum([one & 1 for one in literals])
            return _Shape(products, relation, constant, [one >> 1 for one in literals])
    return None


def _disjuncts(formula: Formula, literal: int) -> list[int] | None:
    found: list[int] = []
    pending = [literal]
    for _ in range(_patience(formula)):
        if not pending:
            return found[::-1]
        literal = pending.pop()
        (name, operands), negated = _step(formula, literal >> 1), literal & 1
        if not name:
            found.append(literal)
        elif name == "not":
            pending.append(2 * operands[0] + 1 - negated)
        elif name == ("and" if negated else "or"):
            pending += [2 * operand + negated for operand in operands]
        elif name == "imp" and not negated:
            pending += [2 * operands[0] + 1, 2 * operands[1]]
        else:
            break
    return None


def _difference(formula: Formula, left: int, right: int) -> list[_Product] | None:
    """left - right, multiplied out."""
    found: list[_Product] = []
    pending: list[tuple[int, int, tuple[int, ...]]] = [(right, -1, ()), (left, 1, ())]
    for _ in range(_patience(formula)):
        if not pending:
            return found
        register, sign, factors = pending.pop()
        name, operands = _step(formula, register)
        if not name:
            found.append((sign, (*factors, register)))
        elif name == "add":
            pending += [(operand, sign, factors) for operand in reversed(operands)]
        elif name == "sub":
            pending += [(operands[1], -sign, factors), (operands[0], sign, factors)]
        elif name == "neg":
            pending.append((operands[0], -sign, factors))
        elif name == "mul" and len(factors) < 8:
            *scales, last = sorted(operands)
            if scales and scales[-1] >= formula.arity:
                break
            pending.append((last, sign, (*factors, *scales)))
        else:
            break
    return None


def _patience(formula: Formula) -> int:
    """Parts that are used many times over could make the expansion exponential."""
    return 4 * (formula.arity + len(formula.steps))
