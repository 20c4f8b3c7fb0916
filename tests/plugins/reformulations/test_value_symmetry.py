import random
from itertools import combinations
from math import factorial

import pytest

from arcwise import (
    AllDifferent,
    AllEqual,
    Count,
    Maximum,
    NValues,
    Problem,
    Table,
    Within,
    count,
    propagate,
    solutions,
    solve,
)
from arcwise.plugin import Context, Operation, evaluate
from problems import as_tuples, brute_force, pigeons, queens

PIPELINES = ["value-symmetry, mac", "value-symmetry(precedence=false), mac"]


def applies(problem):
    context = Context()
    return context.create("reformulation", "value-symmetry").applies(problem, context)


def colouring(rng, colours=None):
    """Mostly blind to the names of values, with now and then something that is not."""
    problem, colours = Problem(), colours or list(range(rng.randint(2, 4)))
    xs = [
        problem.variable(i, colours if rng.random() < 0.9 else rng.sample(colours, 2))
        for i in range(rng.randint(3, 5))
    ]
    for _ in range(rng.randint(1, 6)):
        (x, y, z), c = rng.sample(xs, 3), rng.choice(colours)
        blind = [x != y] * 6 + [
            x == y,
            (x == y) | (y != z),
            AllDifferent([x, y, z]),
            AllEqual([x, y]),
            NValues([x, y, z]) == 2,
            Count([x, y], z) <= 1,
            Table([x, y], [(v, v) for v in colours], allowed=False),
        ]
        partial = [
            x != c,
            x < y,
            x <= c,
            Within(x, colours[1:]),
            AllDifferent([x, y, z], excepting=[c]),
            NValues([x, y], excepting=[c]) == 1,
            Count([x, y], c) == 1,
            Table([x, y], [(c, colours[0])], allowed=False),
        ]
        if c == 1:
            partial += [x != y + 1, NValues([x, y]) == z, x == (y == z), AllDifferent([x, y + 1])]
        problem.add(rng.choice(blind if rng.random() < 0.8 else partial))
    return problem, xs


@pytest.mark.parametrize("seed", range(200))
def test_every_solution_is_listed_and_counted(seed):
    problem, _ = colouring(random.Random(seed), list("rgb") if seed % 5 == 0 else None)
    expected = sorted(brute_force(problem))
    for pipeline in PIPELINES:
        assert as_tuples(solutions(problem, pipeline)) == expected
        assert count(problem, pipeline) == len(expected)


@pytest.mark.parametrize("seed", range(250))
def test_the_optimum_stays(seed):
    rng = random.Random(seed)
    problem, xs = colouring(rng)
    some = xs if rng.random() < 0.7 else xs[1:]
    maxima = [Maximum(some), Maximum(some) + 1, -Maximum(some), Operation("max", some)]
    term = rng.choice([*maxima, NValues(some), sum(some), xs[0], None, None, None])
    if term is None:
        term = problem.variable("k", rng.choice([range(5), range(5), range(2, 5), [0, 3]]))
        for constraint in rng.choice([[term == Maximum(some)], [x <= term for x in some]]):
            problem.add(constraint)
        if rng.random() < 0.3:
            problem.add(term > 2)
    sense = rng.choice([min, min, max])
    (problem.minimize if sense is min else problem.maximize)(term)
    rows = [dict(zip(problem.variables, row, strict=True)) for row in brute_force(problem)]
    for pipeline in PIPELINES:
        result = solve(problem, pipeline)
        assert result.complete
        assert result.objective == sense((evaluate(term, row) for row in rows), default=None)


@pytest.mark.parametrize("seed", range(40))
def test_the_number_of_values_is_minimised(seed):
    problem, xs = colouring(random.Random(seed), [0, 2, 3, 7])
    problem.minimize(NValues(xs))
    fewest = min((len(set(row)) for row in brute_force(problem)), default=None)
    for pipeline in [*PIPELINES, "bt(node-limit=12), value-symmetry, mac"]:
        result = solve(problem, pipeline)
        assert (result.complete, result.objective) == (True, fewest)


@pytest.mark.parametrize("determined", [False, True])
def test_auxiliaries_are_not_counted(determined):
    problem = Problem()
    x, y = problem.array("x", 2, range(4))
    hidden = problem.auxiliary(range(4), determined=determined)
    problem.add(x != hidden)
    problem.add(y == hidden if determined else y != hidden)
    expected = 12 if determined else 16
    assert count(problem, PIPELINES[0]) == len(list(solutions(problem, PIPELINES[0]))) == expected


def test_renamings_are_not_searched():
    assert count(pigeons(30, 30), PIPELINES[0]) == factorial(30)
    result = solve(pigeons(30), PIPELINES[0])
    assert (result.status, result.stats["nodes"]) == ("unsatisfiable", 0)
    assert next(solutions(pigeons(30, 30), PIPELINES[0]))


@pytest.mark.parametrize("form", ["maximum", "n-values", "defined", "bounded"])
def test_it_applies_to_a_fewest_colours_objective(form):
    problem = Problem()
    xs, k = problem.array("x", 12, range(14)), problem.variable("k", range(14))
    for x, y in combinations(xs, 2):
        problem.add(x != y)
    added = {"defined": [k == Maximum(xs)], "bounded": [x <= k for x in xs]}
    for constraint in added.get(form, []):
        problem.add(constraint)
    problem.minimize({"maximum": Maximum(xs), "n-values": NValues(xs) - 1}.get(form, k))
    result = solve(problem, PIPELINES[0], node_limit=100)
    assert (result.status, result.objective) == ("optimal", 11)


def test_it_says_whether_it_applies():
    assert applies(pigeons(3))
    assert not applies(queens(5))


def test_filtering_keeps_every_value():
    assert list(propagate(pigeons(3, 3), "value-symmetry, ac3").domains["p[0]"]) == [0, 1, 2]
