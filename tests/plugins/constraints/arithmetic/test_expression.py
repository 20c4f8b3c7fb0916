from functools import reduce
from operator import add, and_, or_

import pytest

from arcwise import Count, Problem, Spec, count, if_then_else, propagate, solve
from arcwise.plugin import OPERATORS, Operation
from dives import NO_RELATIONS, Maker


def random_expression(rng, leaves, steps):
    pool = [*leaves, *leaves, rng.randint(-3, 3), rng.randint(0, 2)]
    for _ in range(steps):
        name = rng.choice(list(OPERATORS))
        known = OPERATORS[name]
        arity = rng.randint(known.fewest, known.most or 3)
        operands = [rng.choice(pool[-2:] if rng.random() < 0.4 else pool) for _ in range(arity)]
        if name == "pow":
            operands[1] = rng.choice([leaves[0], -1, 0, 2, 3])
        pool.append(Operation(name, operands))
    return pool[-1]


def spec(name, **options):
    return [Spec(name, options)]


@pytest.mark.parametrize("max_tuples", [0, 20, 2**15])
@pytest.mark.parametrize("block", range(4))
def test_random_expressions_keep_exactly_their_solutions(max_tuples, block):
    for seed in range(150 * block, 150 * (block + 1)):
        maker = Maker(seed, wide=seed % 5 == 0)
        leaves = [maker.of(range(-2, 3)) if not maker.wide else 2, *maker.variables(2)]
        expression = random_expression(maker.rng, [*leaves, maker.of([0, 1])], 1 + seed % 7)
        if seed % 2:
            expression = maker.variable() == expression
        maker.check(expression, "check", spec("primitives", max_tuples=max_tuples))


@pytest.mark.parametrize("name", ["div", "mod", "floordiv", "floormod", "pow", "mul", "dist"])
def test_each_function_of_negatives_and_zero(name):
    problem = Problem()
    x, y = problem.variable("x", range(-7, 8)), problem.variable("y", range(-3, 4))
    problem.add(problem.variable("z", range(-400, 400)) == Operation(name, (x, y)))
    results = [OPERATORS[name].apply(a, b) for a in x.domain for b in y.domain]
    assert count(problem, "mac(propagator=[ac3, primitives(max-tuples=0)])") == sum(
        result is not None for result in results
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda x, y, z, b: x != y + 1,
        lambda x, y, z, b: x == y + 2,
        lambda x, y, z, b: x == 1 - 2 * y,
        lambda x, y, z, b: z == abs(x - y),
        lambda x, y, z, b: z == x + y,
        lambda x, y, z, b: b == (x == y),
        lambda x, y, z, b: b == (x != 2),
        lambda x, y, z, b: b == (x + 1 <= y),
        lambda x, y, z, b: b == x.among([-2, 0, 3]),
        lambda x, y, z, b: b.implies(x == y - 1),
        lambda x, y, z, b: (x == 1) | (y > 0) | (z != 2) | (x == 3),
        lambda x, y, z, b: (x * y + z) % 3 == b,
    ],
)
def test_small_expressions_are_domain_consistent(build):
    for seed in range(25):
        maker = Maker(seed)
        maker.check(build(*maker.variables(3, -3, 4, 5), maker.of([0, 1])), "domain")


def test_expression_table_is_domain_consistent():
    for seed in range(100):
        maker = Maker(seed)
        expression = random_expression(maker.rng, maker.variables(3), 4)
        maker.check(expression, "domain", ["expression-table"])


def test_offsets_across_word_boundaries():
    for offset in (-130, -64, -1, 0, 3, 64, 65):
        maker = Maker(offset)
        maker.check(maker.of(range(-5, 140)) == maker.of(range(70)) + offset, "domain")


def test_disjunctions_of_precedences():
    for seed in range(60):
        maker = Maker(seed, wide=True)
        x, y = maker.variables(2, 0, 8, 6)
        a, b = maker.rng.randint(-1, 3), maker.rng.randint(-1, 3)
        maker.check((x + a <= y) | (y + b <= x))


