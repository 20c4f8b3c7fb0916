"""Reads terms and constraints as weighted sums."""

from typing import Any, NamedTuple

from arcwise import Clause, Constraint, Expression, Linear, Variable
from arcwise.plugin import Intension, Operation, Term

_RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}


class Sum(NamedTuple):
    coefficients: dict[Any, int]
    """By part: a variable, or any other term that is not itself a sum."""
    constant: int

    @property
    def is_linear(self) -> bool:
        """Whether each part is an integer variable and no partial sum can leave 64 bits."""
        reach = abs(self.constant)
        for part, coefficient in self.coefficients.items():
            if not (isinstance(part, Variable) and part.domain.numeric):
                return False
            low, high = part.domain.bounds
            reach += abs(coefficient) * max(-low, high, 1)
        return reach < 2**63 - 1


def as_sum(*weighted: tuple[Term, int]) -> Sum:
    """The sum of each term times its factor, multiplied out."""
    coefficients: dict[Any, int] = {}
    constant, waiting, opened = 0, list(reversed(weighted)), set()
    while waiting:
        term, factor = waiting.pop()
        if isinstance(term, int):
            constant += factor * term
        elif id(term) not in opened and (parts := _parts(term, factor)):
            opened.add(id(term))  # once only: terms that share operands may double at each level
            waiting += reversed(parts)
        else:
            coefficients[term] = coefficients.get(term, 0) + factor
    return Sum(coefficients, constant)


def _parts(term: Term, factor: int) -> list[tuple[Term, int]]:
    if not isinstance(term, Operation):
        return []
    match term.operator, term.operands:
        case "add", operands:
            return [(operand, factor) for operand in operands]
        case "sub", (left, right):
            return [(left, factor), (right, -factor)]
        case "neg", (operand,):
            return [(operand, -factor)]
        case "mul", (int(scale), operand) | (operand, int(scale)):
            return [(operand, factor * scale)]
    return []


def as_comparison(constraint: Constraint) -> tuple[Sum, str] | None:
    """The constraint as a linear sum that is "<=", "==" or "!=" zero, if it is one."""
    weighted: list[tuple[Term, int]]
    if isinstance(constraint, Linear) and constraint.truth is None:
        weighted = [*zip(constraint.items, constraint.coefficients, strict=True)]
        weighted.append((constraint.constant, -1))
        relation = constraint.relation
    elif isinstance(constraint, Clause) and all(map(_is_boolean, constraint.terms)):
        weighted = [(term, 1) for term in constraint.positive]
        weighted += [*((term, -1) for term in constraint.negative), (len(constraint.negative), 1)]
        relation = ">"
    elif isinstance(constraint, Intension):
        root = constraint.expression
        if not (isinstance(root, Operation) and root.operator in _RELATIONS):
            return None
        if len(root.operands) != 2:
            return None
        weighted, relation = [*zip(root.operands, (1, -1), strict=True)], _RELATIONS[root.operator]
    else:
        return None
    if relation in (">", ">="):
        weighted = [(term, -factor) for term, factor in weighted]
    if relation in ("<", ">"):
        weighted.append((1, 1))
    total = as_sum(*weighted)
    return (total, relation if relation in ("==", "!=") else "<=") if total.is_linear else None


def _is_boolean(term: Term) -> bool:
    return isinstance(term, Variable) and term.domain.bounds in ((0, 0), (0, 1), (1, 1))


def as_offset(term: Term) -> tuple[Variable | None, Any] | None:
    """`x + c` as (x, c), and a constant c as (None, c); None for any other term."""
    if not isinstance(term, Operation):
        if isinstance(term, Variable):
            return term, 0
        return None if isinstance(term, Expression) else (None, term)
    match term.operator, term.operands:  # the usual forms first: there may be millions
        case "add", (Variable() as variable, int(offset)) | (int(offset), Variable() as variable):
            pass
        case "sub", (Variable() as variable, int(offset)):
            offset = -offset
        case _:
            coefficients, offset = as_sum((term, 1))
            if list(coefficients.values()) != [1]:
                return None
            (variable,) = coefficients
    if not (isinstance(variable, Variable) and variable.domain.numeric):
        return None
    low, high = variable.domain.bounds
    return (variable, offset) if -(2**61) < low + offset <= high + offset < 2**61 else None
