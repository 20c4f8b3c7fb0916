"""Where to put the nodes of a picture. Neighbours end up about one unit apart."""

from collections.abc import Iterable, Sequence
from math import cos, hypot, sin, sqrt, tau

Point = tuple[float, float]
_MOST_RELAXED = 250
_SWEEPS = 60


def place_forest(widths: Sequence[float], edges: Iterable[tuple[int, int]]) -> list[Point]:
    """Each node's centre and depth. An edge is (parent, child), and parents come first."""
    parents = {child: parent for parent, child in edges}
    below = [0.0] * len(widths)
    for x in reversed(range(len(widths))):
        if x in parents:
            below[parents[x]] += max(below[x], widths[x])
    points: list[Point] = []
    next_left = {-1: 0.0}
    for x, width in enumerate(widths):
        parent, span = parents.get(x, -1), max(below[x], width)
        centre = next_left[parent] + span / 2
        next_left[parent] += span
        next_left[x] = centre - below[x] / 2
        points.append((centre, points[parent][1] + 1 if parent >= 0 else 0))
    return points


def place_graph(count: int, edges: Iterable[tuple[int, int]]) -> list[Point]:
    """Each component is laid out alone, and they are set in rows."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for x, y in edges:
        neighbours[x].append(y)
        neighbours[y].append(x)
    points: dict[int, Point] = {}
    left = top = bottom = 0.0
    for root in range(count):
        if root not in points:
            part = list(_distances(neighbours, root))
            xs, ys = _place_component(part, neighbours)
            if left > 1.5 * sqrt(count):
                left, top = 0, bottom + 1
            dx, dy = left - min(xs), top - min(ys)
            points |= {node: (x + dx, y + dy) for node, x, y in zip(part, xs, ys, strict=True)}
            left, bottom = max(xs) + dx + 1, max(bottom, max(ys) + dy)
    return [points[x] for x in range(count)]


def _distances(neighbours: list[list[int]], root: int) -> dict[int, int]:
    distances, reached = {root: 0}, [root]
    for x in reached:
        for y in neighbours[x]:
            if y not in distances:
                distances[y] = distances[x] + 1
                reached.append(y)
    return distances


def _place_component(
    part: list[int], neighbours: list[list[int]]
) -> tuple[list[float], list[float]]:
    """A circle, relaxed if it is small until distances are like those in the graph.

    The relaxation is stochastic gradient descent on stress (Zheng, Pawar and Goodman, 2018).
    """
    from random import Random

    n, random = len(part), Random(0)
    xs = [0.7 * n / tau * cos(tau * i / n) for i in range(n)]
    ys = [0.7 * n / tau * sin(tau * i / n) for i in range(n)]
    if not 1 < n <= _MOST_RELAXED:
        return xs, ys
    pairs = []
    for i, x in enumerate(part):
        distances = _distances(neighbours, x)
        pairs += [(i, j, distances[part[j]]) for j in range(i)]
    random.shuffle(pairs)
    diameter = max(distance for _, _, distance in pairs)
    unit = max(1, 1.1 * sqrt(n) / diameter)  # a dense graph needs room for its nodes
    for sweep in range(_SWEEPS):
        rate = diameter**2 * (0.01 / diameter**2) ** (sweep / _SWEEPS)
        for i, j, distance in pairs:
            dx, dy = xs[i] - xs[j], ys[i] - ys[j]
            apart = hypot(dx, dy) or 1e-9
            pull = min(rate / distance**2, 1) * (apart - unit * distance)
            if apart < 0.7:  # nodes must not cover each other
                pull = min(pull, apart - 0.7)
            dx, dy = dx * pull / apart / 2, dy * pull / apart / 2
            xs[i], ys[i], xs[j], ys[j] = xs[i] - dx, ys[i] - dy, xs[j] + dx, ys[j] + dy
    return xs, ys
