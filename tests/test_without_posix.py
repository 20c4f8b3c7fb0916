"""Arcwise in a Python that lacks what Windows lacks, as does every process that it starts."""

import json
import os
import re
import subprocess
import sys
from textwrap import dedent

import pytest

from arcwise import dumps
from plugins.lab.support import csv_rows, write
from plugins.parallel.support import FAULTS, eventually, has_ended, waiting_at
from problems import ROOT, queens

pytestmark = pytest.mark.external

HIDING = """
import os, select, signal, sys

for name in "fcntl resource termios tty pty pwd grp".split():
    sys.modules[name] = None
for module, names in {
    os: "fork forkpty register_at_fork setsid killpg getpgid wait4 posix_spawn posix_spawnp "
    "sched_getaffinity sched_setaffinity getuid mkfifo",
    select: "poll epoll kqueue",
    signal: "SIGALRM SIGKILL SIGPROF SIGHUP SIGPIPE SIGCHLD alarm setitimer getitimer "
    "pthread_kill pthread_sigmask",
}.items():
    for name in names.split():
        vars(module).pop(name, None)

import subprocess

if os.name == "posix":  # the standard library's own two uses, which Windows does otherwise
    subprocess.Popen.kill = lambda self: self.send_signal(9)
    subprocess._USE_POSIX_SPAWN = False
"""


@pytest.fixture(autouse=True)
def _hidden(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(HIDING)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONWARNDEFAULTENCODING", "1")
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "")


def python(*words, **settings):
    done = subprocess.run([sys.executable, *map(str, words)], capture_output=True, **settings)
    errors = done.stderr.decode(errors="replace")
    assert done.returncode == 0, errors
    assert not re.search(r"\barcwise(_plugins)?[/\\][\w/\\]+\.py:\d+: EncodingWarning", errors)
    return done.stdout.decode()


def arcwise(*words, **settings):
    return json.loads(python("-m", "arcwise", *words, "--json", **settings))


def test_every_module_and_plugin_loads():
    script = """
        import importlib, os, pkgutil, sys
        import arcwise, arcwise_plugins
        from importlib.metadata import distribution

        assert not hasattr(os, "fork") and sys.modules["fcntl"] is None
        for package in (arcwise, arcwise_plugins):
            for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
                try:
                    module.name.endswith("__main__") or importlib.import_module(module.name)
                except ModuleNotFoundError as error:
                    assert error.name in ("matplotlib", "jinja2"), error
        print(len([point.load() for point in distribution("arcwise").entry_points]))
    """
    assert int(python("-c", dedent(script))) > 100
    assert "ac3" in python("-m", "arcwise", "plugins")


def test_solving_from_python():
    script = """
        from arcwise import count, load, solve

        p = load("q6.xml")
        print(count(p), solve(p, time_limit=60).status, solve(p, workers=2).status)
    """
    assert python("-c", dedent(script)).split() == ["4", "satisfiable", "satisfiable"]


@pytest.mark.parametrize("pipeline", ["auto", "split(workers=2)", "portfolio(pipelines=[fc, mac])"])
def test_counting_with_a_time_limit(pipeline):
    assert arcwise("solve", "q6.xml", "--count", "--time-limit=200", "-p", pipeline)["count"] == 4


def test_standard_input():
    assert arcwise("solve", "-", "--count", input=dumps(queens(5)).encode())["count"] == 10


def test_the_time_limit_stops_a_plugin_that_never_asks(tmp_path):
    (tmp_path / "deaf.py").write_text(
        dedent("""
        from arcwise.plugin import Component, hookimpl

        class Deaf:
            def solutions(self, network):
                while True:
                    pass

        @hookimpl
        def arcwise_components():
            return [Component("strategy", "deaf", Deaf)]
        """)
    )
    words = "solve", "q4.xml", "-p", "deaf", "--plugin", "deaf.py", "--time-limit=1"
    assert arcwise(*words, timeout=90)["stopped"] == "time limit"


def test_verify():
    assert "ac3" in python("-m", "arcwise", "verify", "ac3")


def test_the_minizinc_back_end():
    script = "from arcwise_plugins.minizinc.backend import main; main()"
    assert "----------" in python("-c", script, "-t", 60000, ROOT / "docs/examples/coins.fzn")


@pytest.mark.parametrize("timing", ["solver", "process"])
def test_a_comparison_outlives_a_crash_and_a_hang(tmp_path, timing):
    def rows(text):
        file = write(tmp_path, f'instances = "q5.xml"\ngoal = "count"\ntiming = "{timing}"\n{text}')
        arcwise("compare", file, "--out", "out", "-j", 2, "--no-report", "--plugin", FAULTS)
        return csv_rows(tmp_path)

    crashed, good = rows('pipelines = ["faulty(how=exit)", "fc"]')
    assert "exited with code 3" in crashed["message"]
    assert good["count"] == "10"
    assert rows('pipelines = ["faulty(how=hang)"]\ntime_limit = 2')[0]["status"] == "hung"


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for the worker in /proc")
def test_a_worker_ends_when_its_parent_is_killed(tmp_path):
    pipeline = f"split(inner=faulty(how=wait, gate='{tmp_path}'), workers=1)"
    words = "-m", "arcwise", "solve", "q6.xml", "-p", pipeline, "--plugin", FAULTS
    with subprocess.Popen([sys.executable, *words], env={**os.environ, "TMPDIR": "."}) as process:
        worker, _, child = waiting_at(tmp_path)
        process.kill()
    os.kill(child, 9)
    assert eventually(lambda: has_ended(worker))
