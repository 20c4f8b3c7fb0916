"""Other people's distributions: really installed, and broken in every way."""

import ast
import json
import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

import arcwise.plugin
from arcwise import count, dumps, load
from arcwise_plugins.constraints import reification
from problems import ROOT, queens

pytestmark = pytest.mark.external

KINDS = ["propagator", "constraint", "strategy", "variable-order", "value-order"]
KINDS += ["reformulation", "reader", "observer", "command"]
SCAFFOLDS = {f"my-{kind}": ["--kind", kind] for kind in KINDS}
SCAFFOLDS |= {f"fast-{kind}": ["--kind", kind, "--compiled"] for kind in KINDS if "order" in kind}
SCAFFOLDS |= {"fast-propagator": ["--compiled"]}
CONTRIB = sorted(path.name for path in (ROOT / "contrib").iterdir() if path.is_dir())
# The others need more libraries, which `make test-peers` and `make test-contrib` install.
PLUGINS = ["arcwise-nic", "arcwise-pc3", "arcwise-peers"]


class Environment:
    def __init__(self, folder, python=sys.executable, **variables):
        self.folder, self.executable, self.variables = folder, python, os.environ | variables
        (folder / "queens.xml").write_text(dumps(queens(4)))

    def python(self, *arguments, code=0, folder=""):
        done = subprocess.run(
            [self.executable, *arguments],
            cwd=self.folder / folder,
            env=self.variables,
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert done.returncode == code, done.stdout[-3000:] + done.stderr[-3000:]
        return done

    def arcwise(self, *arguments, code=0):
        return self.python("-m", "arcwise", *arguments, code=code)

    def count(self, *arguments, file="queens.xml"):
        return json.loads(self.arcwise("solve", file, "--count", "--json", *arguments).stdout)[
            "count"
        ]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A new environment that also sees this one's packages, so that Arcwise is not rebuilt."""
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder / "env", symlinks=True)
    (packages,) = folder.glob("env/lib/*/site-packages")
    lines = [f"import site; site.addsitedir({place!r})\n" for place in site.getsitepackages()]
    (packages / "outer.pth").write_text("".join(lines))
    env = Environment(folder, folder / "env" / "bin" / "python", CFLAGS="-O0")
    for name, arguments in SCAFFOLDS.items():
        env.arcwise("new-plugin", name, *arguments)
    for name in PLUGINS:
        shutil.copytree(ROOT / "contrib" / name, folder / name)
    # The two default scaffolds go in as their READMEs say. The rest skip pip's slow isolation.
    env.python("-m", "pip", "install", "-e", "./my-propagator[test]", "./fast-propagator[test]")
    others = [f"./{name}" for name in (*SCAFFOLDS, *PLUGINS) if not name.endswith("-propagator")]
    env.python("-m", "pip", "install", "--no-build-isolation", "--no-index", *others)
    return env


@pytest.mark.slow
def test_installed_packages_are_found_pass_their_tests_and_run(installed):
    """One test, because each worker that shared the fixture would install everything again."""
    for step in (_are_listed, _pass_their_tests, _run, _pc3_is_caught, _stale_builds_are_refused):
        step(installed)


def _are_listed(env):
    plugins = json.loads(env.arcwise("plugins", "--json").stdout)["plugins"]
    found = {plugin["distribution"]: plugin for plugin in plugins if "error" not in plugin}
    assert found.keys() >= {*PLUGINS, *(f"arcwise-{name}" for name in SCAFFOLDS)}
    assert "UNSOUND" in found["arcwise-pc3"]["summary"]
    where = env.python("-c", "import arcwise_fast_propagator.plugin as p; print(p.__file__)")
    assert where.stdout.strip().endswith(".so")


def _pass_their_tests(env):
    folders = [f"{name}/tests" for name in (*SCAFFOLDS, *PLUGINS)]
    env.python("-m", "pytest", "-q", "--import-mode=importlib", "--rootdir=.", *folders)
    for name in ("nic", "my-propagator", "fast-propagator", "my-constraint"):
        assert json.loads(env.arcwise("verify", name, "--effort=2", "--json").stdout)["passed"]


def _run(env):
    inner = "propagator=[fast-propagator, nic], variable=my-variable-order, value=fast-value-order"
    assert env.count("-p", f"my-reformulation, my-propagator, mac({inner})") == 2
    assert env.count("-p", "my-strategy") == 2
    (env.folder / "path.my-reader").write_text("a b\nb c\n")
    assert env.count("-D", "colours=4", file="path.my-reader") == 36
    watched = env.arcwise("solve", "queens.xml", "-p", "bt", "--observer", "my-observer")
    assert ": q0 == 0" in watched.stderr
    assert "expression: " in env.arcwise("my-command", "queens.xml").stdout
    assert "my-command" in env.arcwise("--help").stdout
    script = (
        "import arcwise; from arcwise_my_constraint.plugin import Apart\n"
        "p = arcwise.Problem(); x, y = p.array('x', 2, range(10**9))\n"
        "p.add(Apart(x, y, 10**9 - 1)); result = arcwise.Run(p).count()\n"
        "print(result.count, result.stages[-1].details['constraints']['my-constraint'])"
    )
    assert env.python("-c", script).stdout == "2 ['my-constraint']\n"


