"""An objective as a weighted sum of variables, through the equations that define it."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from attrs import define

from arcwise import Expression, Linear, TooLargeError, Variable
from arcwise.plugin import Intension, Operation, Term, is_numeric, split
from arcwise_plugins.learning import Learner

if TYPE_CHECKING:
    from arcwise import Network

_PARTIAL = frozenset(["div", "mod", "floordiv", "floormod", "pow"])


@define
class _Part:
    """A term, and if it is linear at the top, its operands with their factors."""

    term: Term
    summands: "list[tuple[int, _Part]] | None" = None


def objective_sum(learner: Learner) -> tuple[dict[int, int], int]:
    """Weights by variable, and a constant, for the objective times the learner's sign."""
    network, objective = learner.network, learner.network.problem.objective
    assert objective is not None
    try:
        weights, constant = _numbered(network, *_summands(objective.term, learner.sign))
        constant += _expand(network, weights)
    except TooLargeError:
        return {}, 0
    return {x: weight for x, weight in weights.items() if weight}, constant


def _expand(network: "Network", weights: Counter[int]) -> int:
    """Replace each total by the sum that it equals. Returns what that adds to the constant."""
    equations: dict[int, list[Any]] = {}
    for constraint in network.problem.constraints:
        if _is_equation(constraint):
            for variable in constraint.scope:
                equations.setdefault(network.number(variable), []).append(constraint)
    network.stats.spend(100 * len(network.problem.constraints))
    constant, pending, replaced = 0, list(weights), set[int]()
    while pending:
        x = pending.pop()
        for terms, offset in _definitions(network, x, equations.pop(x, [])):
            if replaced.isdisjoint(terms):
                weight = weights.pop(x, 0)
                weights.update({y: weight * a for y, a in terms.items()})
                constant += weight * offset
                pending += terms
                replaced.add(x)
                break
    return constant


def _is_equation(constraint: Any) -> bool:
    if type(constraint) is Linear:
        return constraint.relation == "==" and constraint.truth is None
    if type(constraint) is not Intension or not constraint.formula.steps:
        return False
    name, operands = constraint.formula.steps[-1]
    return name == "eq" and len(operands) == 2


def _definitions(network: "Network", x: int, equations: list[Any]) -> Iterator[tuple[Any, int]]:
    """The sums that equal x, and in which no term ranges more widely than x did."""
    variable = network.variable(x)
    if variable.domain.size <= 2:
        return
    for equation in equations:
        if type(equation) is Linear:
            pairs = list(zip(equation.coefficients, equation.items, strict=True))
            offset = -equation.constant
        elif is_numeric(expression := equation.expression):
            pairs, offset = _summands(Operation("sub", expression.operands), 1)
        else:
            continue
        own = sum(a for a, term in pairs if term is variable)
        others = [(-own * a, term) for a, term in pairs if term is not variable]
        widest = max((t.domain.size for _, t in others if isinstance(t, Variable)), default=0)
        if abs(own) == 1 and widest <= variable.domain.size:
            yield _numbered(network, others, -own * offset)


def _summands(term: Term, factor: int) -> tuple[list[tuple[int, Term]], int]:
    """The parts of a term that are not sums, with their factors, and its constant."""
    formula, arguments = split(term)
    if any(name in _PARTIAL for name, _ in formula.steps):  # a part may have no value
        return [(factor, term)], 0
    pending = [(factor, formula.fold(list(map(_Part, arguments)), _combine))]
    found: list[tuple[int, Term]] = []
    constant = 0
    for _ in range(4 * (len(formula.steps) + len(arguments))):  # shared parts could multiply
        factor, part = pending.pop()
        if part.summands is not None:
            pending += [(factor * a, inner) for a, inner in reversed(part.summands)]
        elif isinstance(part.term, Expression):
            found.append((factor, part.term))
        else:
            constant += factor * int(part.term)
        if not pending:
            break
    return found + [(a, part.term) for a, part in pending], constant


def _combine(name: str, parts: list[_Part]) -> _Part:
    term = Operation(name, [part.term for part in parts])
    if name in ("add", "sub", "neg"):
        signs = [1] * len(parts) if name == "add" else [1, -1][-len(parts) :]
        return _Part(term, list(zip(signs, parts, strict=True)))
    for scale, other in (parts, parts[::-1]) if name == "mul" and len(parts) == 2 else ():
        if not isinstance(scale.term, Expression):
            return _Part(term, [(int(scale.term), other)])
    return _Part(term)


def _numbered(
    network: "Network", pairs: list[tuple[int, Term]], constant: int
) -> tuple[Counter[int], int]:
    weights: Counter[int] = Counter()
    for a, term in pairs:
        weights[network.operand(term)] += a
    return weights, constant
