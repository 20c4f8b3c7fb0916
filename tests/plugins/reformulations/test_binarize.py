import pytest

from arcwise import (
    ANY,
    AllDifferent,
    Problem,
    Table,
    TooLargeError,
    count,
    propagate,
    solutions,
    solve,
)
from problems import as_tuples, brute_force, random_problem

ENCODINGS = ["binarize(encoding=hidden)", "binarize(encoding=dual)"]


@pytest.mark.parametrize("stage", ENCODINGS)
def test_the_result_is_binary_and_has_the_same_solutions(stage):
    for problem in map(random_problem, range(80)):
        assert all(len(c.scope) <= 2 for c in propagate(problem, stage).problem.constraints)
        expected = sorted(brute_force(problem))
        assert as_tuples(solutions(problem, f"{stage}, mac(propagator=ac3)")) == expected
        assert count(problem, f"{stage}, mac") == len(expected)


@pytest.mark.parametrize("excepting", [(), ("red",)])
def test_all_different_becomes_a_clique(excepting):
    problem = Problem()
    problem.add(AllDifferent(problem.array("x", 4, ["red", "green", 1, 2]), excepting))
    binary = propagate(problem, "binarize").problem
    assert (len(binary.variables), len(binary.constraints)) == (4, 6)
    assert brute_force(binary) == brute_force(problem)


def overlapping():
    problem = Problem()
    a, b, c, d = problem.array("x", 4, range(2))
    problem.add(Table([a, b, c], [(0, 0, ANY), (1, 1, 0), (1, 1, 0)]))
    problem.add(Table([a, b, d], [(0, 1, 0), (1, 0, 1), (1, 0, 1), (5, 5, 5)]))
    return problem


def test_arc_consistency_is_stronger_on_the_dual():
    assert propagate(overlapping(), "binarize, ac3").consistent
    assert propagate(overlapping(), "binarize(encoding=dual), ac3").consistent is False


@pytest.mark.parametrize("stage", ENCODINGS)
def test_a_long_sum_is_listed_by_search_and_the_objective_is_kept(stage):
    problem = Problem()
    x = problem.array("x", 4, range(10))
    problem.add(sum(x) == 34)
    problem.minimize(x[2])
    assert propagate(problem, f"{stage}, ac3").domains["x[0]"] == [7, 8, 9]
    assert solve(problem, f"{stage}, mac").objective == 7


def test_too_many_tuples_are_refused():
    with pytest.raises(TooLargeError, match=r"more than 2 tuples.*max-tuples"):
        propagate(overlapping(), "binarize(max-tuples=2)")
