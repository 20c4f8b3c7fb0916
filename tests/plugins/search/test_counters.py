from itertools import combinations

import pytest

from arcwise import Problem, Run, solve
from problems import model_b, queens, random_problem


def effort(problem, pipeline):
    stats = Run(problem, pipeline).count().stats
    return stats["nodes"], stats["checks"]


@pytest.mark.parametrize(
    ("name", "nodes", "checks"),
    [
        ("bt", 15720, 46752),
        ("bj", 14032, 41862),
        ("cbj", 13762, 41128),
        ("gbj", 15720, 46752),  # on a complete graph it never jumps
        ("bm", 15720, 12308),
        ("fc", 1724, 13024),
    ],
)
def test_textbook_counts_on_eight_queens(name, nodes, checks):
    result = Run(queens(8), f"{name}(variable=input, value=min)").count()
    assert (result.count, result.stats["nodes"], result.stats["checks"]) == (92, nodes, checks)


def test_generate_and_test_visits_the_whole_tree():
    nodes, checks = effort(queens(4), "generate-and-test")
    assert nodes == 4 + 4**2 + 4**3 + 4**4
    assert 4**4 < checks < 6 * 4**4


@pytest.mark.parametrize("order", ["input", "min-width", "dom(static=true)"])
def test_known_orderings_under_one_static_order(order):
    names = ("bt", "bj", "gbj", "cbj", "bm", "fc", "fc-cbj", "dac")
    fewer = [("bj", "bt"), ("cbj", "bj"), ("gbj", "bt"), ("cbj", "gbj"), ("fc-cbj", "fc")]
    fewer += [("dac", "fc"), ("fc", "bj")]
    strict = set()
    for seed in range(60):
        problem = random_problem(seed) if seed % 2 else model_b(10, 3, 0.35, 0.4, seed)
        spent = {name: effort(problem, f"{name}(variable={order})") for name in names}
        for better, worse in fewer:
            assert spent[better][0] <= spent[worse][0], (seed, better, worse)
            if spent[better][0] < spent[worse][0]:
                strict.add((better, worse))
        assert spent["bm"][0] == spent["bt"][0]
        assert spent["bm"][1] <= spent["bt"][1]
    assert strict == set(fewer)


@pytest.mark.parametrize("name", ["gbj", "cbj", "fc-cbj"])
def test_jumps_over_variables_that_a_wide_constraint_leaves_out(name):
    problem = Problem()
    a, *_, b, c, d = problem.array("x", 16, range(2))
    for scope in combinations([a, b, c, d], 3):
        problem.add(sum(scope) == 1)
    result = solve(problem, name)
    assert result.status == "unsatisfiable"
    assert result.stats["nodes"] < 60 < 2**12 < solve(problem, "fc").stats["nodes"]


def test_backmarking_saves_checks_of_wide_constraints():
    problem = Problem()
    for x, y, z in combinations(problem.array("x", 6, range(4)), 3):
        problem.add(x + y != z)
    plain, marked = effort(problem, "bt"), effort(problem, "bm")
    assert marked[0] == plain[0]
    assert marked[1] < plain[1]
