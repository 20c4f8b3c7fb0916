"""At the default effort of `verify`, the kit catches the usual bugs of propagators."""

import pytest

from arcwise import Ordered, Problem
from arcwise.plugin import default_registry
from arcwise_plugins.conformance import ConformanceError, cases, replay
from plugins.conformance import faulty, planted

VERIFY = default_registry().get("command", "verify")
EFFORT = next(option.default for option in VERIFY.params if option.name == "effort")
WAKES = "wakes-on-each-change"
BUGS = [
    (planted.WatchesBounds, WAKES, "misses a wake-up: after x. != "),
    (planted.WatchesBoundsOfPair, WAKES, "misses a wake-up: after x. != "),
    (planted.LexOnBounds, WAKES, "misses a wake-up"),
    (planted.AllDifferentOnBounds, WAKES, "misses a wake-up"),
    (planted.WatchesFixed, WAKES, "misses a wake-up"),
    (planted.WatchesLower, WAKES, "misses a wake-up"),
    (planted.WatchesUpper, WAKES, "misses a wake-up"),
    (planted.ForgetsLastVariable, WAKES, "misses a wake-up"),
    (planted.SweepsOnce, WAKES, "misses a wake-up"),
    (planted.EntailsEarly, WAKES, "misses a wake-up"),
    (planted.KeepsRowsOffTheTrail, WAKES, "depends on the past"),
    (planted.KeepsStaleNotes, "restores-state", "not restored"),
    (planted.OffByOne, "keeps-solutions", "loses the solution"),
    (planted.SkipsFinalCheck, "rejects-violations", "which is no solution"),
    (planted.SweepsOnBounds, WAKES, "misses a wake-up: after x. != "),
    (planted.SweepsOnFixed, WAKES, "misses a wake-up"),
    (planted.SweepsOnLower, WAKES, "misses a wake-up"),
    (planted.SweepsOnUpper, WAKES, "misses a wake-up"),
    (planted.SweepsOnDomains, WAKES, "misses a wake-up: after forbidding"),
    (planted.ForgetsFirstVariable, WAKES, "misses a wake-up"),
    (planted.ClaimsIdempotence, WAKES, "misses a wake-up"),
    (planted.RetiresEarly, WAKES, "misses a wake-up"),
    (planted.KeepsSizesOffTheTrail, WAKES, "misses a wake-up"),
    (planted.KeepsStaleQueue, WAKES, "misses a wake-up"),
    (planted.SkipsFixedVariables, "rejects-violations", "which is no solution"),
]


def case_of(plugin, name, **settings):
    return next(case for case in cases(plugin, **settings) if case.name == name)


@pytest.mark.parametrize(
    "plugin",
    [planted.Supports, planted.Notes, planted.Chain, planted.Sweep, planted.Sizes, planted.Queue],
)
def test_the_propagators_pass_without_their_bugs(plugin):
    statuses = {case.name: case().status for case in cases(plugin)}
    assert statuses[WAKES] == statuses["is-called"] == "passed"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("plugin", "name", "message"), BUGS)
@pytest.mark.slow
def test_a_bug_is_caught_and_its_snippet_shows_it_again(plugin, name, message, seed):
    with pytest.raises(ConformanceError, match=message) as caught:
        case_of(plugin, name, effort=EFFORT, seed=seed)()
    with pytest.raises(ConformanceError, match=message):
        exec(caught.value.outcome.snippet, {})


@pytest.mark.parametrize(
    ("plugin", "why"),
    [
        (faulty.AcceptsNothing, "it accepts none"),
        (planted.BuildsAnother, "no instance of it is built"),
        (planted.FailsInSubscribe, "the network fails during subscribe"),
        (planted.IsPreempted, "it is built, but another propagator fails first"),
    ],
)
def test_a_propagator_that_is_never_called_fails(plugin, why):
    with pytest.raises(ConformanceError, match=f"it is never called: {why}"):
        case_of(plugin, "is-called")()


@pytest.mark.parametrize("name", ["rejects-violations", "in-pipelines"])
def test_no_relation_does_the_work_of_a_binary_propagator(name):
    problem = Problem()
    problem.add(Ordered(problem.array("x", 2, range(2))))
    x, y = (variable.name for variable in problem.variables)
    steps = [("try", (x, "==", 1), (y, "==", 0))]
    replay(faulty.Ascending, name, problem, steps)
    with pytest.raises(ConformanceError, match=r"no solution|wrong solution"):
        replay(faulty.WrongOnPairs, name, problem, steps)
