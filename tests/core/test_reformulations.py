"""What a third party's reformulation does to a problem is held to the original."""

import pytest

from arcwise import PluginError, Problem, count, solutions
from problems import queens


class Forgetful:
    def reformulate(self, problem, context):
        return problem.copy(problem.constraints[1:])


class Vandal:
    def reformulate(self, problem, context):
        del problem.constraints[0]
        return problem


class Padding:
    def reformulate(self, problem, context):
        padded = problem.copy()
        padded.variable("spare", range(3))
        return padded


class Redundant:
    def reformulate(self, problem, context):
        return problem.copy([*problem.constraints, problem.copy().add(problem["x[0]"] >= 0)])


@pytest.mark.parametrize("later", ["mac", "tree-clustering", "components, fc"])
@pytest.mark.parametrize("faulty", [Forgetful, Vandal])
def test_a_count_that_includes_wrong_solutions_is_refused(faulty, later):
    with pytest.raises(PluginError, match=f"{faulty.__name__}.*wrong solution"):
        count(queens(5), [faulty, *later.split(", ")])


def test_an_added_variable_repeats_no_solution():
    assert count(queens(6), [Padding, "mac"]) == 4
    assert len(list(solutions(queens(6), [Padding, "mac"]))) == 4


def test_adding_constraints_still_allows_counting_without_listing():
    problem = Problem()
    problem.array("x", 50, range(3))
    assert count(problem, [Redundant, "tree"], node_limit=100) == 3**50
