"""SIGTERM, in a process whose handler for it raises `KeyboardInterrupt`."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from plugins.lab.support import csv_rows, write
from plugins.parallel.support import FAULTS, eventually, has_ended, waiting_at

pytestmark = pytest.mark.external

COMMAND = """
import signal
from arcwise.cli import run_command

signal.signal(signal.SIGTERM, signal.default_int_handler)
run_command()
"""


def start(folder, *words):
    write(
        folder,
        f"""instances = ["q4.xml", "q5.xml"]
        pipelines = {{waits = "faulty(how=wait, size=5, gate='{folder}')"}}""",
    )
    (folder / "scratch").mkdir(exist_ok=True)
    return subprocess.Popen(
        [sys.executable, "-c", COMMAND, *words, "--plugin", FAULTS, "--json"],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder / "scratch")},
        stdout=subprocess.PIPE,
    )


def compare(folder):
    return start(folder, "compare", "e.toml", "--out", "out", "-j", "1", "--no-report")


@pytest.mark.parametrize("stage", ["split(inner={}, workers=1)", "portfolio(pipelines={})"])
def test_solve_leaves_no_worker(tmp_path, stage):
    pipeline = stage.format(f"faulty(how=wait, gate='{tmp_path}')")
    with start(tmp_path, "solve", "q6.xml", "-p", pipeline) as process:
        worker, _, child = waiting_at(tmp_path)
        process.terminate()
        answer = json.load(process.stdout)
    assert (answer["status"], answer["stopped"]) == ("unknown", "interrupted")
    assert eventually(lambda: has_ended(worker) and has_ended(child))
    assert not os.listdir(tmp_path / "scratch")


@pytest.mark.parametrize("everyone", [False, True])
def test_compare_keeps_its_rows_and_blames_no_pipeline(tmp_path, everyone):
    with compare(tmp_path) as process:
        worker, _, child = waiting_at(tmp_path)
        time.sleep(0.2)  # for the first run's row to be stored
        if everyone:  # as a batch system does it
            os.kill(worker, signal.SIGTERM)
            time.sleep(0.02)
        process.terminate()
        assert json.load(process.stdout)["interrupted"]
    assert [(row["instance"], row["solved"]) for row in csv_rows(tmp_path)] == [("q4.xml", "true")]
    assert eventually(lambda: has_ended(worker) and has_ended(child))
    assert not os.listdir(tmp_path / "scratch")


def test_a_worker_does_not_inherit_the_handler(tmp_path):
    with compare(tmp_path) as process:
        worker, _, child = waiting_at(tmp_path)
        os.kill(worker, signal.SIGTERM)
        assert json.load(process.stdout)["failed"] == 1
    row = csv_rows(tmp_path)[1]
    assert (row["status"], "signal 15" in row["message"]) == ("crashed", True)
    assert eventually(lambda: has_ended(child))
