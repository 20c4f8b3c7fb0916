import gzip
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from arcwise import dumps
from arcwise.plugin import run_command
from problems import model_b, pigeons, queens

ARCWISE = [sys.executable, "-m", "arcwise"]
EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
READY = """
import sys
from arcwise.plugin import Component, hookimpl

class Spin:
    def subscribe(self, network): pass
    def propagate(self, network):
        while True: pass

@hookimpl
def arcwise_components():
    return [Component("propagator", "spin", Spin)]

@hookimpl
def arcwise_solution(solution):
    print("found", file=sys.stderr, flush=True)
"""


@pytest.fixture
def write(tmp_path):
    def write(problem):
        (file := tmp_path / "problem.xml").write_text(dumps(problem))
        return str(file)

    return write


@pytest.fixture
def plugin(tmp_path):
    (file := tmp_path / "ready.py").write_text(READY)
    return ["--plugin", str(file)]


@pytest.fixture
def arcwise(capsys):
    def run(*arguments, code=0):
        with pytest.raises(SystemExit) as end:
            run_command(arguments=arguments)
        out, err = capsys.readouterr()
        assert end.value.code == code, err
        return json.loads(out) if "--json" in arguments and not code else out + err

    return run


def test_solve_prints_the_agreed_json(arcwise, write):
    file = write(queens(6))
    one = arcwise("solve", file, "--json")
    assert (one["status"], one["complete"], one["objective"]) == ("satisfiable", False, None)
    assert list(one["solutions"][0]) == [f"q{i}" for i in range(6)]
    for figures in (one["stats"], *one["stages"]):
        assert {"nodes", "checks", "revisions", "failures", "seconds"} <= figures.keys()
    for flags, listed, counted in ((["--all"], 4, 4), (["--count"], 0, 4), (["-n", "3"], 3, 3)):
        result = arcwise("solve", file, "--json", *flags)
        assert (len(result["solutions"]), result["count"]) == (listed, counted)
        assert result["complete"] == (counted == 4)


def test_solve_prints_text_for_people(arcwise, write):
    problem = pigeons(3, 4)
    assert "satisfiable: 24 solutions" in arcwise("solve", write(problem), "--count")
    problem.maximize(problem["p[0]"] * 10 - problem["p[1]"] * 2 - problem["p[2]"])
    text = arcwise("solve", write(problem))
    assert "p = [3, 0, 1]" in text
    assert "optimal: objective 29" in text
    assert "unknown (node limit)" in arcwise(
        "solve", write(pigeons(9)), "-p", "bt", "--node-limit", "5"
    )


def test_propagate_prints_domains_and_relations(arcwise, write):
    result = arcwise("propagate", write(queens(4)), "-p", "pc2", "--relations", "--json")
    assert (result["consistent"], result["domains"]["q0"]) == (True, [1, 2])
    assert {"scope": ["q0", "q1"], "tuples": [[1, 3], [2, 0]]} in result["relations"]
    assert arcwise("propagate", write(pigeons(3)), "-p", "pc2", "--json")["consistent"] is False


def test_plugins_lists_and_describes(arcwise):
    listed = arcwise("plugins", "--json")["plugins"]
    assert all(entry["summary"] and "error" not in entry for entry in listed)
    ac3 = next(entry for entry in listed if entry["name"] == "ac3")
    assert (ac3["kind"], ac3["distribution"]) == ("propagator", "arcwise")
    assert "last-conflict = 0" in arcwise("plugins", "MAC")
    assert "nogoods = true" in arcwise("plugins", "mac")
    assert "dom-wdeg" in arcwise("plugins")
    assert "..." not in arcwise("--help").partition("Commands:")[2]


def test_one_of_a_counter_is_singular(arcwise, write):
    assert "bt: 1 node, " in arcwise("solve", write(queens(1)), "-p", "bt")


def test_a_written_problem_is_what_its_name_says(arcwise, write, tmp_path):
    filtering = ("propagate", write(queens(4)), "-p", "pc2", "--write")
    arcwise(*filtering, str(packed := tmp_path / "left.xml.GZ"))
    assert gzip.decompress(packed.read_bytes()).decode() == arcwise(*filtering, "-")
    for command in (filtering, ("generate", "queens", "--out")):
        assert "not .cnf" in arcwise(*command, str(tmp_path / "left.cnf.gz"), code=2)
    assert not (tmp_path / "left.cnf.gz").exists()


@pytest.mark.parametrize(
    ("name", "advice"),
    [("queens.mzn", "--solver arcwise"), ("queens.py", "python FILE")],
)
def test_a_model_that_another_program_runs_is_sent_there(arcwise, name, advice):
    assert advice in arcwise("solve", str(EXAMPLES / name), code=2)


