import os
import signal
import threading

import pytest

from arcwise import (
    ArcwiseWarning,
    InputError,
    PluginError,
    Problem,
    Run,
    count,
    solutions,
    solve,
)
from arcwise.plugin import evaluate
from plugins.parallel.support import eventually, faulty_registry, has_ended, waiting_at
from problems import as_tuples, brute_force, pigeons, queens, random_problem

BOTH = ["split(workers=2, pieces=5)", "portfolio(pipelines=[fc, mac])"]


@pytest.mark.parametrize("pipeline", BOTH)
@pytest.mark.parametrize("seed", range(10))
def test_solutions_counts_and_optima_are_those_of_brute_force(pipeline, seed):
    problem = random_problem(seed, large=seed == 9)
    expected = brute_force(problem)
    assert count(problem, pipeline) == len(expected)
    assert as_tuples(solutions(problem, pipeline)) == sorted(expected)
    term = problem.variables[0] - 2 * problem.variables[1]
    (problem.minimize if seed % 2 else problem.maximize)(term)
    values = [evaluate(term, dict(zip(problem.variables, row, strict=True))) for row in expected]
    result = solve(problem, pipeline)
    assert result.complete
    assert result.objective == (min if seed % 2 else max)(values, default=None)


@pytest.mark.parametrize("pipeline", BOTH)
def test_symbols_wide_domains_and_auxiliaries(pipeline):
    problem = Problem()
    a, b = (problem.variable(name, ["red", ("x", 1), 3]) for name in "ab")
    wide, hidden = problem.variable("wide", range(10**9)), problem.auxiliary(range(3))
    problem.add(a != b)
    problem.add(wide <= hidden)
    assert count(problem, pipeline.replace("fc", "auto")) == 6 * 3


@pytest.mark.parametrize("pipeline", ["split(workers=2, pieces=2)", BOTH[1]])
def test_solutions_come_lazily_and_once_each_across_batches(pipeline):
    problem = Problem()
    problem.array("x", 30, range(10))
    assert len(list(Run(problem, pipeline).solutions(3))) == 3
    small = Problem()
    small.array("x", 2, range(70))
    found = as_tuples(solutions(small, pipeline))
    assert len(found) == len(set(found)) == 4900


def test_split_cuts_as_asked_and_adds_up_the_effort():
    result = Run(queens(8), "split(inner=fc, pieces=12, workers=2)").count()
    assert (result.count, result.complete, result.stages[0].details["pieces"]) == (92, True, 12)
    assert result.stats["nodes"] > 92


@pytest.mark.parametrize(
    "pipeline", ["split(inner=bt(node-limit=5), pieces=4)", "portfolio(pipelines=bt(node-limit=5))"]
)
def test_an_inner_search_that_gives_up_proves_nothing(pipeline):
    assert solve(pigeons(7), pipeline).status == "unknown"


@pytest.mark.parametrize("pipeline", ["split(inner=bt)", "portfolio(pipelines=[bt, fc])"])
@pytest.mark.parametrize("limit", [{"time_limit": 0.2}, {"node_limit": 500}])
def test_limits_stop_the_workers(pipeline, limit):
    result = solve(pigeons(14), pipeline, **limit)
    assert result.status == "unknown"
    assert result.stopped == next(iter(limit)).replace("_", " ")
    assert result.stats["nodes"] <= limit.get("node_limit", 2**62)


def test_the_portfolio_does_not_wait_for_a_loser():
    pipeline = "portfolio(pipelines=[faulty(how=hang), fc])"
    result = Run(queens(6), pipeline, registry=faulty_registry()).count()
    assert (result.count, result.stages[0].details["winner"]) == (4, "fc")


def test_the_portfolio_outlives_a_crash_and_split_reports_it():
    registry = faulty_registry()
    with pytest.warns(ArcwiseWarning, match="exited with code 3"):
        found = count(
            queens(6), "portfolio(pipelines=[faulty(how=exit), fc], workers=1)", registry=registry
        )
    assert found == 4
    with pytest.raises(PluginError, match="exited with code 3"):
        count(queens(6), "split(inner=faulty(how=exit))", registry=registry)
    with pytest.raises(PluginError, match="ZeroDivisionError"):
        count(queens(6), "portfolio(pipelines=faulty(how=raise))", registry=registry)


def test_an_interrupt_ends_workers_and_what_they_started(tmp_path):
    def interrupt():
        waiting_at(tmp_path)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    inner = {"use": "faulty", "how": "wait", "gate": str(tmp_path)}
    with pytest.raises(KeyboardInterrupt):
        count(queens(6), [{"use": "split", "inner": inner}], registry=faulty_registry())
    worker, _, child = waiting_at(tmp_path)
    assert eventually(lambda: has_ended(worker) and has_ended(child))


@pytest.mark.parametrize(
    ("pipeline", "message"),
    [
        ("split(inner=mca)", "did you mean 'mac'"),
        ("portfolio(pipelines=[])", "at least one"),
        ("split(executor=locl)", "did you mean 'local'"),
        ("split(executor=dask)", "address|cluster extra"),
    ],
)
def test_bad_options(pipeline, message, monkeypatch):
    monkeypatch.delenv("DASK_SCHEDULER_ADDRESS", raising=False)
    with pytest.raises(InputError, match=message):
        count(queens(4), pipeline)
