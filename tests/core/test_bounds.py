"""The bound on the objective that a run reports, and stopping at a gap."""

import pytest

import linear_models
from arcwise import InputError, Problem, Run, solve
from arcwise.plugin import Restriction


def pick_some(maximize=False):
    problem = Problem()
    x = problem.array("x", 12, range(2))
    problem.add(sum(x) >= 4)
    cost = sum((100 + i) * v for i, v in enumerate(x))
    problem.maximize(-cost) if maximize else problem.minimize(cost)
    return problem


class Claiming:
    """Gives one solution, of cost 438, and claims a bound at some depth."""

    complete, optimises = False, True

    def __init__(self, bound, scopes=1, levels=0):
        self.bound, self.scopes, self.levels = bound, scopes, levels

    def solutions(self, network):
        yield [0] * 8 + [1] * 4
        self.claim(network, self.scopes)
        network.stats.poll()

    def claim(self, network, scopes):
        with network.scope():
            if scopes > 1:
                return self.claim(network, scopes - 1)
            for _ in range(self.levels):
                network.push()
            return network.report_bound(self.bound)


@pytest.mark.parametrize("pipeline", ["auto", "mac", "lcg", "bt", "lns", "tabu", "presolve, lcg"])
@pytest.mark.parametrize("nodes", [0, 30, 3000])
def test_every_optimisation_has_a_bound_that_no_solution_beats(pipeline, nodes):
    for sign in 1, -1:
        result = solve(pick_some(maximize=sign < 0), pipeline, node_limit=nodes)
        assert 0 <= sign * result.bound <= 406
        assert result.bound == result.objective or not result.complete


def test_without_an_objective_or_a_solution_there_is_none():
    problem = pick_some()
    problem.add(sum(problem.variables) <= 3)
    assert solve(problem).bound is None
    problem.objective = None
    assert (solve(problem).bound, solve(problem).gap) == (None, None)


def test_only_the_root_of_the_outermost_search_counts():
    def bound(*claim):
        return solve(pick_some(), [Claiming(*claim)]).bound

    assert (bound(400), bound(400, 2), bound(400, 1, 1), bound(500)) == (400, 0, 0, 438)


def test_a_bound_passes_only_a_reformulation_that_keeps_the_objective():
    class Nesting:
        def reformulate(self, problem, context):
            return problem

        def solutions(self, problem, rest):
            return rest.solutions(problem)

    assert solve(pick_some(), [Nesting, Claiming(400)]).bound == 0
    Nesting.keeps_objective = True
    assert solve(pick_some(), [Nesting, Claiming(400)]).bound == 400


def test_a_restriction_limits_the_bound():
    problem = pick_some()
    for left_out, bound in (None, None), (300, 300), (420, 400):
        problem.restriction = Restriction("cut down", left_out)
        assert solve(problem, [Claiming(400)]).bound == bound


def test_a_gap_stops_the_whole_pipeline():
    result = solve(pick_some(), [Claiming(400), "mac"], gap=0.1)
    assert (result.status, result.stopped, result.objective) == ("satisfiable", "gap reached", 438)
    assert result.gap == pytest.approx(38 / 438)
    assert solve(pick_some(), [Claiming(400), "mac"], gap=0.01).objective == 406


def test_a_gap_saves_work_and_a_closed_one_is_a_proof():
    problem, pipeline = linear_models.vans(0, 8), "lcg(propagator=[ac3bit, relaxation])"
    whole, near = solve(problem, pipeline, gap=0), solve(problem, pipeline, gap=0.5)
    assert (whole.status, whole.stopped, whole.gap) == ("optimal", None, 0)
    assert near.bound <= whole.objective <= near.objective
    assert near.gap <= 0.5
    assert near.stats["nodes"] < whole.stats["nodes"]


@pytest.mark.parametrize("settings", [{"gap": -0.1}, {"workers": 0}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError, match="or more"):
        Run(pick_some(), **settings)
