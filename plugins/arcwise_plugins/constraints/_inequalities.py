"""Tests a few linear inequalities for a contradiction, without regard to the widths of domains."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, permutations, product
from typing import Any

Inequality = tuple[Sequence[tuple[int, int]], int]
"""The sum over (variable, coefficient) is at most the constant."""

_MOST_TERMS = 16
_MOST_COMBINATIONS = 200


def contradict(network: Any, inequalities: Iterable[Inequality], moving: Collection[int]) -> bool:
    """Only those with two `moving` variables can take part in a cycle."""
    linking = [row for row in inequalities if sum(x in moving for x, _ in row[0]) > 1]
    gaps: dict[tuple[int, int], int] = {}
    for terms, constant in linking:
        for pair, gap in _differences(network, terms, constant, moving):
            gaps[pair] = min(gap, gaps.get(pair, gap))
    short = [row for row in linking if len(row[0]) <= _MOST_TERMS]
    return _has_negative_cycle(network, gaps) or _eliminate(network, short, moving)


def _differences(
    network: Any, terms: Sequence[tuple[int, int]], constant: int, moving: Collection[int]
) -> Iterator[tuple[tuple[int, int], int]]:
    """For pairs (x, y): the most that x - y can be."""
    least = {x: a * (network.min(x) if a > 0 else network.max(x)) for x, a in terms}
    slack = constant - sum(least.values())
    for (x, a), (y, b) in permutations([t for t in terms if t[0] in moving][:_MOST_TERMS], 2):
        if a == -b > 0:
            yield (x, y), (slack + least[x] + least[y]) // a


def _has_negative_cycle(network: Any, gaps: dict[tuple[int, int], int]) -> bool:
    """Bellman and Ford's: without one, the distances settle in as many rounds as variables."""
    distance = {x: 0 for pair in gaps for x in pair}
    for _ in range(len(distance) + 1):
        network.stats.poll()
        settled = True
        for (x, y), gap in gaps.items():
            if distance[y] + gap < distance[x]:
                distance[x], settled = distance[y] + gap, False
        if settled:
            return False
    return True


def _eliminate(network: Any, inequalities: Iterable[Inequality], moving: Collection[int]) -> bool:
    """Fourier and Motzkin's elimination, widest variable first, for a bounded number of steps."""
    rows = [(dict(terms), constant) for terms, constant in inequalities]
    variables = {x for terms, _ in rows for x in terms}
    budget = _MOST_COMBINATIONS
    for x in sorted(variables, key=lambda x: (x not in moving, -network.size(x), x))[:_MOST_TERMS]:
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
