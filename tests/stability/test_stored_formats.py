"""Files stored by an earlier release open whole."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from arcwise import Pipeline, count
from arcwise.plugin import Registry
from arcwise_plugins.lab import compare
from arcwise_plugins.lab._experiment import read_experiment
from arcwise_plugins.lab._store import open_store
from arcwise_plugins.lab.tuning._task import read_task
from problems import queens

SAMPLES = Path(__file__).with_name("version-1")
PIPELINE = (
    "binarize(encoding=dual), sac(inner=ac3rm), "
    "min-conflicts(max-steps=50, walk=0.1, time-limit=30.5), "
    "mac(propagator=[ac3bit, sac(inner=ac2001)], variable=dom(static=true), restarts=luby, "
    "node-limit=100000), "
    "constraints(all-different=alldiff-matching, cumulative=cumulative(energy=false))"
)


def test_a_pipeline_file():
    assert str(Pipeline.of(SAMPLES / "pipeline.toml")) == PIPELINE
    assert count(queens(6), SAMPLES / "pipeline.toml") == 4


def test_an_experiment_file():
    plan = read_experiment(SAMPLES / "experiment.toml", Registry())
    given, limits = plan.settings, plan.settings.size_limits
    assert (plan.title, plan.baseline, plan.rivals) == ("Every key", "inline", ["file", "stages"])
    assert (given.seeds, given.repeats, given.effort) == ([1, 2], 2, ["nodes", "checks"])
    assert (given.time_limit, given.node_limit, given.timing) == (30, 100_000, "solver")
    assert (limits.memory, limits.array_size, limits.file_size) == (2**31, 1000, 2**20)
    assert {one.name: one.goal for one in plan.instances} == {
        **{f"triangle.col colours={k}": "solve" for k in (2, 3)},
        **{f"queens(n={n}) #{sample}": "count" for n in (4, 6) for sample in (0, 1)},
    }
    assert {one.name: one.text for one in plan.entrants} == {
        "inline": "fc(variable=dom)",
        "file": PIPELINE,
        "stages": "ac3, bt(value=max)",
        "grid ac3": "nc, mac(propagator=ac3)",
        "grid rpc": "nc, mac(propagator=rpc)",
    }


def test_a_database_of_results_keeps_every_cell_and_takes_more_rows(tmp_path):
    with closing(sqlite3.connect(tmp_path / "results.sqlite")) as database:
        database.executescript((SAMPLES / "results.sql").read_text())
        database.row_factory = sqlite3.Row
        stored = [dict(row) for row in database.execute("SELECT * FROM runs")]
    (tmp_path / "more.toml").write_text('instances = [{use = "queens", n = 4}]\npipelines = ["fc"]')
    assert compare(tmp_path / "more.toml", tmp_path, report=False).ran == 1
    with open_store(tmp_path) as store:
        rows = store.rows()
    assert (len(stored), len(rows)) == (3, 4)
    for cells in stored:
        row = rows[cells.pop("key")]
        cells["counters"] = json.loads(cells["counters"])
        cells["count"] = cells["count"] and int(cells["count"])
        assert {name: getattr(row, name) for name in cells} == cells
    assert 3**69 in [row.count for row in rows.values()]


def test_a_tuning_file():
    task = read_task(SAMPLES / "tuning.toml", Registry())
    assert [len(task.seen), len(task.unseen), task.settings.trials, task.settings.tuning_seed] == [
        2,
        2,
        2,
        3,
    ]
    assert "nc, mac(restarts=geometric, cutoff=10, growth=1.5), bt" in task.space[0].samples()


def test_a_database_of_version_2_keeps_every_cell(tmp_path):
    with closing(sqlite3.connect(tmp_path / "results.sqlite")) as database:
        database.executescript((SAMPLES.with_name("version-2") / "results.sql").read_text())
    with open_store(tmp_path) as store:
        (row,) = store.rows().values()
    assert (row.objective, row.bound, row.cpu_seconds) == (7, 2**70, 0.25)
    assert (row.progress, row.sitting) == ([[0.1, 5, None], [0.2, 7, 9]], "2026-01-02T03:04:05")
