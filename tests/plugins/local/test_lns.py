import random
from itertools import pairwise

import pytest

from arcwise import AllDifferent, InputError, NoOverlap, Problem, Run, count, solve
from problems import brute_force, queens, random_problem


def assignment(n=14):
    rng, problem = random.Random(1), Problem()
    x = problem.array("x", n, range(n))
    problem.add(AllDifferent(x))
    problem.minimize(
        sum(rng.randint(1, 9) * abs(a - b) for a, b in zip(x, x[3:] + x[:3], strict=True))
    )
    return problem


@pytest.mark.parametrize("pipeline", ["lns", "lns(step-nodes=1)", "lns(inner=fc)", "lns(inner=bt)"])
def test_it_ends_at_the_optimum(pipeline):
    for seed in range(40):
        problem = random_problem(seed)
        weights = [(-2) ** i for i in range(len(problem.variables))]
        term = sum(w * x for w, x in zip(weights, problem.variables, strict=True))
        (problem.maximize if seed % 2 else problem.minimize)(term)
        values = [
            sum(w * v for w, v in zip(weights, row, strict=True)) for row in brute_force(problem)
        ]
        result = solve(problem, pipeline, seed=seed)
        assert result.status == ("optimal" if values else "unsatisfiable")
        assert result.objective == (max if seed % 2 else min)(values, default=None)


@pytest.mark.parametrize(
    ("pipeline", "limit"),
    [("lns(max-steps=30)", None), ("lns", 3000), ("lns(node-limit=3000)", None)],
)
def test_a_stopped_run_has_improved_and_claims_no_proof(pipeline, limit):
    run = Run(assignment(), pipeline, node_limit=limit)
    values = [solution.objective for solution in run.solutions()]
    assert len(values) > 3
    assert all(a > b for a, b in pairwise(values))
    assert (run.result().status, run.result().complete) == ("satisfiable", False)


def test_it_takes_over_and_hands_over():
    result = solve(assignment(8), "mac(node-limit=10), lns(max-steps=5), mac")
    assert (result.status, result.objective) == ("optimal", solve(assignment(8), "mac").objective)
    assert result.stages[1].details["steps"] == 5


def test_the_seed_decides():
    runs = [solve(assignment(), "lns(max-steps=20)", seed=seed) for seed in (1, 1, 2)]
    nodes = [run.stats["nodes"] for run in runs]
    assert nodes[0] == nodes[1] != nodes[2]


def test_propagators_are_not_posted_again_at_each_step():
    posted = []

    class Spy:
        def subscribe(self, network):
            posted.append(self)

        def propagate(self, network):
            return True

    inner = {"use": "mac", "propagator": ["ac3bit", Spy]}
    result = solve(assignment(), [{"use": "lns", "inner": inner, "max-steps": 40}])
    assert (result.stages[0].details["steps"], len(posted)) == (40, 1)


def test_it_reorders_the_tasks_of_a_machine():
    problem, lengths = Problem(), [7, 3, 9, 1, 4, 6]
    starts = problem.array("s", 6, range(10**6))
    problem.add(NoOverlap(starts, lengths))
    problem.minimize(sum(starts))
    assert solve(problem, "lns(step-nodes=20)").objective == 1 + 4 + 8 + 14 + 21


def test_without_an_objective_it_is_the_inner_strategy():
    assert count(queens(6), "lns") == 4


def test_a_planner_is_refused():
    with pytest.raises(InputError, match="auto only plans"):
        solve(assignment(), "lns(inner=auto)")