@pytest.mark.external
def test_a_dash_reads_standard_input():
    command = [*ARCWISE, "solve", "-", "--count", "--json"]
    done = subprocess.run(command, input=dumps(queens(6)).encode(), capture_output=True)
    assert json.loads(done.stdout)["count"] == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.xml"], "missing.xml: cannot read the file"),
        (["solve", "FILE", "-p", "mca"], "did you mean 'mac'"),
        (["solve", "FILE", "--all", "--count"], "only one of"),
        (["solve", "FILE", "-D", "colours=3"], "takes no parameter 'colours'"),
        (["solve", "FILE", "--limit", "file-size=0.1K"], "over the file-size limit"),
        (["solve", "FILE", "--limit", "memry=1G"], "did you mean 'memory'"),
        (["solve", "FILE", "--plugin", "missing.py"], "missing.py"),
        (["solve", "FILE", "--time-limit", "nan"], "0 or more, not nan"),
        (["solve", "FILE", "--limit", "memory=-1e30"], "0 or more, not -1e30"),
        (["solve", "FILE", "--time-limit", "10s"], "not a valid number of seconds"),
        (["propagate", "FILE"], "--pipeline"),
        (["propagate", "FILE", "-p", "ac3", "-w", "-", "--json"], "give --write a file"),
        (["plugins", "ac33"], "did you mean 'ac3'"),
        (["slove"], "did you mean 'solve'"),
    ],
)
def test_bad_input_exits_with_2(arcwise, write, arguments, message):
    file = write(queens(4))
    assert message in arcwise(*(file if word == "FILE" else word for word in arguments), code=2)


@pytest.mark.external
def test_ctrl_c_prints_the_best_so_far_and_exits_with_130(write, plugin):
    problem = pigeons(16, 30)
    problem.minimize(sum(problem.variables))
    command = [*ARCWISE, "solve", write(problem), "-p", "mac", "--json", *plugin]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline() == b"found\n"
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == 130
    assert (result["status"], result["stopped"]) == ("satisfiable", "interrupted")
    assert result["objective"] == sum(result["solutions"][0].values())


@pytest.mark.external
@pytest.mark.parametrize(
    ("output", "ending"),
    [
        ("text", "satisfiable: objective"),
        ("json", '"stopped": "interrupted"'),
        ("xcsp", "s SATISFIABLE"),
        ("flatzinc", "-" * 10),
    ],
)
def test_sigterm_ends_a_run_as_ctrl_c_does(write, plugin, output, ending):
    problem = pigeons(16, 30)
    problem.minimize(sum(problem.variables))
    command = [*ARCWISE, "solve", write(problem), "-p", "mac", "--output", output, *plugin]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline() == b"found\n"
        process.terminate()
        process.terminate()  # as `timeout` does
        printed = process.communicate(timeout=60)[0].decode()
    assert process.returncode == 130
    assert ending in printed


@pytest.mark.external
@pytest.mark.parametrize("command", ["solve", "propagate"])
def test_the_time_limit_stops_a_plugin_that_never_asks(write, plugin, command):
    arguments = [command, write(model_b(5, 3, 1, 0.1, 0)), "-p", "spin", "--time-limit", "0.3"]
    done = subprocess.run(
        [*ARCWISE, *arguments, "--json", *plugin], capture_output=True, timeout=60
    )
    result = json.loads(done.stdout)
    assert (done.returncode, result["stopped"]) == (0, "time limit")
    assert result.get("status", "unknown") == "unknown"
    assert result.get("consistent") is None


NATIVE_IMPORT = """
import signal
try:
    signal.raise_signal(signal.{signal})
except BaseException as error:
    raise ImportError("initialization failed") from error
"""
LAZY = """
from arcwise.plugin import hookimpl

@hookimpl
def arcwise_components():
    return [(kind, "native", "native:Plugin") for kind in ("propagator", "reader", "command")]
"""


@pytest.fixture
def cut_short(tmp_path, write):
    """Runs a command in which a signal arrives while the plugin `native` is being imported."""

    def run(name, *arguments):
        (tmp_path / "native.py").write_text(NATIVE_IMPORT.format(signal=name))
        (tmp_path / "lazy.py").write_text(LAZY)
        command = [*ARCWISE, "--plugin", "lazy.py", *arguments, write(queens(4))]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        assert "error" not in done.stderr
        return done.returncode, done.stdout

    return run


@pytest.mark.external
@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "-p", "native"],
        ["solve", "--format", "native"],
        ["propagate", "-p", "native"],
        ["explain", "--format", "native"],
        ["explain", "--format", "native", "--soft", "*"],
        ["trace", "--format", "native", "-p", "ac3"],
    ],
    ids=" ".join,
)
def test_a_stop_during_an_import_is_no_fault_of_the_plugin(cut_short, arguments):
    for name in ("SIGINT", "SIGTERM"):
        code, text = cut_short(name, *arguments)
        assert (code, text.splitlines()[-1]) == (130, "unknown (interrupted)")
    code, text = cut_short("SIGALRM", *arguments, "--time-limit", "50")
    assert (code, text.splitlines()[-1]) == (0, "unknown (time limit)")


@pytest.mark.external
@pytest.mark.parametrize("arguments", [["info", "--format", "native"], ["native"]], ids=" ".join)
def test_ctrl_c_during_an_import_ends_any_command_with_130(cut_short, arguments):
    assert cut_short("SIGINT", *arguments) == (130, "")


@pytest.mark.external
def test_progress_shows_on_a_terminal_only(write):
    command = [*ARCWISE, "solve", write(pigeons(16)), "-p", "bt"]
    assert subprocess.run([*command, "--time-limit", "0.6"], capture_output=True).stderr == b""
    ours, theirs = pty.openpty()
    environment, shown = {**os.environ, "TERM": "xterm"}, b""
    with subprocess.Popen(
        [*command, "--time-limit", "30"], stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        while b"nodes" not in shown:
            shown += os.read(ours, 1000)
        process.kill()
    os.close(ours)
    assert b"bt " in shown
