import random
from itertools import product

import pytest

from arcwise import Clause, Element, Linear, Maximum, Minimum, Problem, count, propagate, solve
from arcwise.plugin import Context
from dives import Maker

RELATIONS = ["==", "!=", "<", "<=", ">", ">="]


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("scale", [1, 2**60, 2**130])
def test_linear(relation, scale):
    for seed in range(120 if scale == 1 else 30):
        maker = Maker(seed, wide=seed % 4 == 0)
        rng, items = maker.rng, maker.variables(maker.rng.randint(0, 4))
        unit = scale == 1 and seed % 3 > 0
        weights = [rng.choice([-1, 1]) if unit else rng.randint(-3, 3) * scale for _ in items]
        weights[:1] = [weight + (not unit) for weight in weights[:1]]
        truth = maker.variable(-1, 1) if seed % 2 else None
        linear = Linear(items, weights, relation, rng.randint(-4, 4) * scale, truth)
        exact = unit or relation not in ("==", "!=")
        maker.check(linear, "bounds" if exact else "value")


def test_a_sum_of_values_near_the_limit():
    problem = Problem()
    x = problem.array("x", 5, range(2**61, 2**61 + 3))
    problem.add(Linear(x, [3, 3, 3, 3, 2], "==", 14 * 2**61 + 5))
    assert count(problem) == 4


def test_a_cycle_through_sums_is_refuted_without_creeping():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(10**15))
    d = problem.variable("d", range(1, 5))
    problem.add(Linear([x, d, y], [1, 1, -1], "==", 0))
    problem.add(Linear([y, d, z], [1, 1, -1], "<=", 0))
    problem.add(Linear([z, x], [1, -1], "<=", 1))
    assert solve(problem, "mac", time_limit=20).status == "unsatisfiable"


@pytest.mark.parametrize("gap", [0, 1])
def test_sums_that_contradict_each_other_are_refuted_without_creeping(gap):
    problem = Problem()
    x, y, z = problem.array("x", 3, range(10**12))
    problem.add(Linear([x, y], [1, 1], ">=", 10**12 + gap))
    problem.add(Linear([x, y, z], [1, 1, 1], "<=", 10**12))
    assert solve(problem, "mac", time_limit=20).status == ["satisfiable", "unsatisfiable"][gap]


def test_sums_that_converge_slowly_keep_their_planted_solution():
    for seed in range(30):
        rng, problem = random.Random(seed), Problem()
        x, planted = problem.array("x", 3, range(10**4)), rng.sample(range(10**4), 3)
        common = [rng.choice([-1, 1]) * rng.randint(200, 900) for _ in x[:2]]
        for sign in 1, -1, 1, -1:
            weights = [*(sign * a + rng.randint(-1, 1) for a in common), rng.randint(0, 1)]
            constant = sum(a * v for a, v in zip(weights, planted, strict=True))
            problem.add(Linear(x, weights, "<=", constant))
        domains = propagate(problem, "ac3").domains
        assert all(v in domains[y.name] for y, v in zip(x, planted, strict=True))


def test_slow_convergence_is_not_taken_for_a_cycle():
    problem = Problem()
    x, y = problem.array("x", 2, range(10**6))
    problem.add(Linear([x, y], [1, -1], "<=", 0))
    problem.add(Linear([y, x], [1000, -999], "<=", 2))
    assert list(propagate(problem, "ac3").domains["x[0]"]) == [0, 1, 2]


def test_one_clause():
    for seed in range(100):
        maker = Maker(seed, wide=seed % 4 == 0)
        positive, negative = (maker.variables(maker.rng.randint(0, 3), -1, 1) for _ in range(2))
        maker.check(Clause(positive, negative), "domain")


@pytest.mark.parametrize("seed", range(10))
def test_random_formulas_have_their_number_of_models(seed):
    rng, problem = random.Random(seed), Problem()
    x = problem.array("x", 9, [0, 1])
    clauses = [
        [(i, rng.random() < 0.5) for i in rng.sample(range(9), 3 + k % 3)] for k in range(45)
    ]
    for clause in clauses:
        problem.add(Clause([x[i] for i, s in clause if s], [x[i] for i, s in clause if not s]))
    models = sum(
        all(any(row[i] == sign for i, sign in clause) for clause in clauses)
        for row in product([0, 1], repeat=9)
    )
    assert count(problem) == models


@pytest.mark.parametrize("wide", [False, True])
def test_element(wide):
    for seed in range(200):
        maker = Maker(seed, wide)
        rng, chance = maker.rng, seed % 3 / 2
        array = [
            maker.variable() if rng.random() < chance else rng.randint(-3, 4) for _ in range(3)
        ]
        element = Element(array, maker.variable(-1, 3, 5))
        maker.check(element == maker.variable(-3, 4, 6), "check" if wide else "domain")


def test_element_on_intervals_that_are_out_of_step_by_words():
    for seed in range(25):
        maker = Maker(seed)
        starts = [maker.rng.randint(-80, 0) for _ in range(3)]
        spans = [maker.problem.variable(f"s{i}", range(a, 70)) for i, a in enumerate(starts)]
        maker.values += [maker.rng.sample([0, 1, 30, 63, 64, 69], 4) for _ in spans]
        maker.check(Element(spans[:2], maker.of(range(2))) == spans[2], "domain")


def test_element_of_symbols_and_of_a_long_array():
    problem = Problem()
    i, colour = problem.variable("i", range(6000)), problem.variable("colour", ["red", "blue"])
    problem.add(Element(["red", "green", "green"] * 1700 + [colour], i) == colour)
    assert count(problem) == 1700 + 2


@pytest.mark.parametrize("function", [Minimum, Maximum])
def test_extremum(function):
    for seed in range(150):
        maker = Maker(seed, wide=seed % 4 == 0)
        maker.check(function(maker.variables(1 + seed % 3)) == maker.variable(-3, 4, 6), "bounds")


@pytest.mark.parametrize(
    ("size", "build", "merged"),
    [
        (8, lambda x, y: Element(range(8), x) == y, True),
        (60, lambda x, y: Element(range(60), x) == y, False),
        (60, lambda x, y: Element(range(60), x) <= y, False),
        (200, lambda x, y: (x + 3 <= y) | (y + 5 <= x), True),
        (600, lambda x, y: (x + 3 <= y) | (y + 5 <= x), False),
        (600, lambda x, y: x % 7 == y, True),
    ],
)
def test_a_binary_constraint_keeps_its_propagator_where_a_matrix_is_dear(size, build, merged):
    problem = Problem()
    problem.add(build(*problem.array("x", 2, range(size))))
    assert Context().network(problem).neighbours(0) == ([1] if merged else [])
