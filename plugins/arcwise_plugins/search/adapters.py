"""What the runner does for a strategy that cannot optimise, or cannot project.

To optimise, it is started again with each new bound. To enumerate over some of the variables,
once its solutions mostly repeat the space is split around the last one (Lawler, 1972): each
shown variable in turn loses its value, while those before it keep theirs.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from typing import Any

from arcwise.plugin import DIFFERENT, EQUAL, Literal

_SPARE_REPEATS = 16

Search = Callable[[Any], Iterable[Sequence[int]]]


def adapted_solutions(strategy: Any, network: Any) -> Iterable[Sequence[int]]:
    search: Search = strategy.solutions
    if network.problem.objective:
        return (
            search(network) if getattr(strategy, "optimises", False) else improving(network, search)
        )
    hides_choices = not all(network.problem.auxiliaries.values())
    if hides_choices and getattr(strategy, "complete", False):
        return projected(network, search)
    return search(network)


def improving(network: Any, search: Search) -> Iterator[Sequence[int]]:
    """Branch and bound. The runner sets `network.best` when a solution improves on it."""
    objective = network.problem.objective
    while True:
        best = network.best
        with network.scope():
            network.add(objective.defined() if best is None else objective.better_than(best))
            if network.failed:
                return
            with closing(candidate for candidate in search(network)) as found:
                for candidate in found:
                    yield candidate
                    if network.best != best:
                        break
                else:
                    return


def projected(network: Any, search: Search) -> Iterator[Sequence[int]]:
    """Solutions that show every assignment of the shown variables, with few repeats of each."""
    hidden = network.problem.auxiliaries
    shown = [x for x in range(network.variable_count) if network.variable(x) not in hidden]
    pending: list[Iterator[list[Literal]]] = [iter([[]])]
    while pending:
        if (part := next(pending[-1], None)) is None:
            pending.pop()
            continue
        with network.scope() if part else nullcontext():
            if all(network.apply(*literal) for literal in part):
                repeated = yield from _until_repeating(network, search, shown, part)
                pending.append(_parts_around(repeated, part))


def _until_repeating(
    network: Any, search: Search, shown: list[int], part: list[Literal]
) -> Generator[Sequence[int], None, list[tuple[int, int]]]:
    """Returns the open values of the solution that it stopped at; none if the search is over."""
    open_variables = [x for x in shown if network.size(x) > 1]
    seen: set[int] = set()
    with closing(candidate for candidate in search(network)) as found:
        for number, candidate in enumerate(found):
            yield candidate
            seen.add(hash(values := tuple([candidate[x] for x in open_variables])))
            if open_variables and number < 3 * len(seen) + _SPARE_REPEATS:
                continue
            # A strategy that ignores the network's domains gains nothing from a split.
            if all((candidate[x] == value) == (op == EQUAL) for x, op, value in part):
                return list(zip(open_variables, values, strict=True))
    return []


def _parts_around(solution: list[tuple[int, int]], part: list[Literal]) -> Iterator[list[Literal]]:
    for x, value in solution:
        yield [*part, Literal(x, DIFFERENT, value)]
        part = [*part, Literal(x, EQUAL, value)]
