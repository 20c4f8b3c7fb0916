"""The reasons that a learner gets for a propagator's deductions hold in every solution.

That tests `explain` and `local` alike. The reasons are asked for late, as a learner asks.
"""

from collections.abc import Iterator
from typing import Any

from arcwise.plugin import ABOVE, AT_MOST, DIFFERENT, EQUAL, Literal
from arcwise_plugins.conformance._trial import WIDE, Inapplicable, Subject, Trial, Violation
from arcwise_plugins.conformance._walk import Walk

_DIVES = 8
_MOST_DEPTH = 12
_SIGNS = {EQUAL: "==", DIFFERENT: "!=", AT_MOST: "<=", ABOVE: ">"}


def reasons_hold(subject: Subject, trial: Trial) -> None:
    from arcwise_plugins.learning import reasons_so_far  # compiled, and the kit loads without it

    walk = Walk(subject, trial)
    network = walk.network
    with network.scope():
        network.open_journal()
        walk.post()
        if not network.propagate():
            raise Inapplicable("it fails before any decision")
        solutions = [full for found in trial.solutions for full in _extended(network, found)]
        for _ in range(_DIVES):
            depth = _dive(network, walk.random)
            for atom, premises in reasons_so_far(network):
                _check(network, solutions, atom, premises)
            for _ in range(depth):
                network.pop()


def _extended(network: Any, solution: tuple[Any, ...]) -> list[list[int]]:
    """The solution with the values of the network's auxiliaries, which reasons may cite."""
    network.push()
    for x, value in enumerate(solution):
        network.fix(x, network.encode(value))
    found = next(_completions(network), None)
    while network.depth > 1:
        network.pop()
    return [] if found is None else [found]


def _completions(network: Any) -> Iterator[list[int]]:
    if not network.propagate():
        return
    unfixed = _unfixed(network)
    if not unfixed:
        yield [network.min(x) for x in range(network.total_count)]
    elif network.size(unfixed[0]) <= WIDE:
        for value in network.values(unfixed[0]):
            network.decide(unfixed[0], EQUAL, value)
            yield from _completions(network)
            network.pop()


def _unfixed(network: Any) -> list[int]:
    return [x for x in range(network.total_count) if network.size(x) > 1]


def _dive(network: Any, random: Any) -> int:
    """Decide at random until it fails or nothing is open. Returns the number of decisions."""
    depth = 0
    while depth < _MOST_DEPTH and not network.failed and (unfixed := _unfixed(network)):
        x = random.choice(unfixed)
        op, low, high = random.choice(list(_SIGNS)), network.min(x), network.max(x)
        value = random.randint(low, high - 1)
        network.decide(x, op, value if op >= AT_MOST else network.next_value(x, value))
        network.propagate()
        depth += 1
    return depth


def _check(network: Any, solutions: list[list[int]], atom: Any, premises: list[Literal]) -> None:
    for values in solutions:
        if all(_holds(one, values) for one in premises) and not (atom and _holds(atom, values)):
            reason = " and ".join(_show(network, one) for one in premises) or "nothing"
            claim = _show(network, atom) if atom else "a failure"
            shown = range(network.variable_count)
            solution = ", ".join(_show(network, Literal(x, EQUAL, values[x])) for x in shown)
            raise Violation(
                f"its reason is too weak: it gives {reason} for {claim}, "
                f"yet {solution} is a solution"
            )


def _holds(literal: Literal, values: list[int]) -> bool:
    x, op, value = literal
    positive = values[x] <= value if op >= AT_MOST else values[x] == value
    return positive == (op in (EQUAL, AT_MOST))


def _show(network: Any, literal: Literal) -> str:
    return f"{network.variable(literal.x)} {_SIGNS[literal.op]} {literal.value}"
