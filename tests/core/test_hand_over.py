import pytest

from arcwise import Problem, Spec, count, solutions, solve
from arcwise.engine import meter
from problems import pigeons, queens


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


@pytest.mark.parametrize("plan", ["bt", "bt, fc", "components, bt"])
def test_a_plan_keeps_to_the_budget_of_its_stage(plan):
    class Planner:
        def plan(self, problem, context):
            return plan

    limited = Spec(Planner, {"node-limit": 5})
    result = solve(pigeons(6), [limited])
    assert (result.status, result.stopped, result.stats["nodes"]) == ("unknown", "node limit", 5)
    result = solve(pigeons(6), [limited, "mac"])
    assert (result.status, result.stages[-1].name) == ("unsatisfiable", "mac")
