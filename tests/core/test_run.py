import pickle
import sys
from datetime import date

import pytest

from arcwise import (
    AllDifferent,
    Clause,
    InputError,
    Problem,
    Run,
    Stopped,
    count,
    propagate,
    solutions,
    solve,
)
from problems import as_tuples, brute_force, pigeons, queens


class OneGuess:
    """Incomplete: offers the same solution twice, then ends."""

    complete = False

    def solutions(self, network):
        yield from [[1, 3, 0, 2]] * 2


def test_stage_counters_add_up_to_the_run():
    result = Run(queens(6), "ac3, pc2, fc").count()
    assert [stage.name for stage in result.stages] == ["ac3", "pc2", "fc"]
    for counter in ("nodes", "checks", "revisions", "failures"):
        assert sum(stage.stats[counter] for stage in result.stages) == result.stats[counter] > 0
    assert result.stages[0].stats["nodes"] == 0


@pytest.mark.parametrize("strategy", ["bt", "fc", "mac"])
def test_a_limit_gives_unknown(strategy):
    result = solve(pigeons(9), strategy, node_limit=50)
    assert (result.status, result.complete, result.stopped) == ("unknown", False, "node limit")
    assert result.stats["nodes"] == 50
    assert solve(pigeons(14), strategy, time_limit=0.02).stopped == "time limit"


def test_a_partial_count_or_list_never_passes_for_whole():
    result = Run(queens(8), "fc", node_limit=900).count()
    assert (result.status, result.complete) == ("satisfiable", False)
    assert 0 < result.count < 92
    with pytest.raises(Stopped, match="node limit"):
        count(queens(8), "fc", node_limit=900)
    with pytest.raises(Stopped):
        list(solutions(queens(8), "fc", node_limit=900))


def test_a_stopped_optimisation_is_not_optimal():
    problem = pigeons(9, 20)
    problem.minimize(sum(problem.variables))
    result = solve(problem, "mac", node_limit=100)
    assert (result.status, result.objective) == ("satisfiable", sum(result.solution.values()))


def test_a_stopped_propagation_claims_nothing():
    result = propagate(queens(8), "pc2", time_limit=0)
    assert (result.consistent, result.stopped) == (None, "time limit")
    assert result.domains["q0"] == list(range(8))


@pytest.mark.parametrize("first", [OneGuess, "bt(node-limit=30)", "mac(time-limit=0)"])
def test_a_stage_hands_over_without_losing_or_repeating(first):
    problem = queens(4)
    assert as_tuples(solutions(problem, [first, "mac"])) == brute_force(problem)
    assert count(problem, [first, "mac"]) == 2


def test_an_incomplete_pipeline_proves_nothing():
    result = Run(queens(4), OneGuess).count()
    assert (result.status, result.count, result.complete) == ("satisfiable", 1, False)
    assert solve(pigeons(4), "ac3").status == "unknown"


def test_filtering_alone_can_decide():
    assert solve(pigeons(3), "pc2").status == "unsatisfiable"
    problem = Problem()
    x, y = problem.array("x", 2, range(2))
    problem.add(x < y)
    assert solve(problem, "ac3").solution["x"] == [0, 1]


def test_a_problem_is_unchanged_by_solving_and_pickles():
    problem = queens(6)
    assert count(problem, "pc2, mac") == count(problem, "bt") == 4
    assert count(pickle.loads(pickle.dumps(problem))) == 4
    assert len(problem.constraints) == 15


@pytest.mark.parametrize("pipeline", ["bt", "fc", "mac", "auto"])
def test_any_hashable_is_a_name_or_a_value(pipeline):
    problem = Problem()
    days = [date(2024, 3, 2), date(2024, 1, 5), date(2024, 2, 1)]
    first, second = problem.variable((0, 1), days), problem.variable(7, days)
    mixed = [problem.variable(i, [None, 1, "1", (1, 2), 2.5]) for i in range(3)]
    flag = problem.variable("flag", [False, True])
    problem.add(first < second)
    problem.add(AllDifferent([*mixed, flag]))
    problem.add(mixed[0] == "1")
    found = [tuple(solution.values()) for solution in solutions(problem, pipeline)]
    assert sorted(map(repr, found)) == sorted(map(repr, brute_force(problem)))
    assert len(found) == 3 * (12 + 6)


def test_auxiliaries_are_neither_shown_nor_counted():
    problem = Problem()
    x = problem.variable("x", range(3))
    problem.add(x < problem.auxiliary(range(5)))
    assert count(problem) == 3
    assert [dict(solution) for solution in solutions(problem, "bt")] == [{"x": v} for v in range(3)]


@pytest.mark.parametrize("pipeline", ["bt", "fc", "mac", "auto"])
def test_empty_cases(pipeline):
    problem = Problem()
    assert count(problem, pipeline) == 1
    problem.variable("free", range(3))
    assert count(problem, pipeline) == 3
    assert count(problem.copy([problem.copy().add(Clause([False]))]), pipeline) == 0
    problem.variable("empty", [])
    assert solve(problem, pipeline).status == "unsatisfiable"


def test_an_error_in_a_predicate_is_the_users():
    problem = Problem()
    problem.add(lambda a, b: a / b > 1, problem.array("x", 2, range(3)))
    with pytest.raises(InputError, match=r"ZeroDivisionError.*x\[1\] = 0"):
        solve(problem)


def test_propagate_refuses_a_strategy():
    with pytest.raises(InputError, match="mac is a strategy"):
        propagate(queens(4), "ac3, mac")


def test_the_best_so_far_is_there_wherever_an_interrupt_may_come():
    problem = Problem()
    problem.maximize(problem.variable("x", range(3)))
    run, seen = Run(problem, "mac"), set()

    def look(frame, event, _):
        if frame.f_code is Run.solutions.__code__:
            seen.add((run.result().count, run.result().objective))

    sys.setprofile(look)
    try:
        list(run.solutions())
    finally:
        sys.setprofile(None)
    assert seen == {(0, None), (1, 0), (2, 1), (3, 2)}


def test_a_filtering_stage_hands_over_too():
    result = propagate(queens(4), "sac(time-limit=0), pc2")
    assert (result.consistent, result.stopped) == (None, "time limit")
    assert result.domains["q0"] == [1, 2]
    assert propagate(pigeons(3), "sac(time-limit=0), pc2").consistent is False


@pytest.mark.parametrize("pipeline", ["bt", "auto"])
def test_none_is_a_value_like_any_other(pipeline):
    problem = Problem()
    x, y = problem.array("x", 2, [None, "a"])
    problem.add(x != "a")
    problem.add(x == y)
    problem.add(y.among([None]))
    assert [solution["x"] for solution in solutions(problem, pipeline)] == [[None, None]]


@pytest.mark.parametrize("pipeline", ["bt", "auto"])
def test_an_objective_may_test_values_that_are_not_integers(pipeline):
    problem = Problem()
    a, b, c = problem.array("x", 3, ["red", "green", "blue"])
    problem.add(AllDifferent([a, b]))
    problem.maximize(sum(x == "red" for x in (a, b, c)) + 2 * (b != c) + 4 * a.among(["blue"]))
    assert solve(problem, pipeline).objective == 7