def _pc3_is_caught(env):
    assert "it loses the solution x" in env.arcwise("verify", "pc3", "--effort=1", code=1).stdout
    report = json.loads(env.arcwise("verify", "pc3", "--effort=1", "--json", code=1).stdout)
    failure = next(case for case in report["cases"] if case["status"] == "failed")
    assert (failure["name"], failure["distribution"]) == ("keeps-solutions", "arcwise-pc3")
    assert "loses the solution" in env.python("-c", failure["snippet"], code=1).stderr
    file = failure["file"]
    assert env.count("-p", "pc3, bt", file=file) < count(load(env.folder / file))


def _stale_builds_are_refused(env):
    script = (
        "import arcwise.plugin, arcwise.engine.version as version\n"
        "version.ENGINE_VERSION += 1\n"
        "arcwise.plugin.default_registry().get('propagator', 'fast-propagator')"
    )
    said = env.python("-c", script, code=1).stderr
    assert "of arcwise-fast-propagator failed to load: it was compiled for another" in said


@pytest.mark.parametrize("name", CONTRIB)
def test_contrib_uses_only_the_public_api(name):
    public = {"arcwise": arcwise.__all__, "arcwise.plugin": arcwise.plugin.__all__}
    public[reification.__name__] = reification.__all__
    folder = ROOT / "contrib" / name
    assert tomllib.loads((folder / "pyproject.toml").read_text())["project"]["name"] == name
    nodes = [
        n for path in folder.glob("src/**/*.py") for n in ast.walk(ast.parse(path.read_text()))
    ]
    absolute = [n for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
    imports = [n for n in absolute if n.module.startswith("arcwise")]
    imports = [n for n in imports if not n.module.startswith(name.replace("-", "_"))]
    assert imports
    assert all(alias.name in public[node.module] for node in imports for alias in node.names)
    private = [n for n in nodes if isinstance(n, ast.Attribute) and n.attr.startswith("_")]
    private = [n for n in private if not n.attr.endswith("__")]
    if name == "arcwise-cpmpy":  # how CPMpy has every solver give a variable its value
        private = [n for n in private if ast.unparse(n) != "variable._value"]
    assert {ast.unparse(n.value) for n in private} <= {"self", "super()"}


FAULTY = """
import click

class Fine:
    def subscribe(self, network):
        network.watch_domains()
    def propagate(self, network):
        return True

class Raises(Fine):
    def propagate(self, network):
        return network.depth < 2 or 1 / 0

class RaisesWhenTold(Fine):
    def domain_changed(self, x):
        1 / 0

class Lax(Fine):
    covers = ("relations",)

class Lies:
    complete = True
    def solutions(self, network):
        yield [0] * network.variable_count

class Stumbles:
    complete = True
    def solutions(self, network):
        yield [1, 3, 0, 2]
        1 / 0

class Drops:
    def reformulate(self, problem, context):
        return problem.copy([])

class ReturnsNothing:
    def reformulate(self, problem, context):
        pass
    def read(self, source):
        pass

class Order:
    def select(self, network, candidates):
        return 1 / 0

class Observer:
    def notify(self, event):
        event.depth > 1 and 1 / 0

class ObserverAtBirth:
    def __init__(self):
        1 / 0

class Reader:
    def read(self, source):
        1 / 0

class Output:
    def __init__(self, problem):
        pass
    def solution(self, solution):
        1 / 0

@click.command()
def command():
    1 / 0
"""
ENTRY_POINTS = """
[arcwise.propagators]
unimportable = acme_unimportable:Plugin
exits = acme_exits:Plugin
misspelt = acme:Missing
raises = acme:Raises
raises-when-told = acme:RaisesWhenTold
lax = acme:Lax
ac1 = acme:Fine
fc = acme:Fine
[arcwise.strategies]
lies = acme:Lies
stumbles = acme:Stumbles
[arcwise.reformulations]
drops = acme:Drops
forgets = acme:ReturnsNothing
[arcwise.variable_orders]
bad-order = acme:Order
[arcwise.observers]
bad-observer = acme:Observer
stillborn = acme:ObserverAtBirth
[arcwise.readers]
bad-reader = acme:Reader
empty-reader = acme:ReturnsNothing
a-reader = acme_unimportable:Reader
[arcwise.outputs]
bad-output = acme:Output
[arcwise.commands]
bad-command = acme:command
no-command = acme_unimportable:command
"""


def distribution(folder, entry_points, **modules):
    """What pip leaves behind, put where only these runs look."""
    info = Path(folder, "acme_plugins-1.0.dist-info")
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-plugins\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(entry_points)
    for name, text in modules.items():
        (folder / f"{name}.py").write_text(text)
    return Environment(folder, PYTHONPATH=str(folder))


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    failing = {"acme_unimportable": "import nothing_of_the_kind", "acme_exits": "raise SystemExit"}
    return distribution(tmp_path_factory.mktemp("broken"), ENTRY_POINTS, acme=FAULTY, **failing)


@pytest.mark.parametrize(
    ("arguments", "culprit", "cause"),
    [
        ("-p unimportable,mac", "propagator 'unimportable'", "nothing_of_the_kind"),
        ("-p mac(propagator=misspelt)", "propagator 'misspelt'", "Missing"),
        ("-p exits", "propagator 'exits'", "SystemExit"),
        ("-p mac(propagator=raises)", "propagator 'raises'", "ZeroDivisionError"),
        ("-p mac(propagator=raises-when-told)", "'raises-when-told'", "ZeroDivisionError"),
        ("-p stumbles --count", "strategy 'stumbles'", "ZeroDivisionError"),
        ("-p mac(variable=bad-order)", "variable-order 'bad-order'", "ZeroDivisionError"),
        ("-p bt --observer bad-observer", "observer 'bad-observer'", "ZeroDivisionError"),
        ("--observer stillborn", "observer 'stillborn'", "ZeroDivisionError"),
        ("--format bad-reader", "reader 'bad-reader'", "ZeroDivisionError"),
        ("--format empty-reader", "reader 'empty-reader'", "None"),
        ("--output bad-output", "output 'bad-output'", "ZeroDivisionError"),
        ("-p forgets,mac", "reformulation 'forgets'", "None"),
        ("-p ac1,mac", "propagator 'ac1'", "the propagator 'ac1' of arcwise"),
        ("-p fc", "propagator 'fc'", "the strategy 'fc' of arcwise"),
        ("-p lies", "strategy 'lies'", "wrong solution"),
        ("-p lies --count", "strategy 'lies'", "wrong solution"),
        ("-p lies --all --json", "strategy 'lies'", "wrong solution"),
        ("-p mac(propagator=lax)", "propagator 'lax'", "wrong solution"),
        ("-p mac(propagator=lax) --count", "propagator 'lax'", "wrong solution"),
        ("-p drops,mac", "reformulation 'drops'", "wrong solution"),
    ],
)
def test_a_faulty_plugin_is_named_with_its_distribution(broken, arguments, culprit, cause):
    done = broken.arcwise("solve", "queens.xml", *arguments.split(), code=1)
    (message,) = done.stderr.splitlines()
    assert f"{culprit} of acme-plugins" in message
    assert cause in message
    assert done.stdout == ""


@pytest.mark.parametrize("name", ["bad-command", "no-command"])
def test_a_faulty_command_is_named_with_its_distribution(broken, name):
    (message,) = broken.arcwise(name, code=1).stderr.splitlines()
    assert f"command '{name}' of acme-plugins" in message


def test_everything_else_still_works(broken):
    assert broken.count() == broken.count("-p", "ac3, bt") == 2
    shutil.copy(broken.folder / "queens.xml", broken.folder / "no-suffix")
    assert broken.count(file="no-suffix") == 2
    assert "solve" in broken.arcwise("--help").stdout
    plugins = json.loads(broken.arcwise("plugins", "--json").stdout)["plugins"]
    assert {"unimportable", "exits", "ac1"} <= {one["name"] for one in plugins if "error" in one}
    assert (
        "'unimportable' of acme-plugins" in broken.arcwise("verify", "unimportable", code=1).stderr
    )


def test_a_hook_plugin_that_fails_on_import_is_left_out_with_a_warning(tmp_path):
    env = distribution(tmp_path, "[arcwise]\nhooks = acme\n", acme="1 / 0")
    done = env.arcwise("solve", "queens.xml")
    assert "satisfiable" in done.stdout
    assert "'hooks' of acme-plugins failed to load" in done.stderr


@pytest.mark.parametrize("hook", ["observers", "wrap_stage", "solution"])
def test_a_hook_that_raises_is_named_with_its_distribution(tmp_path, hook):
    module = f"from arcwise.plugin import hookimpl\n@hookimpl\ndef arcwise_{hook}():\n    1 / 0"
    env = distribution(tmp_path, "[arcwise]\nmine = acme\n", acme=module)
    (message,) = env.arcwise("solve", "queens.xml", code=1).stderr.splitlines()
    assert "'mine' of acme-plugins raised ZeroDivisionError" in message
