"""Cuts short the bounds reasoning that would creep round a cycle such as x < y, y < x.

A propagator that keeps running while search stands still reports the differences that it
implies. If the reported ones form a cycle of negative length, there is no solution.
Nor is there if the short sums add up to a contradiction as their variables are eliminated.
"""

from collections.abc import Iterable, Sequence
from itertools import islice, permutations, product
from typing import Any
from weakref import WeakKeyDictionary

Inequality = tuple[Sequence[tuple[int, int]], int]
"""The sum over (variable, coefficient) is at most the constant."""

_MOST_TERMS = 16
_MOST_COMBINATIONS = 200


class _Reports:
    def __init__(self) -> None:
        self.gaps: dict[tuple[int, int], tuple[int, int]] = {}
        """For (x, y): the most that x - y can be, and when that was reported."""
        self.sums: dict[Inequality, int] = {}
        """The short ones, and when each was reported."""
        self.last_search = 0, 0


_reports: "WeakKeyDictionary[Any, _Reports]" = WeakKeyDictionary()


def survives(network: Any, runs: int, since: int, inequalities: Iterable[Inequality]) -> bool:
    """Take a report from a propagator that has run `runs` times since propagation `since`."""
    reports, now = _reports.setdefault(network, _Reports()), network.stats.propagations
    for terms, constant in inequalities:
        if len(terms) <= _MOST_TERMS:
            reports.sums[tuple(terms), constant] = now
        for pair, gap in _differences(network, terms, constant):
            known, when = reports.gaps.get(pair, (gap, -1))
            # Of two that bind one pair, keep the tighter, with the date that vouches for it.
            reports.gaps[pair] = (known, when) if when >= since and known < gap else (gap, now)
    searched_runs, searched_at = reports.last_search
    if searched_at >= since and searched_runs >= runs:
        return True
    reports.last_search = runs, now
    # An older report may come from another branch of the search.
    reports.gaps = {pair: known for pair, known in reports.gaps.items() if known[1] >= since}
    reports.sums = {known: when for known, when in reports.sums.items() if when >= since}
    return not (_has_negative_cycle(network, reports.gaps) or _contradict(network, reports.sums))


def _differences(
    network: Any, terms: Sequence[tuple[int, int]], constant: int
) -> Iterable[tuple[tuple[int, int], int]]:
    least = {x: a * (network.min(x) if a > 0 else network.max(x)) for x, a in terms}
    slack = constant - sum(least.values())
    widest = sorted(terms, key=lambda term: -network.size(term[0]))[:_MOST_TERMS]
    for (x, a), (y, b) in permutations(widest, 2):
        if a == -b > 0:
            yield (x, y), (slack + least[x] + least[y]) // a


def _has_negative_cycle(network: Any, gaps: dict[tuple[int, int], tuple[int, int]]) -> bool:
    """Bellman and Ford's: without one, the distances settle in as many rounds as variables."""
    distance = {x: 0 for pair in gaps for x in pair}
    for _ in range(len(distance) + 1):
        network.stats.poll()
        settled = True
        for (x, y), (gap, _) in gaps.items():
            if distance[y] + gap < distance[x]:
                distance[x], settled = distance[y] + gap, False
        if settled:
            return False
    return True


def _contradict(network: Any, inequalities: Iterable[Inequality]) -> bool:
    """Fourier and Motzkin's elimination, widest variable first, for a bounded number of steps."""
    rows = [(dict(terms), constant) for terms, constant in inequalities]
    variables = sorted({x for terms, _ in rows for x in terms}, key=lambda x: (-network.size(x), x))
    budget = _MOST_COMBINATIONS
    for x in variables[:_MOST_TERMS]:
        rising = [row for row in rows if row[0].get(x, 0) > 0]
        falling = [row for row in rows if row[0].get(x, 0) < 0]
        rows = [row for row in rows if not row[0].get(x)]
        for (up, c), (down, d) in islice(product(rising, falling), budget):
            budget -= 1
            p, q = -down[x], up[x]
            terms = {y: p * up.get(y, 0) + q * down.get(y, 0) for y in up | down}
            least = sum(a * (network.min(y) if a > 0 else network.max(y)) for y, a in terms.items())
            if least > p * c + q * d:
                return True
            rows.append((terms, p * c + q * d))
    return False
