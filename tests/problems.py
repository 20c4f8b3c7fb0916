"""Small problems and brute force, for tests of any part."""

import random
from itertools import combinations, product
from pathlib import Path

from hypothesis import strategies as st

from arcwise import AllDifferent, Problem, Table

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def brute_force(problem):
    """Every solution, as a tuple of values in the order of the variables."""
    variables, found = problem.variables, []
    for values in product(*(variable.domain for variable in variables)):
        assignment = dict(zip(variables, values, strict=True))
        if all(constraint.satisfied_by(assignment) for constraint in problem.constraints):
            found.append(values)
    return found


def as_tuples(solutions):
    return sorted(tuple(solution.values()) for solution in solutions)


def queens(n):
    problem = Problem()
    q = [problem.variable(f"q{i}", range(n)) for i in range(n)]
    for i, j in combinations(range(n), 2):
        problem.add((q[i] != q[j]) & (abs(q[i] - q[j]) != j - i))
    return problem


def pigeons(n, holes=None):
    problem = Problem()
    for x, y in combinations(problem.array("p", n, range(holes or n - 1)), 2):
        problem.add(x != y)
    return problem


def model_b(n, d, density, tightness, seed):
    rng, problem = random.Random(seed), Problem()
    x = problem.array("x", n, range(d))
    edges, pairs = list(combinations(x, 2)), list(product(range(d), repeat=2))
    for edge in rng.sample(edges, round(density * len(edges))):
        problem.add(Table(edge, rng.sample(pairs, round(tightness * d * d)), allowed=False))
    return problem


def random_problem(seed, *, large=False, binary=False):
    """Holes, negative values, several constraints on a pair; if `large`, over 64 values."""
    rng, problem = random.Random(seed), Problem()
    sizes = [rng.randint(1, 4) for _ in range(rng.randint(2, 3 if large else 5))]
    if large:
        sizes[rng.randrange(len(sizes))] = rng.choice([64, 65, 70, 130])
        sizes.insert(rng.randrange(len(sizes)), rng.choice([3, 66]) if len(sizes) < 3 else 2)
    xs = [
        problem.variable(f"x{i}", rng.sample(range(-2, size + rng.choice([-2, 0, 3])), size))
        for i, size in enumerate(sizes)
    ]
    for _ in range(rng.randint(0, 2 * len(xs))):
        x, y = rng.sample(xs, 2)
        z, k = rng.choice(xs), rng.randint(-1, 3)
        kind = rng.randrange(4 if binary else 8)
        if kind < 2:
            chance = rng.choice([0.03, 0.3, 0.6])
            rows = [row for row in product(x.domain, y.domain) if rng.random() < chance]
            problem.add(Table([x, y], rows, allowed=rng.random() < chance + 0.3))
        elif kind < 4:
            problem.add(rng.choice([x != y, x + k <= y, abs(x - y) != k, (x + y) % 3 != k]))
        elif kind == 4:
            problem.add(x != k)
        elif kind == 5:
            problem.add(AllDifferent([x, y + rng.randint(0, 1), z]))
        elif kind == 6:
            problem.add(rng.choice([x + y != z, x * y >= z, x // y <= z]))
        else:
            problem.add(lambda a, b, c, k=k: (a + 2 * b + c) % 4 != k, [x, y, z])
    return problem


def problems(**shape):
    """A Hypothesis strategy, with domains both below and above 64 values."""
    large = st.sampled_from([False, False, False, True])
    return st.builds(
        lambda s, big: random_problem(s, large=big, **shape), st.integers(0, 2**32), large
    )
