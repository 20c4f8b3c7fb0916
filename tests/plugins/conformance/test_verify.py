import json
import subprocess
import sys

import pytest

from arcwise import InputError, Spec, load
from arcwise.plugin import Registry, run_command
from arcwise_plugins.conformance import ConformanceError, cases
from plugins.conformance import faulty


@pytest.fixture
def verify(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            run_command(arguments=["verify", "--effort", "0.3", *arguments])
        return stop.value.code, *capfd.readouterr()

    return run


def test_json_names_each_case(verify, tmp_path):
    code, out, _ = verify("MAC(propagator=pc2)", "--json")
    report = json.loads(out)
    assert (code, report["passed"]) == (0, True)
    assert {"solutions", "optimum", "same-seed"} <= {case["name"] for case in report["cases"]}
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ac33"], "did you mean 'ac3'"),
        (["mac(propagater=ac3)"], "did you mean 'propagator'"),
        (["xcsp3"], "checks algorithms, not the reader"),
        (["ac3, bt"], "expected one plugin"),
        (["ac3", "--kind", "strategy"], "that is a propagator"),
        (["ac3", "--effort", "nan"], "above 0"),
    ],
)
def test_bad_requests(verify, arguments, message):
    code, out, err = verify(*arguments)
    assert (code, out, message in err) == (2, "", True), err


def test_declarations_select_the_cases():
    def names(plugin):
        return {case.name for case in cases(plugin)}

    assert names(faulty.Arc) - names(faulty.DoesNothing) == {"reaches-level", "stays-within-level"}
    assert names(faulty.Search) - names(faulty.FindsSome) == {"solutions", "counts"}
    assert str(cases("ac3")[1]) == "propagator:ac3:keeps-solutions"


def test_one_name_for_plugins_of_two_kinds():
    registry = Registry()
    registry.add("strategy", "twin", faulty.Search)
    registry.add("value-order", "twin", faulty.PicksHoles)
    assert {case.kind for case in cases("twin", registry=registry)} == {"strategy", "value-order"}
    assert {case.kind for case in cases("twin", kind="strategy", registry=registry)} == {"strategy"}


def test_a_class_with_options_and_one_of_no_clear_kind():
    generic = Registry().get("propagator", "generic")
    case = next(c for c in cases(Spec(generic, {"max-tuples": 1})) if c.name == "reaches-level")
    with pytest.raises(ConformanceError, match="'max-tuples': 1"):
        case()
    with pytest.raises(InputError, match="kind="):
        cases(faulty.PicksHoles)


def test_an_unknown_kind_of_constraint_needs_samples():
    plugin = type("Own", (faulty.Ascending,), {"serves": "my-own"})
    with pytest.raises(ConformanceError, match=r"needs a static method sample\(draw\)"):
        cases(plugin)[1]()


@pytest.mark.external
def test_a_plugin_file_fails_without_pytest_and_overwrites_nothing(tmp_path):
    hook = "\nfrom arcwise.plugin import hookimpl\n@hookimpl\ndef arcwise_components():\n"
    with open(faulty.__file__) as source:
        text = source.read() + hook + "    return [('propagator', 'over', OverPrunes)]\n"
    (tmp_path / "over.py").write_text(text)
    (tmp_path / "over-keeps-solutions.xml").write_text("mine")
    script = (
        "import sys; sys.modules.update(pytest=None, hypothesis=None)\n"
        "from arcwise.plugin import run_command; run_command()"
    )

    def python(*arguments):
        command = [sys.executable, "-c", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)

    done = python(script, "verify", "over", "--plugin", "over.py", "--effort", "0.3", "--json")
    failure = json.loads(done.stdout)["cases"][1]
    assert (done.returncode, failure["file"]) == (1, "over-keeps-solutions-2.xml")
    assert (tmp_path / "over-keeps-solutions.xml").read_text() == "mine"
    assert len(load(tmp_path / failure["file"]).variables) == 2
    assert failure["message"] in python(failure["snippet"]).stderr
