"""Every structural method against brute force."""

import random
from itertools import product

import pytest

from arcwise import (
    ANY,
    AllDifferent,
    Constraint,
    Linear,
    Maximum,
    Problem,
    Table,
    Within,
    count,
    solutions,
    solve,
)
from arcwise.plugin import evaluate
from problems import brute_force, random_problem

ANY_SHAPE = [
    "cycle-cutset",
    "ac3, cycle-cutset",
    "tree-clustering",
    "pc2, tree-clustering(elimination=min-degree, inner=fc)",
    "tree-clustering(inner=auto)",
    "components, mac",
    "ac3, components, tree-clustering",
    "interchangeability, mac",
    "interchangeability, components, cycle-cutset",
]


def tie(rng, problem, scope):
    x, y, z, k = scope[0], scope[1], scope[-1], rng.randint(0, 2)
    rows = [row for row in product(*(v.domain for v in scope)) if rng.random() < 0.6]
    choices = [
        Table(scope, rows, allowed=rng.random() < 0.8),
        Table(scope, [(k, *[ANY] * (len(scope) - 1))], allowed=False),
        AllDifferent(scope),
        AllDifferent([x + k, *scope[1:]]),
        Linear(scope, [1] * len(scope), rng.choice(["<=", "!=", ">="]), k + 1),
        (x != y) | (z == k),
        x + k >= y // 2 + z // 2,
    ]
    problem.add(rng.choice(choices))


def sparse(seed, cycles):
    """Trees with some wide constraints, fixed and free variables, and parts much alike."""
    rng, problem = random.Random(seed), Problem()
    xs = [
        problem.variable(f"x{i}", rng.choice([range(3), range(3), range(2), [1], [0, 2]]))
        for i in range(rng.randint(4, 7))
    ]
    rng.shuffle(xs)
    done = 1
    while done < len(xs):
        scope = [rng.choice(xs[:done]), *xs[done : done + rng.choice([1, 1, 1, 2])]]
        done += len(scope) - 1
        for _ in range(rng.choice([0, 1, 1, 1, 2])):
            tie(rng, problem, rng.sample(scope, len(scope)))
    for _ in range(rng.randint(0, cycles)):
        tie(rng, problem, rng.sample(xs, rng.choice([2, 2, 3])))
    if rng.random() < 0.4:
        problem.add(rng.choice([xs[0] != 1, Within(xs[0], [1]), Within(xs[0], [0, 1])]))
    return problem


def check_solutions(problem, pipelines):
    expected = sorted(brute_force(problem), key=repr)
    for pipeline in pipelines:
        found = [tuple(solution.values()) for solution in solutions(problem, pipeline)]
        assert sorted(found, key=repr) == expected, pipeline
        assert count(problem, pipeline) == len(expected), pipeline


def check_optimum(problem, seed, pipelines):
    rng, xs = random.Random(seed), problem.variables
    x, y = rng.sample(xs, 2)
    total = sum(rng.randint(-2, 3) * v for v in xs[1:])
    term = rng.choice(
        [x, total, 4 - total, total - 2 * abs(x - y), x * y, Maximum(xs), total + 0 * (6 // x)]
    )
    sense = rng.choice([min, max])
    (problem.minimize if sense is min else problem.maximize)(term)
    values = [evaluate(term, dict(zip(xs, row, strict=True))) for row in brute_force(problem)]
    best = sense((value for value in values if value is not None), default=None)
    for pipeline in pipelines:
        result = solve(problem, pipeline)
        assert (result.complete, result.objective) == (True, best), pipeline


@pytest.mark.parametrize("seed", range(60))
def test_forests(seed):
    check_solutions(sparse(seed, cycles=0), ["tree", "components, tree"])
    check_optimum(sparse(seed, cycles=0), seed, ["tree", "bt(node-limit=9), tree"])


@pytest.mark.parametrize("seed", range(35))
def test_sparse_networks(seed):
    check_solutions(sparse(seed, cycles=3), ANY_SHAPE)
    check_optimum(sparse(seed, cycles=3), seed, [*ANY_SHAPE, "bt(node-limit=9), tree-clustering"])


@pytest.mark.parametrize("seed", range(20))
def test_dense_networks(seed):
    check_solutions(random_problem(seed), ANY_SHAPE)
    check_optimum(random_problem(seed), seed, ANY_SHAPE)


def test_values_of_any_type():
    problem = Problem()
    colours = ["red", "green", (0, 1), True]
    xs = [problem.variable(i, colours[i % 2 :][:: 1 if i % 3 else -1]) for i in range(4)]
    for x, y in zip(xs, [*xs[1:], problem.variable("fixed", ["green"])], strict=True):
        problem.add(x != y)
    problem.variable("free", ["a", "b"])
    check_solutions(problem, ["tree", *ANY_SHAPE])


def test_wide_domains():
    problem = Problem()
    x, y = problem.variable("x", range(3)), problem.variable("y", range(-5, 10**9))
    z = problem.variable("z", range(2))
    for constraint in Within(y, [-4, 1, 2, 10**8]), x < y, z != y:
        problem.add(constraint)
    problem.variable("free", range(10**12))
    for pipeline in "tree", "cycle-cutset", "tree-clustering", "components, mac":
        assert count(problem, pipeline) == 11 * 10**12
        assert solve(problem, pipeline).status == "satisfiable"


@pytest.mark.parametrize("pipeline", ["tree", *ANY_SHAPE])
def test_auxiliaries_are_left_out(pipeline):
    problem = Problem()
    for x in problem.array("x", 2, range(4)):
        problem.add(x > problem.auxiliary(range(3)))
    problem.auxiliary(range(2))
    assert count(problem, pipeline) == len(list(solutions(problem, pipeline))) == 9


def test_a_plugin_constraint_is_not_taken_for_another():
    class Below(Constraint):
        kind = "below"

        def __init__(self, terms, gap):
            super().__init__()
            self.__dict__.update(terms=terms, gap=gap)

        def holds(self, values):
            return values[0] + self.gap < values[1]

    problem = Problem()
    for gap, pair in enumerate(problem.array("x", (2, 2), range(4))):
        problem.add(Below(tuple(pair), gap))
    assert count(problem, "components, mac") == count(problem, "tree-clustering") == 6 * 3


def test_parts_that_differ_slightly_are_not_taken_for_each_other():
    forms = [
        lambda x, y: x < y,
        lambda x, y: y < x + 2,
        lambda x, y: y < x + 1,
        lambda x, y: x < y + 1,
        lambda x, y: Table([x, y], [(0, 1)]),
        lambda x, y: Table([x, y], [(0, 1)], allowed=False),
        lambda x, y: Table([x, y], [(0, 3)], allowed=False),
        lambda x, y: AllDifferent([x, y]),
        lambda x, y: AllDifferent([x, y], excepting=[0]),
        lambda x, y: Linear([x, y], [1, 2], "<=", 3),
        lambda x, y: Linear([x, y], [1, 2], ">=", 3),
        lambda x, y: Maximum([x, y]) == 1,
        lambda x, y: Maximum([x, y]) == 2,
    ]
    problem, expected = Problem(), 1
    for number, form in enumerate([*forms, forms[0]]):
        alone = Problem()
        for each in problem, alone:
            x, y = each.variable((number, 0), range(3)), each.variable((number, 1), range(4))
            each.add(form(x, y))
        expected *= len(brute_force(alone))
    assert count(problem, "components, mac") == count(problem, "tree-clustering") == expected > 0
