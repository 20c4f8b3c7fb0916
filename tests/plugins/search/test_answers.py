import random

import pytest

from arcwise import InputError, Maximum, Problem, Run, count, solutions, solve
from arcwise.plugin import Context, evaluate
from arcwise_plugins.conformance import cases
from problems import as_tuples, brute_force, model_b, queens, random_problem

STRATEGIES = ["generate-and-test", "bt", "bj", "gbj", "cbj", "bm", "fc", "fc-cbj", "dac"]
NEED_STATIC = ("bm", "dac")
SCORED = ["random", "dom", "deg", "dom-deg", "brelaz", "promise"]
GRAPH = ["min-width", "max-cardinality"]
STATIC = ["input", *GRAPH, *(f"{name}(static=true)" for name in SCORED)]
DYNAMIC = ["dom-wdeg", *SCORED, *(f"{name}(static=false)" for name in GRAPH)]
VALUES = ["min", "max"] + [
    name + form for name in ("random", "min-conflicts", "promise") for form in ("", "(static=true)")
]


def sparse(seed):
    """Deep enough to jump in, with constraints of one to four variables."""
    rng, problem = random.Random(seed), model_b(7, 3, 0.2, 0.4, seed)
    for _ in range(4):
        scope = rng.sample(problem.variables, rng.randint(1, 4))
        problem.add(sum(scope) % 3 != rng.randrange(3))
    return problem


@pytest.fixture(scope="module")
def solved():
    problems = [*map(sparse, range(20)), *map(random_problem, range(20))]
    return [(problem, sorted(brute_force(problem))) for problem in problems]


@pytest.mark.parametrize("strategy", [*STRATEGIES, "mac"])
def test_every_order_finds_exactly_the_solutions(strategy, solved):
    rng = random.Random(strategy)
    for variable in STATIC if strategy in NEED_STATIC else STATIC + DYNAMIC:
        for value in VALUES:
            problem, expected = rng.choice(solved)
            pipeline = f"{strategy}(variable={variable}, value={value})"
            assert count(problem, pipeline) == len(expected), pipeline
        assert as_tuples(solutions(problem, pipeline)) == expected, pipeline


@pytest.mark.parametrize("strategy", ["bj", "gbj", "cbj", "bm", "fc-cbj", "dac"])
def test_jumps_and_marks_lose_no_solution(strategy):
    for seed in range(60):
        problem = sparse(seed)
        order = "random(static=true)" if strategy in NEED_STATIC or seed % 2 else "random"
        pipeline = f"{strategy}(variable={order}, value=random)"
        assert count(problem, pipeline, seed=seed) == count(problem, "bt")


@pytest.mark.parametrize("strategy", NEED_STATIC)
@pytest.mark.parametrize("order", DYNAMIC)
def test_a_dynamic_order_is_refused_with_the_reason(strategy, order):
    with pytest.raises(InputError, match=f"{strategy} needs a static variable order, because"):
        solve(queens(4), f"{strategy}(variable={order})")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_branch_and_bound_yields_improvements_up_to_the_optimum(strategy, solved):
    for seed, (problem, rows) in enumerate(solved):
        rng, problem = random.Random(seed), problem.copy()
        x, y, z = (rng.choice(problem.variables) for _ in range(3))
        term = rng.choice([x - 2 * y + z, abs(x - y) * z, Maximum([x, y]) - z, x // y + z])
        sign = rng.choice([1, -1])
        (problem.minimize if sign == 1 else problem.maximize)(term)

        def loss(row, problem=problem, term=term, sign=sign):
            value = evaluate(term, dict(zip(problem.variables, row, strict=True)))
            return None if value is None else sign * value

        context = Context(seed=seed)
        search = context.create("strategy", f"{strategy}(variable=random(static=true))")
        found = list(map(loss, search.solutions(context.network(problem))))
        assert found == sorted(set(found), reverse=True)
        assert found[-1:] == sorted(set(map(loss, rows)) - {None})[:1]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_bound_prunes_partial_assignments_and_wide_domains(strategy):
    problem = Problem()
    problem.minimize(sum(problem.array("x", 30, range(10**9))))
    result = solve(problem, strategy, node_limit=1000)
    assert (result.status, result.objective, result.stats["nodes"]) == ("optimal", 0, 30)


def test_an_objective_past_64_bits_is_exact():
    problem = Problem()
    x, y = problem.array("x", 2, range(4))
    problem.add(x != y)
    problem.maximize(2**70 * x + y)
    assert solve(problem, "cbj").objective == 3 * 2**70 + 2


def test_a_later_stage_starts_from_the_bound_of_an_earlier_one():
    problem = queens(7)
    problem.maximize(sum(i * q for i, q in enumerate(problem.variables)))
    result = solve(problem, "fc(node-limit=40), cbj")
    assert (result.status, result.objective) == ("optimal", solve(problem, "mac").objective)


@pytest.mark.parametrize("strategy", STRATEGIES[1:])
def test_wide_variables(strategy):
    problem = Problem()
    x, y = problem.array("x", 2, range(3))
    wide = problem.variable("wide", range(5000))
    last = problem.variable("last", range(3))
    for constraint in (wide % 1000 == x, wide > 2000 * y, wide + last != 4002, last != y):
        problem.add(constraint)
    assert Run(problem, strategy).count().count == count(problem, "mac") > 0


@pytest.mark.parametrize("pipeline", ["cbj(variable=brelaz)", "fc-cbj(variable=dom-wdeg)"])
def test_passes_the_kit_with_a_dynamic_order(pipeline):
    for case in cases(pipeline):
        case()
