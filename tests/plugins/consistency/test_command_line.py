import json
from itertools import product

import pytest
from click.testing import CliRunner

from arcwise import InputError, dumps, load
from arcwise_plugins.commands.check import check
from arcwise_plugins.commands.propagate import propagate
from networks import domino
from problems import SHARED, brute_force, pigeons, queens


@pytest.fixture
def run(tmp_path):
    def invoke(command, problem, *arguments):
        (tmp_path / "in.xml").write_text(dumps(problem))
        words = [str(tmp_path / "in.xml"), *map(str, arguments)]
        result = CliRunner().invoke(command, words, catch_exceptions=False)
        return json.loads(result.stdout) if "--json" in arguments else result.stdout

    return invoke


def test_check_gives_a_witness(run):
    assert run(check, queens(4), "--level", "arc") == "arc: holds\n"
    assert "path: does not hold: no value of q" in run(check, queens(4), "--level", "path")
    answer = run(check, queens(4), "--level", "3-consistency", "--json")
    assert (answer["holds"], len(answer["witness"]["assignment"])) == (False, 2)
    assert run(check, queens(4), "--level", "path", "--time-limit", 0, "--json")["holds"] is None


@pytest.mark.parametrize(("order", "holds"), [("input", True), ("x[2], x[1]", False)])
def test_check_takes_an_order(run, order, holds):
    answer = run(check, domino(3, 3), "--level", "directional-arc", "--order", order, "--json")
    assert answer["holds"] is holds


def test_propagate_shows_what_each_stage_did(run):
    text = run(propagate, queens(5), "-p", "ac3, adaptive", "--matrices")
    assert "  values removed: 0, pairs removed: 0, edges added: 0, nogoods: 0\nadaptive" in text
    assert "q0 (rows), q1 (columns):\n  0 1 2 3 4\n0 0 0 1 1 0\n" in text
    answer = run(propagate, domino(4, 3), "-p", "ac3", "--json")
    assert answer["stages"][0]["values_removed"] == 8
    assert answer["verdict"] == {
        "status": "satisfiable",
        "reason": "every variable has one value left",
    }
    assert "decided, satisfiable" in run(propagate, domino(4, 3), "-p", "ac3")


@pytest.mark.parametrize("stages", ["ac3", "pc2", "adaptive", "i-consistency(i=4)"])
@pytest.mark.parametrize("problem", [queens(5), domino(4, 3), pigeons(4)])
def test_the_written_network_reads_back_with_the_same_solutions(run, tmp_path, problem, stages):
    before = run(propagate, problem, "-p", stages, "--write", tmp_path / "out.xml", "--json")
    written = load(tmp_path / "out.xml")
    assert brute_force(written) == brute_force(problem)
    after = run(propagate, written, "-p", "nc", "--json")
    assert after["consistent"] == before["consistent"]
    assert not after["consistent"] or after["domains"] == before["domains"]


def test_a_file_that_cannot_be_written_is_named(run, tmp_path):
    with pytest.raises(InputError, match=r"out\.xml: cannot write"):
        run(propagate, queens(4), "-p", "ac3", "-w", tmp_path / "absent" / "out.xml")


@pytest.mark.skipif(not (SHARED / "examples").exists(), reason="the worked examples are absent")
def test_the_worked_examples():
    cases = json.loads((SHARED / "examples/expected.json").read_text())
    commands = {"check": check, "propagate": propagate}
    cases = [case for case in cases if case["args"][0] in commands]
    assert cases
    for case in cases:
        verb, *rest = case["args"]
        words = [str(SHARED / "examples" / case["file"]), *rest, "--json"]
        answer = json.loads(CliRunner().invoke(commands[verb], words).stdout)
        for key in case["expect"].keys() - {"pairs", "stats"}:
            assert answer[key] == case["expect"][key], case
        for counter, amount in case["expect"].get("stats", {}).items():
            assert answer["stats"][counter] == amount, case
        listed = {" ".join(one["scope"]): one["tuples"] for one in answer.get("relations", [])}
        for scope, pairs in case["expect"].get("pairs", {}).items():
            everything = product(*(answer["domains"][name] for name in scope.split()))
            assert listed.get(scope, list(map(list, everything))) == pairs, case
