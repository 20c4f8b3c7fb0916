from itertools import islice

import pytest
from hypothesis import given

from arcwise import AllDifferent, InputError, Problem, Run, count, solutions, solve
from problems import as_tuples, brute_force, model_b, pigeons, problems, queens

RESTARTING = [
    f"mac(branching={branching}, restarts={restarts}, cutoff=1, last-conflict=2{more})"
    for branching in ("binary", "d-way", "split")
    for restarts, more in (("constant", ""), ("luby", ""), ("geometric", ", nogoods=false"))
]
PIPELINES = [
    *("bt", "fc", "mac", "auto", "nc, ac3, bt", "pc2, fc(variable=dom, value=max)"),
    *(f"mac(propagator={name})" for name in ("nc", "ac1", "ac3", "pc2", "[ac3bit, pc2]", "[]")),
    *(f"{s}(variable={v})" for s in ("bt", "fc", "mac") for v in ("dom-deg", "dom-wdeg")),
    "mac(variable=dom(static=true), value=max)",
    *RESTARTING,
]


@pytest.mark.parametrize("pipeline", PIPELINES)
@given(problem=problems())
@pytest.mark.slow
def test_finds_exactly_the_solutions(pipeline, problem):
    expected = sorted(brute_force(problem))
    assert count(problem, pipeline) == len(expected)
    if len(expected) < 300:
        assert as_tuples(solutions(problem, pipeline)) == expected


@pytest.mark.parametrize("pipeline", ["bt", "fc", "mac", "auto", *RESTARTING])
@given(problem=problems())
def test_finds_the_optimum(pipeline, problem):
    x, y = problem.variables[:2]
    values = [abs(row[0] - 2) - row[1] for row in brute_force(problem)]
    for aim, best in ((problem.minimize, min), (problem.maximize, max)):
        aim(abs(x - 2) - y)
        result = solve(problem, pipeline)
        assert result.status == ("optimal" if values else "unsatisfiable")
        assert result.objective == best(values, default=None)


@pytest.mark.parametrize("pipeline", [*RESTARTING, "mac(propagator=pc2)"])
def test_counts_stay_exact_across_restarts(pipeline):
    restarts = 0
    for seed in range(12):
        problem = model_b(12, 5, 0.6, 0.33, seed)
        result = Run(problem, pipeline).count()
        assert result.count == count(problem, "fc")
        restarts += result.stats["restarts"]
    assert restarts > 5 or "restarts" not in pipeline


def test_nogoods_make_constant_restarts_complete():
    result = solve(pigeons(6), "mac(restarts=constant, cutoff=2)")
    assert result.status == "unsatisfiable"
    assert result.stats["nogoods"] >= result.stats["restarts"] > 10


def test_constant_restarts_need_nogoods():
    with pytest.raises(InputError, match="never end"):
        solve(queens(4), "mac(restarts=constant, nogoods=false)")


def test_last_conflict_goes_back_to_the_culprit():
    problem = Problem()
    problem.array("free", 8, range(2))
    a, b, c = problem.array("x", 3, range(2))
    for constraint in (a != b, b != c, a != c):
        problem.add(constraint)
    plain, informed = (solve(problem, f"mac(variable=input, last-conflict={k})") for k in (0, 1))
    assert plain.status == informed.status == "unsatisfiable"
    assert informed.stats["nodes"] < 20 < 256 <= plain.stats["nodes"]


def test_the_first_few_of_very_many_solutions():
    problem = Problem()
    problem.array("x", 30, range(10))
    assert len(set(as_tuples(islice(solutions(problem), 5)))) == 5


def test_geometric_cutoffs_survive_any_number_of_improvements():
    problem = Problem()
    problem.maximize(problem.variable("x", range(60)))
    assert solve(problem, "mac(restarts=geometric, growth=1e10)").objective == 59


@pytest.mark.parametrize("pipeline", ["auto", "mac", "mac(branching=d-way)", *RESTARTING[:2]])
@pytest.mark.parametrize("top", [3000, 10**9])
def test_a_long_range_of_objective_values_is_not_crawled_along(pipeline, top):
    problem = Problem()
    x, y, z = problem.array("x", 3, range(top))
    problem.add(x + y + z <= top + 7)
    for aim, term, best in (
        (problem.maximize, x, top - 1),
        (problem.minimize, z - 2 * y, 2 - 2 * top),
    ):
        aim(term)
        result = solve(problem, pipeline, node_limit=50_000)
        assert (result.status, result.objective) == ("optimal", best)
        assert result.count < 100


@pytest.mark.parametrize("pipeline", RESTARTING[:2])
def test_nogoods_tell_apart_values_that_share_a_watch_list(pipeline):
    problem = Problem()
    x = problem.array("x", 6, range(-64, 96, 32))
    for i in range(6):
        for j in range(i):
            problem.add(x[i] != x[j])
    result = solve(problem, pipeline, time_limit=20)
    assert result.status == "unsatisfiable"
    assert result.stats["nodes"] == solve(pigeons(6), pipeline).stats["nodes"]


def test_last_conflict_can_be_dropped_after_some_runs():
    def nodes(options):
        pipeline = f"mac(restarts=geometric, cutoff=5, {options})"
        return solve(model_b(25, 8, 0.5, 0.35, 1), pipeline).stats["nodes"]

    always = nodes("last-conflict=2")
    assert nodes("last-conflict=2, last-conflict-runs=1") != always
    assert nodes("last-conflict=2, last-conflict-runs=10000") == always


@pytest.mark.parametrize("n", [25, 35])
def test_saved_progress_does_not_hold_the_search_in_a_dead_end(n):
    problem = Problem()
    x, steps = problem.array("x", n, range(n)), problem.array("step", n - 1, range(1, n))
    problem.add(AllDifferent(x))
    problem.add(AllDifferent(steps))
    for i, step in enumerate(steps):
        problem.add(step == abs(x[i + 1] - x[i]))
    problem.add(x[0] < x[-1])
    problem.add(steps[0] < steps[1])
    tuned = "variable=dom-cacd, restarts=geometric, cutoff=30"
    tuned += ", last-conflict=2, last-conflict-runs=25, save-progress=true"
    assert solve(problem, f"mac({tuned})", node_limit=30_000).status == "satisfiable"


@pytest.mark.parametrize("width", [60, 10**9])
def test_without_restarts_it_never_restarts_and_still_gallops(width):
    problem = Problem()
    x = problem.array("x", 3, range(width))
    problem.add(AllDifferent(x))
    problem.maximize(sum(x))
    result = solve(problem, "mac(restarts=none)", node_limit=200_000)
    assert (result.status, result.objective) == ("optimal", 3 * width - 6)
    assert result.stats["restarts"] == 0
