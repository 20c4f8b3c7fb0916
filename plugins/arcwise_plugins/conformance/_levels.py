"""The levels of consistency, written from their definitions and with no thought of speed.

A rule yields the values and pairs that its level does not allow to stay. A state is at that
level when the rule yields nothing, and `closure` is the largest state within it that is.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from math import prod
from typing import Any

from arcwise import Constraint, Problem
from arcwise_plugins.conformance._state import Item, State
from arcwise_plugins.conformance._trial import Trial, consistent_tuples

Rule = Callable[[State], Iterator[Item]]
Tuples = dict[tuple[int, ...], set[tuple[Any, ...]]]
"""For each set of variables, in increasing order, its consistent assignments."""

NETWORK_LEVELS = (
    *("node", "arc", "directional-arc", "rpc", "maxrpc", "sac", "path", "directional-path"),
    *("i-consistency", "adaptive"),
)
CONSTRAINT_LEVELS = ("domain", "bounds", "value", "check")
_MOST_BOX_TUPLES = 20_000


def closure(rule: Rule, state: State) -> State | None:
    """None if a domain becomes empty."""
    state = state.copy()
    while all(state.domains):
        if not (doomed := list(rule(state))):
            return state
        for item in doomed:
            state.remove(item)
    return None


def rule_for(level: str, trial: Trial, order: Sequence[int]) -> Rule:
    constraints = trial.problem.constraints
    rules: dict[str, Rule] = {
        "node": partial(_node, constraints),
        "arc": _arc,
        "directional-arc": partial(_directional_arc, order),
        "rpc": _restricted_path,
        "maxrpc": _max_restricted_path,
        "sac": _singleton_arc,
        "path": _path,
        "directional-path": partial(_directional_path, order),
        "domain": partial(_domain, trial),
        "bounds": partial(_bounds, constraints),
        "value": partial(_value, trial),
        "check": lambda state: iter(()),
    }
    return rules[level]


def _node(constraints: Sequence[Constraint], state: State) -> Iterator[Item]:
    for x, variable in enumerate(state.variables):
        unary = [c for c in constraints if len(c.scope) == 1 and c.scope[0] is variable]
        for a in state.domains[x]:
            if not all(constraint.satisfied_by({variable: a}) for constraint in unary):
                yield ((x, a),)


def _supports(state: State, x: int, a: Any, y: int) -> list[Any]:
    return [b for b in state.domains[y] if state.allows(x, a, y, b)]


def _extends(state: State, x: int, a: Any, y: int, b: Any, thirds: Sequence[int]) -> bool:
    return all(
        any(state.allows(x, a, z, c) and state.allows(y, b, z, c) for c in state.domains[z])
        for z in thirds
    )


def _arcs(state: State) -> Iterator[tuple[int, int, list[int]]]:
    """Each arc, with the common neighbours of its ends."""
    arcs = {*state.edges, *((y, x) for x, y in state.edges)}
    for x, y in sorted(arcs):
        yield x, y, [z for z in range(len(state.domains)) if (x, z) in arcs and (y, z) in arcs]


def _unsupported(state: State, x: int, y: int) -> Iterator[Item]:
    for a in state.domains[x]:
        if not any(state.allows(x, a, y, b) for b in state.domains[y]):
            yield ((x, a),)


def _arc(state: State) -> Iterator[Item]:
    for x, y in state.edges:
        yield from _unsupported(state, x, y)
        yield from _unsupported(state, y, x)


def _directional_arc(order: Sequence[int], state: State) -> Iterator[Item]:
    for earlier, later in combinations(order, 2):
        yield from _unsupported(state, earlier, later)


def _restricted_path(state: State) -> Iterator[Item]:
    for x, y, thirds in _arcs(state):
        for a in state.domains[x]:
            supports = _supports(state, x, a, y)
            if len(supports) < 2 and not any(_extends(state, x, a, y, b, thirds) for b in supports):
                yield ((x, a),)


def _max_restricted_path(state: State) -> Iterator[Item]:
    for x, y, thirds in _arcs(state):
        for a in state.domains[x]:
            if not any(_extends(state, x, a, y, b, thirds) for b in _supports(state, x, a, y)):
                yield ((x, a),)


def _singleton_arc(state: State) -> Iterator[Item]:
    for x, domain in enumerate(state.domains):
        for a in domain:
            assigned = [[a] if y == x else other for y, other in enumerate(state.domains)]
            if closure(_arc, State(state.variables, assigned, state.edges)) is None:
                yield ((x, a),)


def _stranded_pairs(state: State, x: int, y: int, thirds: Sequence[int]) -> Iterator[Item]:
    x, y = sorted((x, y))
    for a, b in product(state.domains[x], state.domains[y]):
        if state.allows(x, a, y, b) and not _extends(state, x, a, y, b, thirds):
            yield (x, a), (y, b)


def _path(state: State) -> Iterator[Item]:
    yield from _arc(state)
    everything = range(len(state.domains))
    for x, y in combinations(everything, 2):
        yield from _stranded_pairs(state, x, y, [z for z in everything if z not in (x, y)])


def _directional_path(order: Sequence[int], state: State) -> Iterator[Item]:
    yield from _directional_arc(order, state)
    for i, j in combinations(range(len(order)), 2):
        yield from _stranded_pairs(state, order[i], order[j], order[j + 1 :])


def _domain(trial: Trial, state: State) -> Iterator[Item]:
    """Every value is part of a solution within the domains."""
    open_solutions = list(filter(state.contains, trial.solutions))
    for x, domain in enumerate(state.domains):
        supported = {solution[x] for solution in open_solutions}
        yield from (((x, a),) for a in domain if a not in supported)


def _value(trial: Trial, state: State) -> Iterator[Item]:
    """Forward checking: the same, but only once at most one variable is left."""
    if sum(len(domain) > 1 for domain in state.domains) <= 1:
        yield from _domain(trial, state)


def _bounds(constraints: Sequence[Constraint], state: State) -> Iterator[Item]:
    """Each bound is part of a solution in integers between the bounds, holes or not."""
    box: list[Sequence[int]] = [range(min(domain), max(domain) + 1) for domain in state.domains]
    if prod(map(len, box)) > _MOST_BOX_TUPLES:
        raise OverflowError("too many tuples lie between the bounds")
    supported: set[tuple[int, int]] = set()
    for x, values in enumerate(box):
        for bound in sorted({values[0], values[-1]}):
            for row in () if (x, bound) in supported else product(*box[:x], [bound], *box[x + 1 :]):
                assignment = dict(zip(state.variables, row, strict=True))
                if all(constraint.satisfied_by(assignment) for constraint in constraints):
                    supported.update(enumerate(row))
                    break
            if (x, bound) not in supported:
                yield ((x, bound),)


def tuples_of(problem: Problem, most_variables: int) -> Tuples:
    variables = problem.variables
    return {
        chosen: set(consistent_tuples([variables[x] for x in chosen], problem.constraints))
        for size in range(most_variables + 1)
        for chosen in combinations(range(len(variables)), size)
    }


def _dropped(row: tuple[Any, ...], place: int) -> tuple[Any, ...]:
    return row[:place] + row[place + 1 :]


def stranded_tuples(tuples: Tuples, sizes: Sequence[int]) -> Iterator[tuple[Item, int]]:
    """i-consistency, for each i in `sizes`: the tuples that miss some variable, and which."""
    for chosen, rows in tuples.items():
        for place in range(len(chosen)) if len(chosen) in sizes else ():
            rest = _dropped(chosen, place)
            for row in sorted(tuples[rest] - {_dropped(row, place) for row in rows}, key=repr):
                yield tuple(zip(rest, row, strict=True)), chosen[place]


def close_tuples(tuples: Tuples, sizes: Sequence[int]) -> None:
    while stranded := list(stranded_tuples(tuples, sizes)):
        for item, _ in stranded:
            tuples[tuple(x for x, _ in item)].discard(tuple(value for _, value in item))
        for chosen, rows in tuples.items():  # the smaller sets come first
            for place in range(len(chosen)):
                smaller = tuples[_dropped(chosen, place)]
                rows -= {row for row in rows if _dropped(row, place) not in smaller}


def dead_end(problem: Problem, order: Sequence[int]) -> tuple[Item, int] | None:
    """Where backtracking along the order would have to go back, if anywhere."""
    variables = [problem.variables[x] for x in order]
    reached: list[tuple[Any, ...]] = [()]
    for depth, x in enumerate(order):
        longer = list(consistent_tuples(variables[: depth + 1], problem.constraints))
        extended = {row[:-1] for row in longer}
        for row in reached:
            if row not in extended:
                return tuple(zip(order, row, strict=False)), x
        reached = longer
    return None
