"""Enumerating over some of the variables costs little more than one completion of the rest."""

import random

import pytest

from arcwise import Problem, Run, count, solutions
from problems import as_tuples, brute_force, random_problem

PIPELINES = [
    "auto",
    "mac",
    "mac(branching=d-way, last-conflict=2)",
    "mac(variable=input, branching=split, restarts=constant, cutoff=1)",
    "bt",
    "fc-cbj(variable=dom)",
    "cycle-cutset",
]


def with_slack(problem, helpers):
    """Hidden variables that have very many completions."""
    slack = [problem.auxiliary(range(4)) for _ in range(helpers)]
    problem.add(slack[0] != slack[1])
    return problem


@pytest.mark.parametrize("pipeline", PIPELINES)
@pytest.mark.parametrize("seed", range(15))
def test_each_shown_assignment_comes_once(pipeline, seed):
    problem = random_problem(seed)
    shown = [random.Random(seed + i).random() < 0.6 for i in range(len(problem.variables))]
    expected = {
        tuple(value for value, kept in zip(values, shown, strict=True) if kept)
        for values in brute_force(problem)
    }
    for variable, kept in zip(problem.variables, shown, strict=True):
        if not kept:
            problem.hide(variable)
    with_slack(problem, 12)
    assert as_tuples(solutions(problem, pipeline, node_limit=10**6)) == sorted(expected)
    assert count(problem, pipeline, node_limit=10**6) == len(expected)


def test_mac_completes_each_once_even_if_the_hidden_come_first():
    problem = with_slack(Problem(), 14)
    problem.add(sum(problem.variables) >= problem.variable("x", range(1, 4)))
    result = Run(problem, "mac(variable=input)").count()
    assert result.count == 3
    assert result.stats["nodes"] <= 3 * 15
