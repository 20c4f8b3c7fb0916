"""On a tiny model, the work must not grow with the width of the domains."""

import random

import pytest

from arcwise import AllDifferent, Element, Maximum, Minimum, Problem, if_then_else, solve
from arcwise.plugin import Operation
from arcwise_plugins.constraints import cycles

CREEPING = {  # bounds would move by one at a time, which the propagators must see for themselves
    "maximum": lambda a, b, c, d: [Maximum([a, b]) == c, c > a, c > b],
    "minimum": lambda a, b, c, d: [Minimum([a, b, d]) == c, c < a, c + 2 < b, c < d],
    "operator": lambda a, b, c, d: [Operation("max", (a, b + 1)) >= c, c > a, c > b + 1],
    "two maxima": lambda a, b, c, d: [Maximum([a, b]) == c, Maximum([a, b]) == d, c < d],
    "nested": lambda a, b, c, d: [Maximum([Maximum([a, b]), d]) == c, c > a, c > b, c > d],
    "magnitude": lambda a, b, c, d: [abs(a) == c, c < a],
    "element": lambda a, b, c, d: [Element([a, b], d) == c, c > a, c > b],
    "if": lambda a, b, c, d: [if_then_else(d > 5, a, b) == c, c > a, c > b],
    "parity": lambda a, b, c, d: [a == 2 * b, a == 2 * c + 1],
}
STILL = {  # bounds do not move at all
    "equal and different": lambda a, b, c, d: [a == b, a != b],
    "through a chain": lambda a, b, c, d: [a == b + 1, b == c + 1, a - c != 2],
    "all different": lambda a, b, c, d: [a == b, AllDifferent([a, c, b])],
    "squeezed": lambda a, b, c, d: [a + 1 <= b, b + 1 <= c, c <= a + 2, b != a + 1],
    "one sum": lambda a, b, c, d: [a + b == c, c - b != a],
    "two sums": lambda a, b, c, d: [a + b == c, d + b == c, a != d],
    "either way": lambda a, b, c, d: [a == b, (a < b) | (a > b)],
    "distance": lambda a, b, c, d: [abs(a - b) < a - b],
    "triangle": lambda a, b, c, d: [abs(a - b) + abs(b - c) < abs(a - c)],
    "sums in a ring": lambda a, b, c, d: [a + b < c + d, c + 2 * d < b + a, d >= 0],
    "three parities": lambda a, b, c, d: [a + b == 2 * c, a - b == 2 * d + 1],
    "thirds": lambda a, b, c, d: [a == 6 * b + 1, a == 9 * c + 3 * d + 2],
    "remainders": lambda a, b, c, d: [a % 4 == 1, a % 6 == 2],
    "odd ring": lambda a, b, c, d: [(a + b) % 2 == 1, (b + c) % 2 == 1, (a + c) % 2 == 1],
}
OPTIMA = {
    "waits": (lambda a, b, c, d: ([a + 3 <= b, c + 4 <= d], (b - a) + (d - c)), 7),
    "span": (
        lambda a, b, c, d: ([a + 3 <= b, b + 4 <= c], Maximum([a, b, c]) - Minimum([a, b])),
        7,
    ),
    "distances": (lambda a, b, c, d: ([], abs(a - 5) + abs(b + 7) + abs(a - b)), 12),
    "more distances": (
        lambda a, b, c, d: ([], abs(a - 50) + Operation("dist", (a, b)) + abs(b - c) + abs(c + 9)),
        59,
    ),
    "weighted": (lambda a, b, c, d: ([a + 3 <= b, b + 1 <= c], 2 * (b - a) + 3 * (c - b)), 9),
}
SEEDS = range(25)
WIDTHS = pytest.mark.parametrize("width", [10**4, 10**9, 10**15])


def build(width, make):
    problem = Problem()
    return problem, make(*problem.array("x", 4, range(-width, width)))


def ends(problem, pipeline):
    result = solve(problem, pipeline, node_limit=5000, time_limit=20)
    assert result.stats["propagations"] < 100_000
    return result.status, result.objective


@WIDTHS
@pytest.mark.parametrize("pipeline", ["mac", "lcg"])
@pytest.mark.parametrize("name", CREEPING)
def test_creeping_bounds_are_cut_short(name, pipeline, width):
    problem, constraints = build(width, CREEPING[name])
    problem += constraints
    assert ends(problem, pipeline) == ("unsatisfiable", None)


@pytest.mark.parametrize("pipeline", ["mac", "lcg"])
def test_the_case_that_closes_no_cycle_is_kept(pipeline):
    problem, (a, b, c, _) = build(10**9, lambda *variables: variables)
    problem += [Maximum([a, b, 5]) == c, c > a, c > b]
    problem.maximize(c)
    assert ends(problem, pipeline) == ("optimal", 5)


@WIDTHS
@pytest.mark.parametrize("name", CREEPING | STILL)
def test_presolve_refutes(name, width):
    problem, constraints = build(width, (CREEPING | STILL)[name])
    problem += constraints
    assert ends(problem, "presolve, auto") == ("unsatisfiable", None)


@WIDTHS
@pytest.mark.parametrize("search", ["auto", "lcg"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", OPTIMA)
def test_presolve_proves_the_optimum(name, sign, search, width):
    make, best = OPTIMA[name]
    problem, (constraints, cost) = build(width, make)
    problem += constraints
    problem.minimize(cost) if sign > 0 else problem.maximize(-cost)
    assert ends(problem, f"presolve, {search}") == ("optimal", sign * best)


def tangle(seed):
    """Near cycles, on domains that are wide to the detector and yet can be crept across."""
    draw, problem = random.Random(seed), Problem()
    x = problem.array("x", 3, range(-2100, 2100))
    flag = problem.variable("flag", range(2))
    for _ in range(draw.randint(1, 2)):
        a, b, c = draw.sample(x, 3)
        k = draw.randint(-900, 900)
        calls = [Maximum([a, b, k]), Minimum([a, b, k]), abs(a), Element([a, k], flag), 2 * a + k]
        problem.add(draw.choice(calls) == c)
        for other in draw.sample([a, b], draw.randint(1, 2)):
            gap = c - other + draw.randint(-1, 1)
            problem.add(draw.choice([gap > 0, gap < 0, flag | (gap > 0)]))
    draw.choice([problem.minimize, problem.maximize])(draw.choice(x))
    return problem


def test_short_cuts_change_no_optimum(monkeypatch):
    def optima(pipeline):
        results = [solve(tangle(seed), pipeline) for seed in SEEDS]
        return [(result.status, result.objective) for result in results]

    found = [optima(pipeline) for pipeline in ("lcg", "presolve, lcg")]
    monkeypatch.setattr(cycles, "contradict", lambda *arguments: False)
    monkeypatch.setattr(cycles, "narrow_by_cases", lambda *arguments: True)
    assert found == [optima("lcg")] * 2
