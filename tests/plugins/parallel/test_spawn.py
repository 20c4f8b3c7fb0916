"""Workers as they start off Linux: each a new Python."""

import subprocess
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from arcwise import Problem, count
from arcwise.plugin import Registry
from arcwise_plugins.parallel import local
from plugins.lab.support import run
from plugins.parallel.support import install
from problems import queens

pytestmark = pytest.mark.external

SCRIPT = """
import enum, sys, types
from arcwise import Problem, solutions
from arcwise_plugins.parallel import local

local.sys = types.SimpleNamespace(platform="darwin")
Colour = enum.Enum("Colour", "RED GREEN BLUE")
problem = Problem()
a, b = problem.array("x", 2, list(Colour))
problem.add(a != b)
found = list(solutions(problem, "split(workers=1, pieces=3)"))
print(len(found), {one[a] for one in found} == set(Colour))
"""


@pytest.fixture(autouse=True)
def _off_linux(monkeypatch):
    monkeypatch.setattr(local, "sys", SimpleNamespace(platform="darwin"))


@pytest.mark.parametrize("pipeline", ["split(workers=1)", "portfolio(pipelines=fc)"])
def test_a_module_beside_the_script(pipeline, tmp_path, monkeypatch):
    (tmp_path / "house_rules.py").write_text("def adds_up(a, b, c):\n    return a + b == c\n")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    problem = Problem()
    problem.add(import_module("house_rules").adds_up, problem.array("x", 3, range(10)))
    try:
        assert count(problem, pipeline) == 55
    finally:
        del sys.modules["house_rules"]


def test_a_plugin_on_a_path_that_the_script_added(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install(tmp_path, "1"))
    registry = Registry()
    assert count(queens(5), "split(inner=mine, workers=1)", registry=registry) == 10
    text = 'instances = "q5.xml"\ngoal = "count"\npipelines = ["mine"]'
    assert run(tmp_path, text, registry=registry).rows[0].count == 10


def test_values_of_a_class_that_the_script_defines():
    pytest.importorskip("cloudpickle")
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout == "6 True\n", done.stderr


def test_without_cloudpickle_the_error_says_what_to_do():
    script = f"import sys; sys.modules['cloudpickle'] = None{SCRIPT}"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Colour is in the script, and not in a module that it imports; pip" in done.stderr
