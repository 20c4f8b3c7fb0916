"""The kit passes plugins that are right, and catches each of those that are wrong."""

import pytest

from arcwise.plugin import default_registry
from arcwise_plugins.conformance import ConformanceError, _watchdog, cases
from plugins.conformance import faulty


def case_of(plugin, name, **settings):
    return next(case for case in cases(plugin, effort=10, **settings) if case.name == name)


@pytest.mark.parametrize(
    "plugin",
    [
        faulty.Arc,
        faulty.Resumes,
        faulty.Ascending,
        faulty.Search,
        faulty.FindsSome,
        faulty.Reverses,
    ],
)
def test_right_plugins_pass(plugin):
    assert {case().status for case in cases(plugin)} - {"skipped"} == {"passed"}


FAULTS = [
    (faulty.OverPrunes, "keeps-solutions", "loses the solution"),
    (faulty.OverPrunes, "stays-within-level", "declared exact"),
    (faulty.UnderPrunes, "reaches-level", "which the level 'arc' removes"),
    (faulty.SleepsUntilFixed, "wakes-up", "misses a wake-up"),
    (faulty.IgnoresRelations, "follows-relations", "it "),
    (faulty.FirstWordOnly, "large-domains", "it "),
    (faulty.FirstVariablesOnly, "many-variables", "it "),
    (faulty.ForgetsToRestore, "restores-state", "not restored"),
    (faulty.DoesNothing, "rejects-violations", "which is no solution"),
    (faulty.DoesNothing, "in-pipelines", "wrong solution"),
    (faulty.Raises, "keeps-solutions", "ZeroDivisionError.*faulty.py"),
    (faulty.OnlyUpperBounds, "reaches-level", "the level 'bounds' removes"),
    (faulty.AssumesNoNegatives, "keeps-solutions", "loses the solution"),
    (faulty.AssumesNoNegatives, "repeated-variables", "loses the solution"),
    (faulty.AssumesNoNegatives, "shared-variables", "loses the solution"),
    (faulty.WrongOnPairs, "rejects-violations", "which is no solution"),
    (faulty.ListsWideDomains, "wide-domains", "refuses a wide domain"),
    (faulty.Wraps, "extreme-values", "loses the solution"),
    (faulty.RepeatsSolutions, "solutions", "more than once"),
    (faulty.SkipsValues, "solutions", "loses the solution"),
    (faulty.Guesses, "solutions", "wrong solution"),
    (faulty.ChangesProblem, "solutions", "changes the problem"),
    (faulty.ClaimsOptimum, "optimum", "but the optimum is"),
    (faulty.Miscounts, "counts", "counts 5 solutions"),
    (faulty.IgnoresNodeLimit, "node-limit", "under a limit of"),
    (faulty.IgnoresSeed, "same-seed", "two runs with the seed"),
    (faulty.FailsAtTheRoot, "claims-no-proof", "reports unsatisfiable"),
    (faulty.FailsAtTheRoot, "restores-network", "leaves the network changed"),
    (faulty.RanksTwice, "legal-picks", "each variable once"),
    (faulty.BreaksSymmetry, "solutions", "loses the solution"),
    (faulty.BreaksSymmetry, "before-filtering", "loses the solution"),
    (faulty.AddsFreeVariable, "counts", "but there are"),
]


@pytest.mark.parametrize(("plugin", "name", "message"), FAULTS)
def test_a_fault_is_caught_and_its_snippet_shows_it_again(plugin, name, message):
    with pytest.raises(ConformanceError, match=message) as caught:
        case_of(plugin, name)()
    outcome = caught.value.outcome
    with pytest.raises(ConformanceError, match=message):
        exec(outcome.snippet, {})


@pytest.mark.parametrize(
    ("plugin", "kind"),
    [(faulty.PicksAssigned, "variable-order"), (faulty.PicksHoles, "value-order")],
)
def test_illegal_picks_are_caught(plugin, kind):
    with pytest.raises(ConformanceError, match="it picks"):
        case_of(plugin, "legal-picks", kind=kind)()


@pytest.mark.parametrize(
    ("plugin", "name", "message"),
    [
        (faulty.AcceptsNothing, "keeps-solutions", "accepts none"),
        (faulty.RefusesEverything, "answers", "refuses every sample: not a problem for me"),
        (faulty.GivesUp, "answers", "finds no solution"),
    ],
)
def test_a_plugin_that_takes_on_nothing_does_not_pass(plugin, name, message):
    case = next(case for case in cases(plugin, effort=0.1) if case.name == name)
    with pytest.raises(ConformanceError, match=message):
        case()


@pytest.mark.parametrize(
    ("plugin", "name"),
    [(faulty.NeverReturns, "keeps-solutions"), (faulty.IgnoresTimeLimit, "time-limit")],
)
def test_a_hang_is_a_failure(plugin, name, monkeypatch):
    monkeypatch.setattr(_watchdog, "CPU_SECONDS", 0.2)
    with pytest.raises(ConformanceError, match="still running"):
        case_of(plugin, name)()


def test_a_failure_is_shrunk_to_a_minimal_network():
    problem = case_of(faulty.UnderPrunes, "reaches-level").run().problem
    assert sorted(variable.domain.size for variable in problem.variables) == [1, 2]
    assert len(problem.constraints) == 1


def claiming(name, level, exact):
    members = {"enforces": level, "exact": exact}
    return type("Claims", (default_registry().get("propagator", name),), members)


@pytest.mark.parametrize(
    ("name", "level"),
    [
        *[("ac3", level) for level in ("rpc", "maxrpc", "sac", "path", "directional-path")],
        ("nc", "directional-arc"),
    ],
)
def test_a_level_that_is_not_reached_is_caught(name, level):
    with pytest.raises(ConformanceError, match=f"which the level '{level}' removes"):
        case_of(claiming(name, level, False), "reaches-level")()


@pytest.mark.parametrize(
    "level", ["node", "directional-arc", "arc", "rpc", "maxrpc", "sac", "directional-path"]
)
def test_path_consistency_reaches_and_exceeds_the_weaker_levels(level):
    assert case_of(claiming("pc2", level, False), "reaches-level")().status == "passed"
    with pytest.raises(ConformanceError, match="declared exact"):
        case_of(claiming("pc2", level, True), "stays-within-level")()


@pytest.mark.parametrize(
    ("level", "members", "message"),
    [
        ("i-consistency", {"i": 4}, "which no value of"),
        ("i-consistency", {"i": 2}, "declared exact|which no value of"),
        ("adaptive", {}, "dead end"),
    ],
)
def test_the_levels_that_record_nogoods(level, members, message):
    plugin = type("Claims", (claiming("pc2", level, True),), members)
    with pytest.raises(ConformanceError, match=message):
        case_of(plugin, "records-its-level")()


def test_an_unknown_level_is_caught():
    with pytest.raises(ConformanceError, match="did you mean 'maxrpc'"):
        case_of(claiming("ac3", "max-rpc", False), "reaches-level")()
