"""Tactics change which runs a learner makes, and never its answers."""

from random import Random

import pytest

import linear_models
from arcwise import InputError, PluginError, Problem, Run, Spec, count, solve
from arcwise.plugin import ABOVE, AT_MOST, EQUAL
from arcwise_plugins.learning import Outcome, Request
from planted import planted
from problems import brute_force, pigeons, queens, random_problem

SEEDS = 10
TACTICS = {
    "cores": "cores(share=9, conflicts=3)",
    "neighbourhoods": "neighbourhoods(share=9, conflicts=3)",
    "objective-probing": "objective-probing(share=9, conflicts=3)",
    "rival": "rival(share=2, steps=300)",
    "jumping": "jumping(share=0.5)",
}
ALL = f"[{', '.join(TACTICS.values())}, lp-search(conflicts=3)]"


def eager(tactics, more=""):
    return f"lcg(tactics={tactics}, delay=0, cutoff=1{more})"


def with_objective(problem, seed):
    rng = Random(seed)
    terms = [rng.choice([x, x, x, abs(x - 1), x == 1]) for x in problem.variables]
    cost = sum(rng.randint(-4, 4) * term for term in terms)
    if seed % 2:
        problem.add((total := problem.variable("total", range(-(10**5), 10**5))) == cost)
        cost = total
    rng.choice([problem.minimize, problem.maximize])(cost)
    return problem


def details(result):
    return result.stages[-1].details["tactics"]


@pytest.mark.parametrize("name", [*TACTICS, "all"])
def test_optima_and_bounds_are_those_of_plain_search(name):
    problems = [with_objective(planted(seed, 14, 9)[0], seed) for seed in range(SEEDS)]
    problems += [model(seed) for model in linear_models.MODELS for seed in range(SEEDS // 3)]
    worked = 0
    for number, problem in enumerate(problems):
        expected = solve(problem, "lcg")
        pipeline = eager(TACTICS.get(name, ALL), ", variable=dom-wdeg" * (number % 3 == 0))
        run, sign = Run(problem, pipeline), 1 if problem.objective.minimize else -1
        for _ in run.solutions():
            assert sign * run.result().bound <= sign * expected.objective
        result = run.result()
        assert (result.status, result.objective) == (expected.status, expected.objective)
        shares = result.stages[-1].details.get("tactics", {})
        worked += sum(each["solutions"] for who, each in shares.items() if who != "plain")
    assert worked > 0


def test_small_problems_agree_with_brute_force():
    for seed in range(60):
        problem = random_problem(seed)
        solutions = brute_force(problem)
        assert bool(solve(problem, eager(ALL))) == bool(solutions)
        assert count(problem, eager(ALL)) == len(solutions)


@pytest.mark.parametrize("tactic", ["rival(share=1000)", "lp-search(share=1000)"])
def test_a_tactic_can_refute_the_problem(tactic):
    problem = Problem()
    x = problem.array("x", (7, 6), range(2))
    problem += [sum(row) >= 1 for row in x] + [sum(column) <= 1 for column in x.columns]
    result = solve(problem, eager(tactic))
    assert result.status == "unsatisfiable"
    assert result.stats["conflicts"] < solve(problem, "lcg").stats["conflicts"] / 10


def test_cores_prove_a_sum_of_independent_parts():
    problem = Problem()
    x = problem.array("x", (30, 3), range(2))
    for a, b, c in x:
        problem += [a | b, b | c, a | c]
    problem.minimize(sum(x.flat))
    assert solve(problem, "lcg", node_limit=20_000).status == "satisfiable"
    result = solve(problem, "lcg(tactics=cores)", node_limit=20_000)
    assert (result.status, result.objective) == ("optimal", 60)


def test_the_seed_decides_the_run():
    problem = linear_models.cover(0)

    def effort(seed):
        stats = solve(problem, eager(ALL), seed=seed, node_limit=3000).stats
        return {name: amount for name, amount in stats.items() if not name.endswith("seconds")}

    assert effort(1) == effort(1) != effort(2)


def test_work_goes_by_shares():
    class Idle:
        def __init__(self, share):
            self.share = share

        def runs(self, learner):
            while True:
                yield Request(conflicts=20)

    result = solve(pigeons(9), Spec("lcg", {"tactics": [Idle(3)], "cutoff": 5}), node_limit=10_000)
    assert 0.65 < details(result)["Idle"]["work"] < 0.85


def scripted(*requests):
    class Scripted:
        share = 1000
        heard = []

        def runs(self, learner):
            for request in requests:
                self.heard.append((yield request))

    return Scripted, Spec("lcg", {"tactics": Scripted, "cutoff": 1})


def test_a_tactic_hears_how_its_runs_ended():
    problem = pigeons(7)
    y, z, _ = problem.array("y", 3, range(5))
    problem.add(y < z)
    clash = [(7, ABOVE, 2), (9, EQUAL, 1), (8, AT_MOST, 3)]
    tactic, pipeline = scripted(Request(clash, wants_core=True), Request(clash, 1, lenient=True))
    assert solve(problem, pipeline).status == "unsatisfiable"
    assert tactic.heard == [Outcome(refuted=True, core=[clash[0], clash[2]]), Outcome()]


@pytest.mark.parametrize(
    "request_",
    [Request([(99, EQUAL, 0)]), Request([(0, 7, 0)]), Request(guide=lambda: (0, ABOVE, -5))],
)
def test_a_bad_request_is_an_error_that_names_the_tactic(request_):
    with pytest.raises(PluginError, match="Scripted"):
        solve(pigeons(7), scripted(request_)[1])


def test_a_rival_must_be_able_to_pause():
    with pytest.raises(InputError, match="fc cannot pause"):
        solve(queens(12), eager("rival(strategy=fc)"))


def test_a_rival_keeps_to_the_part_that_an_outer_strategy_gave_the_learner():
    class InHalves:
        complete = optimises = True

        def solutions(self, network):
            for value in 1, 0:
                with network.scope():
                    if all(network.fix(x, value) for x in (0, 1)):
                        inner = network.context.create("strategy", eager("rival(share=1000)"))
                        yield from inner.solutions(network)

    for seed in range(3):
        problem = linear_models.cover(seed, 30)
        tied = problem.copy()
        tied.add(problem.variables[0] == problem.variables[1])
        assert solve(problem, InHalves).objective == solve(tied, "lcg").objective
