"""An objective as a sum of small terms."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from arcwise import Expression, Problem, Variable
from arcwise.plugin import Operation, evaluate, split, variables_of


class Cost(NamedTuple):
    weight: int
    term: Expression
    scope: tuple[Variable, ...]


def costs_of(problem: Problem) -> list[Cost]:
    """Weighted terms whose sum, least where the objective is best, differs from it by a constant.

    An objective that is no sum is one term.
    """
    if problem.objective is None:
        return []
    formula, arguments = split(problem.objective.term)
    registers = list(arguments)
    for name, operands in formula.steps:
        registers.append(Operation(name, [registers[i] for i in operands]))
    weights = {len(registers) - 1: 1 if problem.objective.minimize else -1}
    costs = []
    for register in reversed(range(len(registers))):
        term = registers[register]
        if register not in weights or not isinstance(term, Expression):
            continue
        factors = _factors(term) if register >= formula.arity else None
        if factors is None:
            costs.append(Cost(weights[register], term, variables_of([term])))
            continue
        for i, factor in zip(formula.steps[register - formula.arity][1], factors, strict=True):
            weights[i] = weights.get(i, 0) + factor * weights[register]
    return costs[::-1]


def total_cost(costs: Iterable[Cost], values: Mapping[Variable, Any]) -> int | None:
    """None where a term is undefined, which rules the assignment out."""
    total = 0
    for weight, term, _ in costs:
        value = values[term] if isinstance(term, Variable) else evaluate(term, values)
        if value is None:
            return None
        total += weight * int(value)
    return total


def _factors(operation: Any) -> list[int] | None:
    """What each operand is multiplied by, if the operation is linear."""
    name, operands = operation.operator, operation.operands
    if name == "mul" and len(operands) == 2:
        left, right = operands
        return [0, left] if type(left) is int else [right, 0] if type(right) is int else None
    return {"add": [1] * len(operands), "sub": [1, -1], "neg": [-1]}.get(name)
