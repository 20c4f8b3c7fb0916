import pytest

import linear_models
from arcwise import Cumulative, InputError, Limits, Maximum, Problem, Run, count, solve
from problems import model_b, pigeons, queens


def picked(result):
    return result.stages[0].details["picked"]


def odd_ring_of_diamonds(length):
    """Each diamond makes its two ends equal under 3 colours; the last end must differ."""
    problem = Problem()
    ends = problem.array("end", length + 1, range(3))
    for i in range(length):
        a, b = problem.array(f"middle{i}", 2, range(3))
        for x, y in ((a, b), (a, ends[i]), (b, ends[i]), (a, ends[i + 1]), (b, ends[i + 1])):
            problem.add(x != y)
    problem.add(ends[0] != ends[-1])
    return problem


def test_pigeons_are_refuted_without_search():
    result = solve(pigeons(30), node_limit=100)
    assert result.status == "unsatisfiable"
    assert "cliques" in picked(result)


def test_lanes_are_used_only_where_they_fit():
    assert "ac-lanes" in picked(solve(queens(20)))
    assert "ac3bit" in picked(solve(queens(20), limits=Limits(memory=2**17)))


def test_start_times_are_split_and_the_makespan_is_least():
    problem = Problem()
    starts, lengths = problem.array("start", 4, range(30)), [3, 5, 4, 6]
    problem.add(Cumulative(starts, lengths, [1, 1, 1, 1], 2))
    problem.minimize(Maximum([s + length for s, length in zip(starts, lengths, strict=True)]))
    result = solve(problem)
    assert (result.status, result.objective) == ("optimal", 9)
    assert "branching=split" in picked(result)
    assert "branching=split" not in picked(solve(queens(8)))


@pytest.mark.parametrize("seed", range(3))
def test_an_unstructured_network_is_counted_exactly_across_the_hand_over(seed):
    problem = model_b(24, 8, 0.9, 0.145, seed)
    result = Run(problem).count()
    assert [stage.name for stage in result.stages] == ["auto", "mac", "mac"]
    assert 0 < result.count == count(problem, "mac(propagator=ac3bit)")


def test_a_narrow_problem_falls_back_on_its_decomposition():
    result = solve(odd_ring_of_diamonds(40))
    assert result.status == "unsatisfiable"
    assert picked(result).endswith("tree-clustering")


def test_mac_goes_first_and_a_learner_takes_over_its_best_solution(monkeypatch):
    monkeypatch.setattr("arcwise_plugins.auto.auto._PATIENCE", (20_000, 20_000))
    problem = linear_models.vans(0, 9)
    result = solve(problem)
    assert [stage.name for stage in result.stages][-3:] == [
        "mac",
        "arcwise.auto-learn",
        "arcwise.lcg",
    ]
    assert (result.status, result.objective) == ("optimal", solve(problem, "lcg").objective)


def test_parts_can_be_left_out():
    def parts(pipeline):
        stages = solve(linear_models.cover(0, 60), pipeline, node_limit=100).stages
        return {*stages[-1].details["tactics"], *(stage.name for stage in stages)}

    assert parts("auto") - parts("auto(without=[cores, presolve])") == {"cores", "arcwise.presolve"}
    with pytest.raises(InputError, match="did you mean 'cores'"):
        solve(linear_models.cover(0), "auto(without=core)")


def test_patience_ends_a_search_but_not_a_first_descent_without_failures():
    assert solve(queens(30), "mac(patience=1, variable=input)").stopped == "mac's patience ran out"
    problem = Problem()
    problem.add(sum(problem.array("x", 50, range(9))) >= 3)
    assert solve(problem, "mac(patience=1)").status == "satisfiable"