def test_functions_inside_expressions():
    for seed in range(20):
        maker = Maker(seed)
        x, y, z = maker.variables(3)
        maker.check(Count([x, y], 1) * z + if_then_else(x < y, z, y) >= 1)


@pytest.mark.parametrize(("fold", "ones"), [(add, 1), (or_, 1), (and_, 5000)])
def test_an_expression_folded_from_5000_terms(fold, ones):
    problem = Problem()
    problem.add(reduce(fold, problem.array("x", 5000, [0, 1])) == 1)
    assert sum(solve(problem, "mac(variable=input)").solution.values()) == ones


def test_deep_alternation_does_not_recurse():
    problem = Problem()
    x = problem.array("x", 3000, [0, 1])
    nested = x[0]
    for i in range(1, 3000):
        nested = (nested & x[i], nested | x[i], nested ^ x[i], ~nested | x[i])[i % 4]
    problem.add(nested)
    assert solve(problem, "mac(variable=input)").status == "satisfiable"


def test_unary_constraints_on_a_wide_domain():
    problem = Problem()
    x = problem.variable("x", range(10**12))
    problem.add(((x < 3) | (x >= 10**12 - 2) | (3 * x == 3 * 10**9)) & (x != 1))
    assert list(propagate(problem, "ac3").domains["x"]) == [0, 2, 10**9, 10**12 - 2, 10**12 - 1]


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda x, y: [x * y == 10**12 + 39, x > 1, x <= 1000], 0),
        (lambda x, y: [x * x == 4 * 10**18, y == 0], 1),
        (lambda x, y: [x * y <= 3, x > 0, y > 0], 5),
        (lambda x, y: [x // 10**9 == 7, x % 10**9 == 5, y == x], 1),
        (lambda x, y: [x < y, y < x], 0),
        (lambda x, y: [x == y + 1, y == x + 1], 0),
        (lambda x, y: [Operation("max", (x, y)) < x], 0),
        (lambda x, y: [2 * x - 2 * y == 1], 0),
    ],
)
def test_wide_arithmetic_needs_few_nodes(build, expected):
    problem = Problem()
    for constraint in build(*problem.array("x", 2, range(10**11))):
        problem.add(constraint)
    assert count(problem, "mac", limits=NO_RELATIONS, time_limit=20) == expected


def test_products_beyond_64_bits_are_exact():
    problem = Problem()
    x, y, z = problem.array("x", 3, [2**61, 2**61 + 1, -(2**61)])
    problem.add(x * y * z > 2**183)
    assert count(problem) == 10


def test_random_expressions_on_extreme_values():
    extremes = [2**31, -(2**31), 2**61, 2**62 - 2**32, -(2**62) + 2**32, 3 * 10**9, -1, 0, 1]
    for seed in range(300):
        maker = Maker(seed)
        x, y, z = (maker.of(sorted(maker.rng.sample(extremes, 3))) for _ in range(3))
        leaves = [2, x, y, maker.rng.choice(extremes)]
        expression = random_expression(maker.rng, leaves, 1 + seed % 4)
        constraint = [z == expression, z <= expression, z != expression][seed % 3]
        maker.check(constraint, "check", spec("primitives", max_tuples=seed % 2 * 9))


def test_a_sum_of_three_short_intervals_is_domain_consistent():
    for seed in range(80):
        maker = Maker(seed)
        rng, shift = maker.rng, maker.rng.choice([0, 3, -40, 70, 2**40])
        x, y = (maker.of(range(a, a + rng.randint(1, 9))) for a in rng.sample(range(-9, 9), 2))
        low = rng.randint(-70, 10)
        z = maker.of(range(low, low + rng.choice([5, 63, 64])))
        maker.check(x + y + shift == z if seed % 2 else x - y + shift == z, "domain")


def test_not_all_equal_needs_no_table_or_auxiliary():
    for seed in range(80):
        maker = Maker(seed, wide=seed % 2)
        maker.check(~Operation("eq", maker.variables(3 + seed % 3, 0, 2, 2)), "domain")
