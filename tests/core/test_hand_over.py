import pytest

from arcwise import Problem, Spec, count, solutions
from arcwise.engine import meter
from problems import queens


@pytest.fixture
def use_up_time(monkeypatch):
    """Calling it passes every time limit that was given."""
    return lambda: monkeypatch.setattr(meter, "monotonic", lambda: 1e200)


def test_what_a_stage_counted_just_before_its_time_limit_is_not_counted_again(use_up_time):
    class Slow:
        complete = True

        def counts(self, network):
            use_up_time()
            yield from [3, 1]

    assert count(queens(6), [Spec(Slow, {"time-limit": 1000}), "mac"]) == 4


def test_the_only_candidate_is_given_once_when_the_last_stage_runs_out_of_time(use_up_time):
    problem = Problem()
    problem.variable("x", [1])
    found = solutions(problem, "mac(time-limit=1000)")
    assert next(found) == {"x": 1}
    use_up_time()
    assert list(found) == []
