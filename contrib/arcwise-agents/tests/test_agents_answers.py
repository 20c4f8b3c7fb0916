"""Solutions, counts and optima against brute force, under many message orders."""

import signal
from contextlib import suppress
from itertools import combinations, pairwise, product
from random import Random

import pytest

from arcwise import (
    AllDifferent,
    Clause,
    Count,
    Limits,
    Linear,
    Maximum,
    Problem,
    Run,
    Spec,
    Table,
    TooLargeError,
    count,
    solve,
)
from arcwise.plugin import evaluate
from arcwise_plugins.conformance import cases

both = pytest.mark.parametrize("name", ["abt", "dpop"])


def truth(problem):
    variables = problem.variables
    rows = (
        dict(zip(variables, row, strict=True)) for row in product(*(x.domain for x in variables))
    )
    return [row for row in rows if all(c.satisfied_by(row) for c in problem.constraints)]


def optimum(problem):
    scores = [evaluate(problem.objective.term, row) for row in truth(problem)]
    best = min if problem.objective.minimize else max
    return best((score for score in scores if score is not None), default=None)


def sample(random, most=6):
    problem = Problem()
    sizes = [random.choice([1, 2, 3, 3, 3]) for _ in range(random.randint(3, most))]
    x = [problem.variable(f"x{i}", random.sample(range(-1, 3), n)) for i, n in enumerate(sizes)]
    for _ in range(random.randint(1, len(x) + 2)):
        a, b, c = random.sample(x, 3)
        forbidden = random.sample(list(product(range(-1, 3), repeat=2)), 4)
        choices = [a != b, a != b, a + b != c, a != 1, AllDifferent([a, b, c + 1]), a <= b + c]
        choices += [Table([a, b], forbidden, allowed=False)] * 4 + [Count([a, b, c], 0) <= 1]
        problem.add(random.choice(choices))
    if random.random() < 0.3:
        problem.add(lambda a, b, c: (a + b + c) % 3 > 0, random.sample(x, 3))
    return problem


def spec(name, problem, random):
    agents = {}
    for variable in problem.variables:
        if random.random() < 0.6:
            agents.setdefault(random.choice("abc"), []).append(variable)
    return Spec(name, {"agents": agents, "delay": random.choice([1, 3, 10, 200])})


@pytest.mark.parametrize("case", [*cases("abt"), *cases("dpop")], ids=str)
def test_conformance(case):
    case()


@both
def test_solutions_and_counts(name):
    random, totals = Random(1), set()
    for _ in range(60):
        problem = sample(random)
        expected = sorted(tuple(row.values()) for row in truth(problem))
        totals.add(len(expected))
        for seed in range(4):
            before = random.choice([[], [], ["ac3"], ["pc2"]])
            pipeline = [*before, spec(name, problem, random)]
            found = Run(problem, pipeline, seed=seed).solutions()
            assert sorted(tuple(solution.values()) for solution in found) == expected
        assert count(problem, pipeline) == len(expected)
    assert 0 in totals
    assert len(totals) > 15


