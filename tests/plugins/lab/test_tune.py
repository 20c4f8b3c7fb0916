"""Tuning, by a counter, so that no test depends on time."""

import json
import sqlite3
import sys
from contextlib import closing

import pytest
from click.testing import CliRunner

from arcwise import InputError, Pipeline
from arcwise_plugins.lab import tune
from arcwise_plugins.lab.tuning import command
from plugins.lab.support import write
from plugins.parallel.support import faulty_registry

pytest.importorskip("optuna")

RANDOM = """instances = [{use = "model-b(n=14, d=6, density=0.5, tightness=0.4)", samples = 15}]
effort = "nodes"
trials = 12
start = "bt"
[[space]]
use = "fc"
variable = ["input", "dom"]
[[space]]
use = "mac"
before = ["", "constraints(all-different=alldiff-bounds), ac3"]
propagator = ["ac3", ["ac3bit", {use = "sac", inner = "ac3"}]]
restarts = "geometric"
cutoff = {from = 10, to = 1000, log = true}
growth = {from = 1.1, to = 2.0}
"""


def tuned(folder, text, out="out", **settings):
    settings = {"report": False, "registry": faulty_registry(), **settings}
    return tune(write(folder, text), folder / out, **settings)


def test_it_beats_its_start_on_instances_that_it_did_not_see(tmp_path):
    found = tuned(tmp_path, RANDOM)
    assert 1 < found.interval[0] < found.gain < found.interval[1]
    assert str(Pipeline.of(found.file)) == str(found.pipeline)
    unseen = {row.instance for row in found.comparison.rows}
    with closing(sqlite3.connect(tmp_path / "out/results.sqlite")) as database:
        question = "SELECT instance FROM runs WHERE pipeline NOT IN ('start', 'tuned')"
        seen = {name for (name,) in database.execute(question)}
    assert (len(seen), len(unseen), seen & unseen) == (10, 5, set())
    assert len((tmp_path / "out/trials.csv").read_text().splitlines()) == found.tried + 1


def test_it_resumes_to_the_same_end_and_repeats_no_run(tmp_path):
    def interrupt(done, total):
        if done == 8:
            raise KeyboardInterrupt

    whole = tuned(tmp_path, RANDOM, out="whole", executor="local(workers=1)")
    with pytest.raises(KeyboardInterrupt):
        tuned(tmp_path, RANDOM, progress=interrupt)
    resumed = tuned(tmp_path, RANDOM)
    assert (resumed.pipeline, resumed.gain) == (whole.pipeline, whole.gain)
    assert 0 < resumed.ran < whole.ran
    assert tuned(tmp_path, RANDOM).ran == 0


def test_a_wrong_or_failing_pipeline_never_wins(tmp_path):
    text = """instances = ["q5.xml"]\nunseen = ["q6.xml"]\ngoal = "count"\neffort = "nodes"
    trials = 12\nstart = "bt"
    [[space]]\nuse = "faulty"\nhow = ["lose", "raise"]
    [[space]]\nuse = "min-conflicts"\nmax-steps = 1"""
    found = tuned(tmp_path, text)
    assert (str(found.pipeline), found.gain, found.tried) == ("bt", 1, 3)
    assert "the count is" in found.rejected["faulty(how=lose)"]


def test_the_command(tmp_path):
    words = [str(write(tmp_path, RANDOM.replace("12", "4"))), "--out", str(tmp_path / "out")]
    said = CliRunner().invoke(command.tune, words).stdout
    assert "it is better" in said
    assert (tmp_path / "out/report.html").exists()
    answer = json.loads(CliRunner().invoke(command.tune, [*words, "--json", "--no-report"]).stdout)
    assert (answer["ran"], answer["pipeline"] in said) == (0, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"dom"]', '"dum"]', "line 7: no variable-order is named 'dum'"),
        ("cutoff =", "cutof =", "no option 'cutof'"),
        ("from = 10, to = 1000", "from = 0, to = 1000", "starts above 0"),
        ("to = 2.0", "until = 2.0", "expected a range"),
        ('use = "fc"', "", "names one plugin"),
        ("trials = 12", "trails = 12", "did you mean 'trials'"),
        ("trials = 12", "unseen = 1.5", "between 0 and 1"),
        ("samples = 15", "samples = 1", "others to test on"),
        ('"nodes"', '"nods"', "did you mean 'nodes'"),
        ('"bt"', '"tree"', "the start finished no run"),
        ("trials = 12", "version = 2", "needs a newer Arcwise"),
    ],
)
def test_a_fault_in_the_file_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        tuned(tmp_path, RANDOM.replace(old, new))


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match="the tune extra"):
        tuned(tmp_path, RANDOM)


def test_a_hopeless_pipeline_runs_on_a_few_instances_only(tmp_path):
    text = (
        RANDOM.partition("start =")[0].replace("15", "21") + 'start = "mac"\n[[space]]\nuse = "bt"'
    )
    assert str(tuned(tmp_path, text).pipeline) == "mac"
    with closing(sqlite3.connect(tmp_path / "out/results.sqlite")) as database:
        assert database.execute("SELECT count(*) FROM runs WHERE definition = 'bt'").fetchone() == (
            3,
        )
