"""Workers whose installation is not the client's."""

import json
import pickle
import sqlite3
import sys
from contextlib import closing

import pytest
from click.testing import CliRunner

from arcwise import ArcwiseWarning
from arcwise.plugin import Registry, default_registry
from arcwise_plugins.lab import _versions, command, compare
from arcwise_plugins.parallel.local import LocalExecutor
from plugins.lab.support import run, write
from plugins.parallel.support import STRATEGY, install

MINE = 'instances = ["q4.xml", "q5.xml"]\ngoal = "count"\npipelines = ["mine", "fc"]'
READER = "[arcwise.readers]\nmine = arcwise_plugins.formats.xcsp.xcsp3:Xcsp3Reader\n"


@pytest.fixture
def client(tmp_path, monkeypatch):
    """Installs a version of the distribution `mine` here, and gives the registry."""
    path = [*sys.path]

    def set_up(version, declared=STRATEGY):
        monkeypatch.setattr(sys, "path", [install(tmp_path / "client", version, declared), *path])
        _versions._installed.cache_clear()
        return Registry()

    return set_up


@pytest.fixture
def cluster(tmp_path):
    """An executor whose workers have a version of `mine`, or none, and get their job pickled."""
    path = [*sys.path]

    def set_up(version=None, declared=STRATEGY):
        theirs = [install(tmp_path / "worker", version, declared)] if version else []

        class Elsewhere(LocalExecutor):
            remote = True

            def start(self, job, seconds, memory):
                packed, loaded = pickle.dumps(job), []

                def arrive(item, channel):
                    if not loaded:
                        sys.path[:] = [*theirs, *path]
                        default_registry.cache_clear()
                        _versions._installed.cache_clear()
                        loaded.append(pickle.loads(packed))
                    return loaded[0](item, channel)

                super().start(arrive, seconds, memory)

        return Elsewhere

    return set_up


def ran_with(found):
    return [json.loads(row.versions)["mine"] for row in found.rows if row.pipeline == "mine"]


def stored(folder):
    with closing(sqlite3.connect(folder / "out" / "results.sqlite")) as database:
        return database.execute("SELECT count(*) FROM runs").fetchone()[0]


def test_rows_go_by_the_versions_that_ran(tmp_path, client, cluster):
    registry = client("2")

    def on(version, **settings):
        with pytest.warns(ArcwiseWarning, match=f"other versions .*: mine {version}$"):
            found = run(tmp_path, MINE, registry=registry, executor=cluster(version), **settings)
        assert ran_with(found) == [f"mine {version}"] * 2
        assert [row.count for row in found.rows] == [2, 2, 10, 10]
        return found.ran

    assert [on("1"), on("1"), on("3"), on("1"), on("1", again=["mine"])] == [4, 0, 2, 0, 2]
    local = run(tmp_path, MINE, registry=registry)
    assert (local.ran, ran_with(local), stored(tmp_path)) == (2, ["mine 2"] * 2, 6)
    assert run(tmp_path, MINE, registry=registry, executor=cluster("1")).rows == local.rows
    downgraded = run(tmp_path, MINE, registry=client("1"))
    assert (downgraded.ran, ran_with(downgraded)) == (0, ["mine 1"] * 2)


@pytest.mark.filterwarnings("ignore:workers ran other versions")
def test_a_crash_has_the_workers_versions_too(tmp_path, client, cluster):
    declared = "[arcwise.strategies]\nmine = plugins.parallel.faults:Faulty"
    text = 'instances = ["q4.xml"]\n[pipelines]\nmine = "mine(how=exit)"'
    settings = {"registry": client("2", declared), "executor": cluster("1", declared)}
    found = run(tmp_path, text, **settings)
    assert (found.rows[0].status, ran_with(found)) == ("crashed", ["mine 1"])
    assert [run(tmp_path, text, retry_failed=r, **settings).ran for r in (False, True)] == [0, 1]


@pytest.mark.filterwarnings("ignore:workers ran other versions")
def test_the_report_has_the_workers_versions(tmp_path, client, cluster):
    pytest.importorskip("matplotlib")
    run(tmp_path, MINE, registry=client("2"), executor=cluster("1"), report=True)
    page = (tmp_path / "out" / "report.html").read_text()
    assert ("; mine 1" in page, "; mine 2" in page) == (True, False)