@both
def test_optima(name):
    random = Random(2)
    for _ in range(80):
        problem = sample(random)
        a, b, c = random.sample(problem.variables, 3)
        parts = [3 * a, -b, a * c, abs(b - c), Maximum([a, b]), 2 * (a - 5 * c), 7, b // a]
        parts += [0 * (a // c), 10**25 * (a == b) + c]
        random.choice([problem.minimize, problem.maximize])(sum(random.sample(parts, 3)))
        expected = optimum(problem)
        for seed in range(4):
            result = solve(problem, spec(name, problem, random), seed=seed)
            assert (result.complete, result.objective) == (True, expected)


@both
def test_an_objective_that_an_equation_defines(name):
    """Its domain may cut off the sum's best or worst values, or have holes."""
    random = Random(3)
    for seed in range(150):
        problem = sample(random, most=4)
        x, low = problem.variables, random.randint(-8, 2)
        values = [v for v in range(low, low + random.randint(2, 14)) if random.random() < 0.9]
        cost, own = problem.variable("cost", values or [0]), random.choice([1, 1, -1, 2, -3])
        weights = [random.randint(-2, 2) for _ in x]
        if random.random() < 0.5:
            problem.add(Linear([*x, cost], [*weights, own], "==", 1))
        else:
            problem.add(own * cost == sum(w * v for w, v in zip(weights, x, strict=True)) - 1)
        if random.random() < 0.4:
            problem.add(random.choice([cost >= 0, cost % 2 == 0, cost != x[0]]))
        random.choice([problem.minimize, problem.maximize])(random.choice([cost, 3 - 2 * cost]))
        result = solve(problem, spec(name, problem, random), seed=seed)
        assert (result.complete, result.objective) == (True, optimum(problem))


def test_abt_near_the_phase_transition():
    random, statuses, links = Random(4), set(), 0
    for seed in range(60):
        problem = Problem()
        x = problem.array("x", 11, ["red", "green", "blue"])
        problem.add(a != b for a, b in random.sample(list(combinations(x, 2)), 20))
        result = solve(problem, spec("abt", problem, random), seed=seed)
        assert result.status == solve(problem, "bt").status
        statuses.add(result.status)
        links += result.stats["messages_add_link"]
    assert statuses == {"satisfiable", "unsatisfiable"}
    assert links


def chain(length, values=3):
    problem = Problem()
    x = problem.array("x", length, range(values))
    problem.add(a != b for a, b in pairwise(x))
    return problem, x


def test_dpop_counts_without_listing():
    assert count(chain(1500)[0], "dpop") == 3 * 2**1499


@pytest.mark.parametrize("form", ["sum", "expression", "linear"])
def test_dpop_splits_a_sum(form):
    problem, x = chain(60)
    cost = sum(x) if form == "sum" else problem.variable("cost", range(10**12))
    if form != "sum":
        problem.add(
            Linear([*x, cost], [1] * 60 + [-1], "==", 0) if form == "linear" else cost == sum(x)
        )
    problem.maximize(cost)
    result = solve(problem, "dpop")
    assert (result.status, result.objective) == ("optimal", 90)
    assert result.stages[0].details["width"] == 1


@both
def test_tie_breakers_decimals_and_an_earlier_solution(name):
    problem, x = chain(4)
    problem.minimize(0.5 * x[0] + 0.25 * x[1])
    problem.then_maximize(x[2] + x[3])
    assert solve(problem, name).objectives == (0.25, 3)
    problem.maximize(sum(x))
    assert solve(problem, f"min-conflicts(max-steps=5), {name}").objective == 6


@both
def test_empty_problems_and_scopes(name):
    problem = Problem()
    assert count(problem, name) == 1
    problem.variable("x", [None, "a", (1, 2)])
    problem.add(Clause([True]))
    assert count(problem, name) == 3
    problem.minimize(4)
    assert solve(problem, name).status == "optimal"
    problem.add(Clause([False]))
    assert solve(problem, name).status == "unsatisfiable"


@both
def test_wide_domains(name):
    problem = Problem()
    x, y = problem.variable("x", range(10**12)), problem.variable("y", range(3))
    problem.add(x != y)
    with pytest.raises(TooLargeError, match="'x' has 1,000,000,000,000 values"):
        solve(problem, name)
    problem.add(x < 5)
    assert count(problem, name) == 12


def pigeons(count, holes):
    problem = Problem()
    problem.add(AllDifferent(problem.array("x", count, range(holes))))
    return problem


def test_dpop_refuses_before_it_builds_a_table():
    run = Run(pigeons(7, 7), "dpop", limits=Limits(memory=10**6))
    with pytest.raises(TooLargeError, match=r"width 6, needs .* over the memory limit"):
        run.solve()
    assert run.context.stats.checks == run.context.stats.counters()["messages_util"] == 0


@both
@pytest.mark.parametrize("agents", ["", "agents={all=x}"])
def test_limits(name, agents):
    problem = pigeons(8, 7)
    result = solve(problem, f"{name}({agents})", node_limit=500)
    assert (result.status, result.stopped, result.stats["nodes"]) == ("unknown", "node limit", 500)
    result = solve(problem, f"{name}({agents})", time_limit=0.02)
    assert (result.status, result.stopped) == ("unknown", "time limit")


@both
def test_ctrl_c(name):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    problem, calls = pigeons(6, 5), []

    def interrupt(*values):
        calls.append(values)
        if len(calls) == 20:
            signal.raise_signal(signal.SIGINT)
        return True

    problem.add(interrupt, problem.variables[-3:])
    problem.constraints.reverse()
    run = Run(problem, name)
    with suppress(KeyboardInterrupt):
        run.solve()
    assert (run.result().status, run.result().stopped) == ("unknown", "interrupted")
    assert len(calls) == 20
