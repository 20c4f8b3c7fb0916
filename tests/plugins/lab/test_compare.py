import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from arcwise import ArcwiseWarning, InputError, Run, dumps
from arcwise.plugin import Registry
from arcwise_plugins import lab
from plugins.lab.support import csv_rows, run, write
from plugins.parallel.support import FAULTS, eventually, has_ended, waiting_at
from problems import pigeons, queens

SMALLEST = """instances = ["q*.xml"]
seeds = [1, 2]
time-limit = 100
goal = "count"
[pipelines]
fc = "fc"
mac = "mac(propagator=ac3)"
"""


def command(folder, *more):
    words = ["compare", folder / "e.toml", "--out", folder / "out", "--plugin", FAULTS, *more]
    return [sys.executable, "-m", "arcwise", *map(str, words), "--no-report"]


def stored(folder, question="SELECT count(*) FROM runs"):
    with closing(sqlite3.connect(folder / "out" / "results.sqlite")) as database:
        return database.execute(question).fetchone()


def test_a_row_a_run_with_the_counters_of_a_plain_run(tmp_path):
    run(tmp_path, SMALLEST)
    rows = csv_rows(tmp_path)
    assert [(r["instance"], r["seed"], r["pipeline"], r["status"], r["count"]) for r in rows] == [
        (f"q{n}.xml", seed, pipeline, "satisfiable", count)
        for n, count in ((4, "2"), (5, "10"), (6, "4"))
        for seed in "12"
        for pipeline in ("fc", "mac")
    ]
    stats = Run(queens(6), "fc").count().stats
    assert (int(rows[-2]["nodes"]), int(rows[-2]["checks"])) == (stats["nodes"], stats["checks"])
    assert json.loads(rows[1]["versions"])["ac3"].startswith("arcwise 0.")
    assert all(len(row["instance_hash"]) == 64 and "Python" in row["machine"] for row in rows)


def test_only_what_changed_is_run_again(tmp_path):
    assert [run(tmp_path, SMALLEST).ran for _ in range(2)] == [12, 0]
    (tmp_path / "q4.xml").write_text(dumps(queens(7)))
    assert run(tmp_path, SMALLEST).ran == 4
    changed = run(tmp_path, SMALLEST.replace('= "fc"', '= "bt"'))
    assert (changed.ran, len(changed.rows), changed.rows[0].count) == (6, 12, 40)
    assert run(tmp_path, SMALLEST).ran == 0
    assert run(tmp_path, SMALLEST, again=["mac"]).ran == 6
    assert run(tmp_path, SMALLEST.replace("100", "99")).ran == 12


def test_an_edited_pipeline_file_or_plugin_file_is_run_again(tmp_path):
    def ran(stage, comment):
        (tmp_path / "p.toml").write_text(f'[[stage]]\nuse = "{stage}"')
        (tmp_path / "mine.py").write_text(FAULTS.read_text() + comment)
        registry = Registry()
        registry.load_file(tmp_path / "mine.py")
        text = 'instances = ["q4.xml"]\npipelines = ["p.toml", "faulty"]'
        return run(tmp_path, text, registry=registry).ran

    assert [ran("fc", ""), ran("fc", ""), ran("bt", ""), ran("bt", "# more")] == [2, 0, 1, 1]


@pytest.mark.parametrize(
    ("how", "status", "message"),
    [
        pytest.param("segfault", "crashed", "signal 11", marks=pytest.mark.external),
        ("exit", "crashed", "code 3"),
        ("raise", "error", "'faulty' of"),
        ("hang", "hung", "time limit"),
        pytest.param("hog", "memory-out", "100 MiB", marks=pytest.mark.external),
    ],
)
def test_a_fault_costs_one_row(tmp_path, how, status, message):
    text = f"""instances = ["q*.xml"]
    time-limit = {1 if how == "hang" else 100}
    memory-limit = "{"100M" if how == "hog" else "4G"}"
    pipelines = ["faulty(how={how}, size=5)", "fc"]"""
    rows = run(tmp_path, text, executor="local(workers=1)").rows
    assert [row.status for row in rows] == ["satisfiable"] * 2 + [status] + ["satisfiable"] * 3
    assert message in rows[2].message
    assert not rows[2].solved
    if how == "exit":
        assert [run(tmp_path, text, retry_failed=again).ran for again in (False, True)] == [0, 1]


@pytest.mark.external
def test_peak_memory_is_that_of_the_run_itself(tmp_path):
    text = 'instances = ["q*.xml"]\npipelines = ["faulty(how=spike, size=5)"]'
    before, during, after = (
        row.memory for row in run(tmp_path, text, executor="local(workers=1)").rows
    )
    assert max(before, after) < 40 * 2**20 < during


def test_limits_and_unreadable_files_are_rows(tmp_path):
    (tmp_path / "hard.xml").write_text(dumps(pigeons(14)))
    (tmp_path / "broken.xml").write_text("<instance")
    text = 'instances = ["broken.xml", "hard.xml"]\nnode-limit = 1000\npipelines = ["bt"]'
    broken, hard = run(tmp_path, text).rows
    assert (broken.status, "broken.xml, line 1" in broken.message) == ("error", True)
    assert (hard.status, hard.message, hard.counters["nodes"]) == ("unknown", "node limit", 1000)


