"""A real Dask scheduler and two worker processes, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from arcwise import ArcwiseWarning, InputError, Run, count, dumps, solve
from arcwise_plugins.lab import compare, tune
from plugins.parallel.support import eventually, faulty_registry, has_ended, install, waiting_at
from problems import ROOT, pigeons, queens, random_problem

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.external

CLUSTER = """
import asyncio, sys
from distributed import Scheduler, Worker

async def main(address):
    quiet = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    node = Worker(address, nthreads=1, **quiet) if address else Scheduler(port=0, **quiet)
    async with node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(main(sys.argv[1]))
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and its workers by process id."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(address=""):
        command = [sys.executable, "-c", CLUSTER, address]
        processes.append(subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True))
        return processes[-1]

    try:
        address = start().stdout.readline().strip()
        workers = [start(address), start(address)]
        assert all(worker.stdout.readline().startswith("tcp://127.0.0.1") for worker in workers)
        yield address, {worker.pid: worker for worker in workers}
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def test_split_and_portfolio(cluster):
    dask = f"executor=dask(address={json.dumps(cluster[0])})"
    assert count(queens(8), f"split({dask}, pieces=6)") == 92
    problem = random_problem(3)
    problem.add(lambda a, b: a != b + 1, problem.variables[:2])
    problem.maximize(sum(problem.variables))
    assert solve(problem, f"split({dask}, pieces=3)").objective == solve(problem).objective
    assert Run(pigeons(6), f"portfolio({dask})").count().status == "unsatisfiable"


def test_losers_are_stopped_on_the_cluster(cluster, tmp_path):
    dask = {"use": "dask", "address": cluster[0]}
    waits = {"use": "faulty", "how": "wait", "gate": str(tmp_path)}
    stage = {"use": "portfolio", "executor": dask, "pipelines": [waits, "fc"]}
    run = Run(queens(6), [stage], registry=faulty_registry())
    found = run.solutions()
    next(found)
    worker, _, child = waiting_at(tmp_path)
    found.close()
    assert eventually(lambda: has_ended(worker) and has_ended(child))


def test_a_plugin_that_only_the_client_has(cluster, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install(tmp_path, "1"))
    file, settings = tmp_path / "e.toml", {"registry": faulty_registry(), "report": False}
    file.write_text('instances = [{use = "queens", n = 5}]\npipelines = ["mine", "fc"]')
    with pytest.warns(ArcwiseWarning, match="postponed.*no stage is named 'mine'"):
        found = compare(file, tmp_path, executor={"use": "dask", "address": cluster[0]}, **settings)
    assert [row.pipeline for row in found.rows] == ["fc"]
    found = compare(file, tmp_path, **settings)
    assert (found.ran, [row.solved for row in found.rows]) == (1, [True, True])


def test_tuning_ends_as_it_does_locally(cluster, tmp_path):
    pytest.importorskip("optuna")
    file, dask = (
        ROOT / "tests/stability/version-1/tuning.toml",
        {"use": "dask", "address": cluster[0]},
    )
    there = tune(file, tmp_path / "there", executor=dask, report=False)
    here = tune(file, tmp_path / "here", report=False)
    assert (there.pipeline, there.gain, there.ran) == (here.pipeline, here.gain, here.ran)


def test_killing_a_worker_mid_run_gives_the_rows_of_a_local_run(cluster, tmp_path):
    address, workers = cluster
    for n in range(4, 8):
        (tmp_path / f"q{n}.xml").write_text(dumps(queens(n)))
    (tmp_path / "e.toml").write_text(
        f"""instances = ["q*.xml", {{use = "model-b", n = 6, d = 3, samples = 2}}]
        seeds = [1, 2]
        goal = "count"
        time-limit = 200
        [pipelines]
        fc = "fc"
        waits = "faulty(how=wait, size=5, gate='{tmp_path}')"
        dies = "faulty(how=exit, size=4)"
        """
    )
    settings = {"registry": faulty_registry(), "report": False}
    with ThreadPoolExecutor() as threads:
        dask = {"use": "dask", "address": address}
        running = threads.submit(
            compare, tmp_path / "e.toml", tmp_path / "dask", executor=dask, **settings
        )
        try:
            process, host, child = waiting_at(tmp_path)
            os.kill(workers[host].pid, signal.SIGKILL)
            assert eventually(lambda: has_ended(process) and has_ended(child))
        finally:
            (tmp_path / "open").touch()
        remote = running.result(timeout=200)
    local = compare(tmp_path / "e.toml", tmp_path / "local", **settings)

    def lasting(rows):
        return [
            row._replace(
                seconds=None, cpu_seconds=None, sitting="", memory=None, finished="", machine=""
            )
            for row in rows
        ]

    assert lasting(remote.rows) == lasting(local.rows)
    assert [row.status for row in remote.rows].count("crashed") == 2
    assert len(remote.rows) == 6 * 2 * 3


def test_a_scheduler_that_is_not_there():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask cluster is ready"):
            count(queens(4), f"split(executor=dask(address='{address}', timeout=0.3))")
