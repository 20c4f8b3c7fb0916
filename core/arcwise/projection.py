"""Enumeration over some of the variables, for a strategy that lists every completion of the rest.

Once its solutions mostly repeat, the space is split around the last one (Lawler, 1972): each
shown variable in turn loses its value, while those before it keep theirs.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

from arcwise.engine.constants import DIFFERENT, EQUAL

_SPARE_REPEATS = 16

Literal = tuple[int, int, int]
Search = Callable[[Any], Iterable[Sequence[int]]]


def projected(network: Any, search: Search) -> Iterator[Sequence[int]]:
    """Solutions that show every assignment of the shown variables, with few repeats of each."""
    hidden = network.problem.auxiliaries
    shown = [x for x in range(network.variable_count) if network.variable(x) not in hidden]
    pending: list[Iterator[list[Literal]]] = [iter([[]])]
    while pending:
        if (part := next(pending[-1], None)) is None:
            pending.pop()
            continue
        with network.scope():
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
        yield [*part, (x, DIFFERENT, value)]
        part = [*part, (x, EQUAL, value)]