def test_kill_9_loses_and_doubles_nothing(tmp_path):
    write(tmp_path, SMALLEST + f"waits = \"faulty(how=wait, size=5, gate='{tmp_path}')\"")
    with subprocess.Popen(command(tmp_path, "-j", 1)) as first:
        try:
            worker, _, child = waiting_at(tmp_path)
            eventually(lambda: stored(tmp_path) >= (3,))
            second = subprocess.run(command(tmp_path), capture_output=True, text=True)
        finally:
            first.kill()
    assert (second.returncode, "another comparison" in second.stderr) == (2, True)
    assert eventually(lambda: has_ended(worker) and has_ended(child))
    (kept,) = stored(tmp_path)
    assert 3 <= kept <= 8
    (tmp_path / "open").touch()
    resumed = subprocess.run(command(tmp_path, "--json"), capture_output=True, check=True)
    assert json.loads(resumed.stdout)["ran"] == 18 - kept
    assert len({(r["instance"], r["pipeline"], r["seed"]) for r in csv_rows(tmp_path)}) == 18
    assert stored(tmp_path) == (18,)


def test_an_interrupt_keeps_the_rows_so_far(tmp_path):
    write(tmp_path, SMALLEST + f"waits = \"faulty(how=wait, size=5, gate='{tmp_path}')\"")
    with subprocess.Popen(command(tmp_path, "-j", 1)) as process:
        waiting_at(tmp_path)
        eventually(lambda: stored(tmp_path) >= (3,))
        process.send_signal(signal.SIGINT)
    assert (process.returncode, len(csv_rows(tmp_path))) == (130, *stored(tmp_path))


def test_a_disagreement_is_flagged_with_exit_code_1(tmp_path):
    write(tmp_path, SMALLEST + 'wrong = "faulty(how=lose, size=5)"')
    for _ in ("first", "resumed"):
        done = subprocess.run(command(tmp_path), capture_output=True, text=True)
        assert done.returncode == 1
        assert "q5.xml: the count is 10 by fc, mac; 9 by wrong" in done.stderr
    assert {r["instance"] for r in csv_rows(tmp_path) if r["disagreement"] == "true"} == {"q5.xml"}


@pytest.mark.parametrize("timing", ["solver", "process"])
def test_goals_optima_and_generators(tmp_path, timing):
    problem = queens(5)
    problem.maximize(problem["q0"])
    (tmp_path / "best.xml").write_text(dumps(problem))
    text = f"""timing = "{timing}"
    instances = ["best.xml", {{use = "queens", n = 6, goal = "count"}},
                 {{use = "pigeons", n = 2, goal = "propagate"}}]
    pipelines = ["ac3"]"""
    assert run(tmp_path, text).rows[2].status == "unsatisfiable"
    best, counted = run(tmp_path, text.partition(",\n")[0] + "]\npipelines = ['faulty']").rows
    assert (best.status, best.objective, best.sense) == ("optimal", 4, "maximize")
    assert (counted.instance, counted.count, counted.solved) == ("queens(n=6)", 4, True)
    assert counted.counters["nodes"] == Run(queens(6), "bt").count().stats["nodes"]


def test_counts_beyond_64_bits_survive_the_database(tmp_path):
    (tmp_path / "big.py").write_text(
        FAULTS.read_text() + "Faulty.counts = lambda self, network: iter([10**5000 + 1])"
    )
    registry = Registry()
    registry.load_file(tmp_path / "big.py")
    for _ in ("first", "resumed"):
        text = 'instances = "q4.xml"\ngoal = "count"\npipelines = ["faulty"]'
        assert run(tmp_path, text, registry=registry).rows[0].count == 10**5000 + 1
    assert csv_rows(tmp_path)[0]["count"] == "1" + "0" * 4999 + "1"


def test_a_newer_or_foreign_database_is_refused(tmp_path):
    run(tmp_path, SMALLEST)
    assert stored(tmp_path, "PRAGMA user_version") == (2,)
    stored(tmp_path, "PRAGMA user_version = 3")
    with pytest.raises(InputError, match="version 3 needs a newer Arcwise"):
        run(tmp_path, SMALLEST)
    (tmp_path / "out" / "results.sqlite").write_text("not a database, though long enough" * 9)
    with pytest.raises(InputError, match="cannot use the database"):
        run(tmp_path, SMALLEST)


def test_without_the_extras_results_are_still_stored(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "arcwise_plugins.lab._page", raising=False)
    monkeypatch.delattr(lab, "_page", raising=False)
    for module in ("matplotlib", "distributed"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.warns(ArcwiseWarning, match="lab extra"):
        run(tmp_path, SMALLEST, report=True)
    assert len(csv_rows(tmp_path)) == 12
    with pytest.raises(InputError, match="cluster extra"):
        run(tmp_path, SMALLEST, executor="dask")
