import pytest

from arcwise import ArcwiseWarning, Problem, count, propagate
from arcwise_plugins.conformance import ConformanceError, cases

pytestmark = pytest.mark.filterwarnings("ignore:pc3 is unsound")


def chain():
    """No z fits x = 0 with y = 1, yet each of these values is part of a solution."""
    problem = Problem()
    x, y, z = (problem.variable(name, range(2)) for name in "xyz")
    problem.add(x == z)
    problem.add(z == y)
    return problem


def test_it_deletes_values_where_path_consistency_deletes_pairs():
    assert propagate(chain(), "pc2").domains["x"] == [0, 1]
    assert count(chain(), "pc3, bt") < count(chain(), "bt") == 2


def test_it_warns_whoever_runs_it():
    with pytest.warns(ArcwiseWarning, match="unsound"):
        propagate(chain(), "pc3")


def test_the_kit_finds_a_lost_solution():
    (case,) = (case for case in cases("pc3") if case.name == "keeps-solutions")
    with pytest.raises(ConformanceError, match="loses the solution") as caught:
        case()
    assert len(caught.value.outcome.problem.variables) == 3
