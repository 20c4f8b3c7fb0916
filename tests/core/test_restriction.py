import pytest

from arcwise import Problem, Run, Stopped, count, propagate, solve
from arcwise.plugin import Restriction


def restricted(best_left_out=None):
    problem = Problem()
    problem.restriction = Restriction("x was cut off", best_left_out)
    return problem, problem.variable("x", range(3, 6))


def test_no_solution_is_not_unsatisfiable():
    problem, x = restricted()
    problem.add(x > 9)
    result = solve(problem.copy(), "mac")
    assert (result.status, result.complete, result.stopped) == ("unknown", False, "x was cut off")
    assert propagate(problem, "ac3").consistent is None


def test_a_count_is_only_a_lower_bound():
    problem, _ = restricted()
    result = Run(problem, "mac").count()
    assert (result.status, result.count, result.complete) == ("satisfiable", 3, False)
    with pytest.raises(Stopped, match="x was cut off"):
        count(problem, "mac")


@pytest.mark.parametrize(
    ("sense", "rival", "status"),
    [
        ("minimize", None, "satisfiable"),
        ("minimize", 2, "satisfiable"),
        ("minimize", 3, "optimal"),
        ("maximize", 6, "satisfiable"),
        ("maximize", 5, "optimal"),
    ],
)
def test_optimal_only_if_nothing_left_out_is_better(sense, rival, status):
    problem, x = restricted(rival)
    getattr(problem, sense)(x)
    assert solve(problem, "mac").status == status


def test_a_hidden_variable_keeps_its_name_and_is_not_counted():
    problem = Problem()
    x, y = problem.variable("x", range(3)), problem.variable("y", range(3))
    problem.add(x <= y)
    problem.hide(y)
    assert problem["y"] is y
    assert count(problem, "mac") == 3
