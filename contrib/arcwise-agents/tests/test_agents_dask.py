"""The same agents as actors, on clusters that these tests start on the loopback interface."""

import os
import signal
from itertools import pairwise

import pytest

from arcwise import InputError, Problem, Run, Spec, solve

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

from arcwise_agents._cluster import _local_cluster  # noqa: E402


def ring():
    problem = Problem()
    x = problem.array("x", 4, ["red", "green", "blue"])
    for pair in pairwise([*x, x[0]]):
        problem.add(lambda a, b: a != b, pair)
    return problem


@pytest.fixture(scope="module")
def cluster():
    with _local_cluster(distributed, 2) as started:
        yield started


def on(cluster, name, **options):
    return Spec(name, {"transport": "dask", "address": cluster.scheduler_address, **options})


def test_a_cluster_of_its_own_is_on_loopback_and_ends_with_the_run():
    me = psutil.Process()
    before, sockets = set(me.children(recursive=True)), set(me.net_connections())
    found = Run(ring(), "abt(transport=dask, agents={alice=[x[0], x[2]]})").solutions()
    solutions = [next(found)]
    started = set(me.children(recursive=True)) - before
    opened = {each for process in (me, *started) for each in process.net_connections()} - sockets
    assert {each.laddr.ip for each in opened if each.status == "LISTEN"} == {"127.0.0.1"}
    workers = [process for process in started if process.net_connections()]
    solutions += found
    assert len({tuple(solution.values()) for solution in solutions}) == len(solutions) == 18
    assert len(workers) == 2
    assert not psutil.wait_procs(workers, timeout=20)[1]


def test_answers_and_counters_match_the_simulation(cluster):
    problem = ring()
    there, here = (Run(problem, spec).count() for spec in (on(cluster, "dpop"), "dpop"))
    assert there.count == 18
    for counter in ("messages", "message_size", "checks"):
        assert there.stats[counter] == here.stats[counter]
    problem.maximize(sum((x == "red") * weight for weight, x in enumerate(problem.variables)))
    for name in ("abt", "dpop"):
        result = solve(problem, on(cluster, name))
        assert (result.status, result.objective) == ("optimal", 4)


def test_a_predicate_that_raises_is_the_problems_fault(cluster):
    problem = ring()
    problem.add(lambda *values: 1 / 0, problem.variables)
    with pytest.raises(InputError, match="ZeroDivisionError"):
        solve(problem, on(cluster, "abt"))


def test_a_worker_that_stops_answering(cluster):
    run = Run(ring(), on(cluster, "dpop", timeout=3))
    found, pid = run.solutions(), cluster.workers[0].pid
    next(found)
    os.kill(pid, signal.SIGSTOP)
    try:
        assert len(list(found)) < 17
    finally:
        os.kill(pid, signal.SIGCONT)
    assert not run.result().complete
    assert "was lost: no answer in 3 s" in run.result().stopped


def test_a_worker_that_is_killed_before_any_solution(cluster):
    """The predicate runs in a worker of the test's cluster, and kills that process."""
    problem, workers = ring(), [nanny.pid for nanny in cluster.workers.values()]

    def fatal(*values):
        assert os.getpid() in workers
        os.kill(os.getpid(), signal.SIGKILL)

    problem.add(fatal, problem.variables)
    result = solve(problem, on(cluster, "abt"))
    assert result.status == "unknown"
    assert "was lost" in result.stopped
    assert "no answer" not in result.stopped
