"""Tests a few linear inequalities for a contradiction, without regard to the widths of domains."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, permutations, product
from math import gcd
from typing import Any

Inequality = tuple[Sequence[tuple[int, int]], int]
"""The sum over (variable, coefficient) is at most the constant."""
Cases = Sequence[Sequence[Inequality]]
"""All the inequalities of some case hold."""

_MOST_ROWS_IN_CASES = 2000
_MOST_TERMS = 16
_MOST_COMBINATIONS = 400


def contradict(network: Any, inequalities: Iterable[Inequality], moving: Collection[int]) -> bool:
    """Only those with two `moving` variables can take part in a cycle."""
    linking = [row for row in inequalities if sum(x in moving for x, _ in row[0]) > 1]
    gaps: dict[tuple[int, int], int] = {}
    for terms, constant in linking:
        for pair, gap in _differences(network, terms, constant, moving):
            gaps[pair] = min(gap, gaps.get(pair, gap))
    short = [row for row in linking if len(row[0]) <= _MOST_TERMS]
    return _has_negative_cycle(network, gaps) or _eliminate(network, short, moving)


def narrow_by_cases(
    network: Any, rows: Sequence[Inequality], choices: Sequence[Cases], moving: Collection[int]
) -> bool:
    """Rule out the cases that close a cycle, and impose the bounds that all the others give."""
    if sum(map(len, choices)) * len(rows) > _MOST_ROWS_IN_CASES:  # not even one test for each
        return True
    tests = iter(range(_MOST_ROWS_IN_CASES // (len(rows) + 1)))

    def is_refuted(assumed: Sequence[Inequality], remaining: Sequence[Cases]) -> bool:
        if next(tests, None) is None:
            return False
        if contradict(network, assumed, moving):
            return True
        cases, others = remaining[0] if remaining else (), remaining[1:]
        return bool(cases) and all(is_refuted([*assumed, *case], others) for case in cases)

    for i, cases in enumerate(choices):
        others = [*choices[:i], *choices[i + 1 :]]
        left = [case for case in cases if not is_refuted([*rows, *case], others)]
        if len(left) < len(cases) and not (left and _impose_common_bounds(network, left)):
            return False
    return True


def _impose_common_bounds(network: Any, cases: Cases) -> bool:
    limits = [dict(limit for row in case for limit in _limits(network, *row)) for case in cases]
    for x, sign in limits[0]:
        if all((x, sign) in known for known in limits):
            most = max(known[x, sign] for known in limits)
            low, high = sorted((sign * network.min(x), sign * network.max(x)))
            if most < low:
                return False
            if most < high and not (network.set_max if sign > 0 else network.set_min)(
                x, sign * most
            ):
                return False
    return True


def _limits(
    network: Any, terms: Sequence[tuple[int, int]], constant: int
) -> Iterator[tuple[tuple[int, int], int]]:
    """For pairs (x, sign): the most that sign * x can be."""
    least = {x: a * (network.min(x) if a > 0 else network.max(x)) for x, a in terms}
    slack = constant - sum(least.values())
    for x, a in terms:
        yield (x, 1 if a > 0 else -1), (slack + least[x]) // abs(a)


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
    """Fourier and Motzkin's elimination of the moving variables, for a bounded number of steps."""
    rows = [(dict(terms), constant) for terms, constant in inequalities]
    budget = _MOST_COMBINATIONS
    for _ in range(_MOST_TERMS):
        x = _easiest([terms for terms, _ in rows], moving) if budget else None
        if x is None:
            break
        rising = [row for row in rows if row[0].get(x, 0) > 0] + [({x: 1}, network.max(x))]
        falling = [row for row in rows if row[0].get(x, 0) < 0] + [({x: -1}, -network.min(x))]
        rows = [row for row in rows if not row[0].get(x)]
        for (up, c), (down, d) in islice(product(rising, falling), budget):
            budget -= 1
            p, q = -down[x], up[x]
            terms = {y: a for y in up | down if (a := p * up.get(y, 0) + q * down.get(y, 0))}
            unit = gcd(*terms.values()) or 1  # rounding down, as Pugh does, sees parities too
            terms, constant = {y: a // unit for y, a in terms.items()}, (p * c + q * d) // unit
            ends = [sorted((a * network.min(y), a * network.max(y))) for y, a in terms.items()]
            if sum(low for low, _ in ends) > constant:
                return True
            if sum(high for _, high in ends) > constant and (terms, constant) not in rows:
                rows.append((terms, constant))
    return False


def _easiest(sums: Iterable[dict[int, int]], moving: Collection[int]) -> int | None:
    """The variable that makes the fewest rows, first among those that leave no fractions."""
    columns: dict[int, list[int]] = {}
    for terms in sums:
        for x in terms:
            if x in moving:
                columns.setdefault(x, []).append(terms[x])

    def cost(x: int) -> tuple[bool, int, int]:
        rising = sum(a > 0 for a in columns[x])
        return max(map(abs, columns[x])) > 1, rising * (len(columns[x]) - rising), x

    return min(columns, key=cost, default=None)
