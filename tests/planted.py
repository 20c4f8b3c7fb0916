"""Random models of many kinds of constraint, each of which a planted solution satisfies."""

import random

from arcwise import (
    AllDifferent,
    Circuit,
    Cumulative,
    Element,
    Inverse,
    Maximum,
    Minimum,
    NoOverlap,
    NoOverlapBoxes,
    Problem,
    Table,
)
from arcwise.plugin import as_constraint


def planted(seed, size, constraints, wide=False):
    """The problem, and the planted value of each variable."""
    rng, problem = random.Random(seed), Problem()
    shapes = [range(2), range(2), range(4), range(4), range(4), range(-1, 5), [0, 2, 3, 7], [1, 4]]
    xs = [problem.variable(f"x{i}", rng.choice(shapes)) for i in range(size)]
    values = {x: rng.choice(list(x.domain)) for x in xs}
    for i in range(3 * wide):
        xs.append(problem.variable(f"w{i}", range(-3000, 3000)))
        values[xs[-1]] = rng.randrange(5)
        problem.add(abs(xs[-1] - xs[i] - values[xs[-1]] + values[xs[i]]).among([0, i + 2]))
    for _ in range(constraints):
        make = rng.choice(KINDS)
        for _ in range(60):
            constraint = as_constraint(make(rng, *rng.sample(xs, 6)))
            if constraint.satisfied_by(values):
                problem.add(constraint)
                break
    return problem, values


def _rows(rng, scope):
    return [[rng.randrange(4) for _ in scope] for _ in range(4 ** len(scope) * 3 // 2)]


KINDS = [
    lambda r, a, b, c, d, e, f: 2 * a - 3 * b + c - d + e <= r.randint(-2, 5),
    lambda r, a, b, c, d, e, f: a + b - c - d == r.randint(-2, 2),
    lambda r, a, b, c, d, e, f: (a + b + 2 * c == d + e) == (f > 0),
    lambda r, a, b, c, d, e, f: a + b == c + r.randint(-2, 2),
    lambda r, a, b, c, d, e, f: (a + r.randint(1, 2) <= b) | (b + 2 <= a) | (c == d + 1),
    lambda r, a, b, c, d, e, f: (a == 2 * b) == (c < d),
    lambda r, a, b, c, d, e, f: (a != r.randrange(4)) | (b == r.randrange(4)) | (c <= 1),
    lambda r, a, b, c, d, e, f: (a < 1) | (a > 2) | (b > c),
    lambda r, a, b, c, d, e, f: a * b + abs(c - d) >= e,
    lambda r, a, b, c, d, e, f: a != b,
    lambda r, a, b, c, d, e, f: AllDifferent([a, b, c, d]),
    lambda r, a, b, c, d, e, f: Element([a, b, 2, c, d], e) == f,
    lambda r, a, b, c, d, e, f: Maximum([a, b, c]) == d,
    lambda r, a, b, c, d, e, f: Minimum([a, b, c]) == d,
    lambda r, a, b, c, d, e, f: Table([a, b, c], _rows(r, [a, b, c])),
    lambda r, a, b, c, d, e, f: Table([a, b], _rows(r, [a, b])[:6], allowed=False),
    lambda r, a, b, c, d, e, f: NoOverlap([a, b, c], [1, 2, d]),
    lambda r, a, b, c, d, e, f: NoOverlapBoxes([[a, b], [c, d], [e, f]], [[2, 1], [1, 2], [2, 2]]),
    lambda r, a, b, c, d, e, f: Cumulative([a, b, c, d], [2, 3, 1, e], [1, 2, 2, 1], f + 2),
    lambda r, a, b, c, d, e, f: Circuit([a, b, c, d], partial=r.random() < 0.7),
    lambda r, a, b, c, d, e, f: Inverse([a, b], [c, d]),
    lambda r, a, b, c, d, e, f: sum(x == 1 for x in (a, b, c, d, e)) == f,
]
