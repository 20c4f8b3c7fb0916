"""An objective as a sum of local terms."""

from collections.abc import Iterable, Mapping
from math import prod
from typing import Any, NamedTuple, TypeAlias

from arcwise import Constraint, Expression, Linear, Variable
from arcwise.plugin import Intension, Operation, Term, evaluate, is_numeric, split, variables_of

Sum: TypeAlias = list[tuple[int, Term]]
"""Weighted terms, constants included."""


class Equation(NamedTuple):
    """`weight * variable + rest == 0`, as `constraint` says."""

    constraint: Constraint
    variable: Variable
    weight: int
    rest: Sum


def terms_of(weighted: Iterable[tuple[int, Term]]) -> Sum:
    """The same sum with its inner sums opened. A term of weight 0 stays: it may be undefined."""
    return [(weight * factor, part) for weight, term in weighted for factor, part in _opened(term)]


def total(terms: Sum, values: Mapping[Variable, Any]) -> int | None:
    parts = [(weight, evaluate(term, values)) for weight, term in terms]
    if any(value is None for _, value in parts):
        return None
    return sum(weight * int(value) for weight, value in parts)


def defining_equation(variable: Variable, constraints: Iterable[Constraint]) -> Equation | None:
    """The linear equation that is the variable's only tie to others, if there is one."""
    ties = [c for c in constraints if len(c.scope) > 1 and any(x is variable for x in c.scope)]
    if len(ties) != 1 or variable.domain.labels or (terms := _zero_sum(ties[0])) is None:
        return None
    weight = sum(weight for weight, term in terms if term is variable)
    rest = [(weight, term) for weight, term in terms if term is not variable]
    if not weight or any(x is variable for x in variables_of(term for _, term in rest)):
        return None
    return Equation(ties[0], variable, weight, rest)


def _zero_sum(constraint: Any) -> Sum | None:
    sides: Sum
    if type(constraint) is Linear and constraint.relation == "==" and constraint.truth is None:
        sides = list(zip(constraint.coefficients, constraint.items, strict=True))
        sides.append((-1, constraint.constant))
    elif isinstance(constraint, Intension) and isinstance(top := constraint.expression, Operation):
        if top.operator != "eq" or len(top.operands) != 2:
            return None
        sides = list(zip((1, -1), top.operands, strict=True))
    else:
        return None
    return terms_of(sides) if all(is_numeric(term) for _, term in sides) else None


def _opened(whole: Term) -> Sum:
    """Goes down the formula's registers, since a long sum is too deep to recurse into."""
    formula, arguments = split(whole)
    registers = list(arguments)
    for name, operands in formula.steps:
        registers.append(Operation(name, [registers[i] for i in operands]))
    weights, terms = {len(registers) - 1: 1}, []
    for register in reversed(range(len(registers))):
        if register not in weights:
            continue
        weight, term = weights[register], registers[register]
        if register < formula.arity or (factors := _factors(term)) is None:
            terms.append((weight, term))
            continue
        for i, factor in zip(formula.steps[register - formula.arity][1], factors, strict=True):
            if factor is not None:
                weights[i] = weights.get(i, 0) + weight * factor
    return terms[::-1]


def _factors(operation: Operation) -> list[int | None] | None:
    """If the operation is linear, what multiplies each operand; None for a factor itself."""
    name, operands = operation.operator, operation.operands
    if name == "mul" and sum(isinstance(each, Expression) for each in operands) == 1:
        factor = prod(int(each) for each in operands if not isinstance(each, Expression))
        return [factor if isinstance(each, Expression) else None for each in operands]
    signs: dict[str, list[int | None]] = {"add": [1] * len(operands), "sub": [1, -1], "neg": [-1]}
    return signs.get(name)
