"""Through the real MiniZinc."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.external
needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs minizinc on PATH")


def run(home, *command):
    environment = {**os.environ, "HOME": str(home)}
    settings = {"capture_output": True, "text": True, "timeout": 120}
    return subprocess.run(command, cwd=home, env=environment, **settings)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a home")
    assert run(folder, sys.executable, "-m", "arcwise", "minizinc", "install").returncode == 0
    return folder


def minizinc(home, model, *flags):
    (home / "model.mzn").write_text(model)
    return run(home, "minizinc", "--solver", "arcwise", *flags, "model.mzn")


def test_install_and_uninstall(tmp_path):
    command = sys.executable, "-m", "arcwise", "minizinc"
    run(tmp_path, *command, "install", "--directory", "solvers")
    configuration = json.loads((tmp_path / "solvers" / "arcwise.msc").read_text())
    assert os.access(configuration["executable"], os.X_OK)
    assert Path(configuration["mznlib"], "redefinitions.mzn").exists()
    run(tmp_path, *command, "uninstall", "--directory", "solvers")
    assert not list((tmp_path / "solvers").iterdir())


@needs_minizinc
def test_queens_with_data_flags_and_a_pipeline(home):
    (home / "data.dzn").write_text("n = 6;")
    model = """include "globals.mzn"; int: n; array[1..n] of var 1..n: q;
        constraint alldifferent(q) /\\ alldifferent(i in 1..n)(q[i] + i)
            /\\ alldifferent(i in 1..n)(q[i] - i);"""
    said = minizinc(home, model, "-a", "-s", "-v", "--pipeline", "ac3, fc", "data.dzn")
    assert said.stdout.count("-" * 10) == 4
    assert "q = [2, 4, 6, 1, 3, 5];" in said.stdout
    assert "=" * 10 in said.stdout
    assert "%%%mzn-stat: nodes=" in said.stdout
    assert "\nfc: " in said.stderr


@needs_minizinc
def test_sets_unbounded_integers_and_floats(home):
    sets = (
        "var set of 1..4: s; constraint card(s) = 2; solve maximize sum(i in 1..4)(i * (i in s));"
    )
    assert minizinc(home, sets).stdout.split() == ["s", "=", "3..4;", "-" * 10, "=" * 10]
    unbounded = minizinc(
        home, "var int: x; constraint x > 3; solve maximize x;", "--int-bound", "9"
    )
    assert "-" * 10 in unbounded.stdout
    assert "=" * 10 not in unbounded.stdout
    floats = minizinc(home, "var 0.0..1.0: f; constraint f > 0.5;")
    assert floats.returncode != 0
    assert "floats are not supported, and f is a float variable" in floats.stderr
