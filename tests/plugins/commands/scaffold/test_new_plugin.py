"""What the command writes and refuses. tests/test_third_party.py installs the packages."""

import runpy
import tomllib

import pytest

from arcwise import Problem, solve
from arcwise.plugin import Registry, run_command
from arcwise_plugins.conformance import cases


@pytest.fixture
def new_plugin(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            run_command(arguments=["new-plugin", *arguments])
        return stop.value.code, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("typed", "name", "distribution"),
    [
        ("mine", "mine", "arcwise-mine"),
        ("My_AC2", "my-ac2", "arcwise-my-ac2"),
        ("arcwise-x", "arcwise-x", "arcwise-x"),
        ("class", "class", "arcwise-class"),
    ],
)
def test_a_propagator_by_default(new_plugin, tmp_path, typed, name, distribution):
    code, said = new_plugin(typed)
    assert (code, f"arcwise verify {name}" in said) == (0, True)
    project = tomllib.loads((tmp_path / typed / "pyproject.toml").read_text())["project"]
    module = distribution.replace("-", "_")
    assert project["name"] == distribution
    assert project["entry-points"] == {"arcwise.propagators": {name: f"{module}.plugin:Plugin"}}
    assert (tmp_path / typed / "src" / module / "plugin.py").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *[([name], "cannot name a plugin") for name in ("a/b", "3d", "a b", 'a"', "é", "a-", "")],
        (["plugins"], "reserved"),
        (["AC3"], "taken by the propagator 'ac3' of arcwise"),
        (["mac"], "taken by the strategy 'mac'"),
        (["xml", "--kind", "reader"], "taken by the suffix"),
        (["mine", "--kind", "solver"], "'solver' is not one of"),
    ],
)
def test_a_bad_request_writes_nothing(new_plugin, tmp_path, arguments, message):
    code, said = new_plugin(*arguments)
    assert (code, message in said) == (2, True), said
    assert not list(tmp_path.iterdir())


def test_it_never_overwrites(new_plugin, tmp_path):
    assert new_plugin("mine", "--folder", "a/my work")[0] == 0
    readme = tmp_path / "a" / "my work" / "README.md"
    readme.write_text("notes")
    code, said = new_plugin("other", "--folder", "a/my work")
    assert (code, "already exists" in said, readme.read_text()) == (2, True, "notes")


@pytest.fixture
def apart(new_plugin, tmp_path):
    """The constraint of the scaffold, its propagator, and a registry that knows them."""
    assert new_plugin("apart", "--kind", "constraint")[0] == 0
    module = runpy.run_path(str(tmp_path / "apart" / "src" / "arcwise_apart" / "plugin.py"))
    registry = Registry()
    for kind in ("propagator", "constraint"):
        registry.add(kind, "apart", module["Plugin"])
    return module["Apart"], module["Plugin"], registry


def test_the_constraints_propagator_meets_what_it_declares(apart):
    statuses = {case.name: case().status for case in cases("apart", effort=5, registry=apart[2])}
    wanted = ("is-called", "reaches-level", "stays-within-level", "wakes-on-each-change")
    assert {statuses[name] for name in wanted} == {"passed"}


def test_the_constraints_propagator_runs_in_a_plain_solve(apart, monkeypatch):
    constraint, plugin, registry = apart
    calls, propagate = [], plugin.propagate

    def spy(self, network):
        calls.append(self)
        return propagate(self, network)

    monkeypatch.setattr(plugin, "propagate", spy)
    problem = Problem()
    x, y = problem.variable("x", range(5)), problem.variable("y", range(5))
    problem.add(constraint(x, y, 3))
    solution = solve(problem, registry=registry).solution
    assert abs(solution["x"] - solution["y"]) >= 3
    assert calls