@pytest.mark.parametrize(
    ("pipeline", "theirs", "cause"),
    [
        ("mine", "", "no stage is named 'mine'"),
        ("split(inner=mine, workers=1)", "", "is named 'mine'"),
        ("mine", "[arcwise.strategies]\nmine = absent:Mine", "failed to load"),
        (
            "mine(propagator=ac3)",
            STRATEGY.replace("search.mac:Mac", "auto.auto:Auto"),
            "propagator",
        ),
    ],
)
def test_a_missing_plugin_postpones_the_run(tmp_path, client, cluster, pipeline, theirs, cause):
    text, registry = MINE.replace('"mine"', f'"{pipeline}"'), client("1")
    with pytest.warns(ArcwiseWarning, match=f"2 of the runs postponed.*{cause}"):
        found = run(tmp_path, text, registry=registry, executor=cluster("1", theirs))
    assert ([row.pipeline for row in found.rows], stored(tmp_path)) == (["fc", "fc"], 2)
    assert [*found.postponed.values()] == [2]
    found = run(tmp_path, text, registry=registry, executor=cluster("1"))
    assert (found.ran, [row.count for row in found.rows]) == (2, [2, 2, 10, 10])


class Delegate:
    complete = True

    def solutions(self, network):
        return network.context.create("strategy", "mine").solutions(network)


def test_so_does_one_that_only_another_plugin_names(tmp_path, client, cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "delegating", sys.modules[__name__])
    declared = "[arcwise.strategies]\ndelegate = delegating:Delegate\n"
    settings = {"executor": cluster("1", declared), "registry": client("1", declared + STRATEGY)}
    with pytest.warns(ArcwiseWarning, match="lacks the strategy 'mine'"):
        found = run(tmp_path, 'instances = "q4.xml"\npipelines = ["delegate", "tree"]', **settings)
    assert [(row.pipeline, row.status) for row in found.rows] == [("tree", "unsupported")]


@pytest.mark.parametrize(
    ("file", "cause"), [("a.mine", "no reader of .mine"), ("a.txt", "lacks the reader 'mine'")]
)
def test_so_does_a_missing_reader(tmp_path, client, cluster, file, cause):
    (tmp_path / file).write_text("?")
    (tmp_path / "broken.xml").write_text("<instance")
    text = f'instances = ["{file}", "broken.xml"]\npipelines = ["fc"]'
    with pytest.warns(ArcwiseWarning, match=cause):
        found = run(tmp_path, text, registry=client("1", READER), executor=cluster())
    assert [(row.instance, row.status) for row in found.rows] == [("broken.xml", "error")]


def test_a_generator_must_be_the_clients(tmp_path, client, cluster):
    declared = f"[arcwise.generators]\nmine = {Registry().find('generator', 'queens').target}"
    text = 'instances = [{use = "mine", n = 5}]\ngoal = "count"\npipelines = ["fc"]'
    registry = client("2", declared)
    for version, cause in ((None, "no generator is named"), ("1", "mine 1, is not the client's")):
        with pytest.warns(ArcwiseWarning, match=cause):
            found = run(
                tmp_path, text, registry=registry, executor=cluster(version, declared), report=True
            )
        assert found.rows == []
    assert (
        run(tmp_path, text, registry=registry, executor=cluster("2", declared)).rows[0].count == 10
    )


@pytest.mark.filterwarnings("ignore:2 of the runs postponed")
def test_the_command_fails_while_runs_are_postponed(tmp_path, client, cluster, monkeypatch):
    settings = {"executor": cluster(), "registry": client("1")}
    monkeypatch.setattr(command, "run_experiment", lambda *a, **k: compare(*a, **k | settings))
    words = [str(write(tmp_path, MINE)), "--out", str(tmp_path / "out"), "--json", "--no-report"]
    done = CliRunner().invoke(command.compare, words, standalone_mode=False)
    totals = json.loads(done.stdout)
    assert (done.return_value, totals["runs"], totals["failed"], totals["postponed"]) == (
        1,
        2,
        0,
        2,
    )


def test_rows_outlive_an_executor_that_cannot_start(tmp_path, client):
    class Unreachable(LocalExecutor):
        def start(self, job, seconds, memory):
            raise ConnectionError

    registry = client("1")
    run(tmp_path, MINE, registry=registry)
    with pytest.raises(ConnectionError):
        run(tmp_path, MINE, registry=registry, executor=Unreachable, again=["mine"])
    assert stored(tmp_path) == 4


@pytest.mark.external
def test_a_timed_process_finds_the_clients_plugins(tmp_path, client):
    text = 'timing = "process"\ninstances = "q5.xml"\ngoal = "count"\npipelines = ["mine"]'
    assert run(tmp_path, text, registry=client("1")).rows[0].count == 10
