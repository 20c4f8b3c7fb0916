import pytest

from arcwise import Problem, count, propagate
from arcwise.plugin import run_command
from arcwise_plugins.trace.command import _page
from arcwise_plugins.trace.recorder import Recorder
from problems import ROOT, pigeons, queens

AUSTRALIA = str(ROOT / "docs/examples/australia.xml")
HOSTILE = '</script><b id="x">/* data */'


class Shave:
    """A third party's propagator, with no revisions and no queue."""

    def subscribe(self, network):
        pass

    def propagate(self, network):
        return network.remove(0, network.max(0))


def record(run, problem, pipeline):
    recorder = Recorder(10_000)
    return run(problem, pipeline, observers=[recorder]), recorder


def chain():
    problem = Problem()
    a, b, c = (problem.variable(name, range(1, 4)) for name in ("a", "b", HOSTILE))
    problem.add(a < b)
    problem.add(b < c)
    return problem


def test_ac3_shows_each_arc_what_went_and_the_queue():
    result, recorder = record(propagate, chain(), "ac3")
    first, second = recorder.steps[1:3]
    assert (first.who, first.action, first.went) == ("ac3", "revise (a, b)", ["a - {3}"])
    assert first.queue == f"(b, a) (b, {HOSTILE}) ({HOSTILE}, b)"
    assert second.went == ["b - {1}"]
    assert len(recorder.steps) - 1 == result.stats["revisions"]


def test_a_third_party_propagator_is_traced():
    _, recorder = record(propagate, chain(), Shave)
    assert [(step.who, step.went) for step in recorder.steps[1:]] == [("Shave", ["a - {3}"])]


def test_the_tree_of_backtracking_has_a_node_for_each_value_tried():
    _, recorder = record(count, queens(4), "bt")
    tried = [node for node in recorder.tree if "=" in node["label"]]
    assert len(tried) == len(recorder.tree) - 1 == 60
    assert [node["label"] for node in tried if node["parent"] == 0] == [
        f"q0 = {v}" for v in range(4)
    ]


def test_the_command_prints_a_table_and_says_when_it_is_capped(capsys):
    def trace(*flags):
        with pytest.raises(SystemExit) as end:
            run_command(arguments=["trace", AUSTRALIA, *flags])
        assert end.value.code == 0
        return capsys.readouterr().out.splitlines()

    whole = trace("-p", "mac(propagator=ac3)")
    assert whole[0].split() == ["step", "by", "does", "what", "went", "queue"]
    assert "solution: WA = " in whole[-2]
    assert whole[-1] == "satisfiable"
    assert trace("-p", "pc2")[-1] == "consistent"
    capped = trace("-p", "mac(propagator=ac3), bt", "--max-steps", "5")
    assert capped[-1].startswith("capped: the run was ended after 5 steps")
    assert len(capped) == 7


def open_page(browser, tmp_path, recorder):
    (file := tmp_path / "trace.html").write_text(_page(recorder, HOSTILE, "done"))
    browser.open(file)

    def texts(selector):
        return browser.run(
            f"return [...document.querySelectorAll('{selector}')].map(e => e.textContent)"
        )

    return texts


@pytest.mark.external
def test_the_page_steps_through_domains_and_keeps_names_as_text(browser, tmp_path):
    texts = open_page(browser, tmp_path, record(propagate, chain(), "ac3")[1])
    assert browser.run("return [document.title, !!document.getElementById('x')]") == [
        HOSTILE,
        False,
    ]
    assert texts("#graph .name") == ["a", "b", HOSTILE]
    assert len(texts("#graph .left")) == 9
    browser.run("document.getElementById('next').click()")
    assert (texts("#action"), texts("#graph .went")) == (["ac3: revise (a, b)"], ["3"])
    browser.run("document.dispatchEvent(new KeyboardEvent('keydown', {key: 'End'}))")
    assert texts("#graph .left") == ["1", "2", "3"]
    assert browser.run("return performance.getEntriesByType('resource').length") == 0


@pytest.mark.external
def test_the_page_restores_relations_and_edges_on_backtracking(browser, tmp_path):
    problem = pigeons(3, 3)
    problem.add(problem.variable("tail", range(3)) != problem["p[2]"])
    found, recorder = record(count, problem, "mac(propagator=pc2, variable=input)")
    texts = open_page(browser, tmp_path, recorder)
    start = texts("#matrices td")
    added = next(i for i, step in enumerate(recorder.steps) if "added" in "".join(step.went))
    browser.run(f"show({added})")
    assert len(texts("#graph line.added")) == 1
    assert texts("#matrices td.went")
    browser.run(f"show({len(recorder.steps) - 1})")
    assert (texts("#matrices td"), texts("#graph line.added")) == (start, [])
    assert len(texts("#tree .solution")) == found == 12


@pytest.mark.external
def test_a_narrow_page_stays_put_while_stepping_and_follows_its_address(browser, tmp_path):
    screen = {"width": 390, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.ask("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=screen)
    texts = open_page(browser, tmp_path, record(count, queens(4), "bt")[1])
    browser.ask("/url", url=browser.run("return location.href") + "#60")
    assert texts("#place")[0].startswith("step 60 of")
    assert browser.run("return [scrollY, document.body.scrollWidth <= innerWidth]") == [0, True]
    assert browser.run("return byId('steps').scrollTop") > 0


def test_a_learner_shows_its_clause_and_how_far_it_jumps():
    problem = Problem()
    a, _, _, b, c = problem.array("x", 5, range(2))
    problem.add((a == 1) | (b == 1) | (c == 1))
    problem.add((a == 1) | (b == 1) | (c == 0))
    found, recorder = record(count, problem, "lcg(variable=input)")
    actions = [step.action for step in recorder.steps]
    learned = actions.index("learn x[3] > 0 or x[0] > 0")
    assert (found, actions[learned + 1]) == (24, "backjump 3 levels")
