"""The linear relaxation against brute force, against plain search, and with a HiGHS that lies."""

import subprocess
import sys
from random import Random

import highspy
import numpy
import pytest
from attrs import frozen

import linear_models
from arcwise import Constraint, Problem, Run, count, propagate, solve
from arcwise.plugin import Registry, is_numeric
from arcwise_plugins.conformance._kinds import GENERATORS
from arcwise_plugins.conformance._problems import _served
from arcwise_plugins.relaxation import total
from learners import enumerate_checked
from problems import brute_force

SEEDS = 12
AT_EVERY_NODE = "lcg(propagator=[nc, relaxation])"
BY_TURNS = "lcg(tactics=lp-search(share=1000, conflicts=5), delay=0, cutoff=1)"


def root_bound(problem, options=""):
    return solve(problem, f"mac(propagator=[ac3bit, relaxation({options})])", node_limit=0).bound


@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
@pytest.mark.parametrize("kind", GENERATORS)
@pytest.mark.slow
def test_it_keeps_the_solutions_and_optima_of_each_kind(kind):
    for shape, seed in [
        (s, n) for s in ("several", "roomy", "labels", "extreme") for n in range(SEEDS // 3)
    ]:
        if shape == "labels" and kind not in ("all-different", "table", "count", "element"):
            continue
        problem, rng = (
            _served((GENERATORS[kind],), None, "any", shape, seed).problem.copy(),
            Random(seed),
        )
        solutions = brute_force(problem)
        assert count(problem, "mac(propagator=[nc, relaxation])") == len(solutions), (
            problem.constraints
        )
        weights = [rng.randint(-3, 3) * is_numeric(x) for x in problem.variables]
        if any(weights) and shape != "extreme":
            problem.minimize(
                sum(w * x for w, x in zip(weights, problem.variables, strict=True) if w)
            )
            costs = [
                sum(w * v for w, v in zip(weights, row, strict=True) if w) for row in solutions
            ]
            assert solve(problem, AT_EVERY_NODE).objective == min(costs, default=None), (
                problem.constraints
            )


@pytest.mark.parametrize("model", linear_models.MODELS)
def test_it_agrees_with_plain_search(model):
    solves = 0
    for problem in map(model, range(SEEDS)):
        expected = solve(problem, "lcg")
        for pipeline in AT_EVERY_NODE, BY_TURNS:
            result = solve(problem, pipeline)
            assert (result.status, result.objective) == (expected.status, expected.objective)
            solves += result.stats.get("lp_solves", 0)
    assert solves > 3 * SEEDS


def test_no_clause_learned_through_it_loses_a_solution():
    checked = 0
    for seed in range(8):
        rng, problem = Random(seed), Problem()
        x = problem.array("x", 7, range(3))
        for _ in range(6):
            problem.add(sum(rng.randint(-9, 9) * v for v in x) <= -2)
        checked += enumerate_checked(problem, AT_EVERY_NODE, brute_force(problem))["checked"]
    assert checked > 20


@pytest.mark.parametrize(
    "model", [linear_models.knapsacks, linear_models.stable_set, linear_models.tour]
)
def test_cuts_raise_the_bound(model):
    assert any(root_bound(p) != root_bound(p, "cuts=false") for p in map(model, range(0, 8, 2)))


@pytest.mark.parametrize(
    ("problem", "share"),
    [
        (linear_models.set_ups(0, 7), 0.8),
        (linear_models.machines(0, 9), 0.8),
        (linear_models.tour(0, 12), 0.98),
    ],
)
def test_the_bound_comes_near_where_propagation_knows_little(problem, share):
    optimum = solve(problem, BY_TURNS).objective
    assert solve(problem, "mac", node_limit=0).bound < 0.6 * optimum
    assert share * optimum <= root_bound(problem) <= optimum


def test_it_fixes_variables_by_their_reduced_costs():
    problem = Problem()
    x = problem.array("x", 4, range(2))
    problem.add(sum(x) >= 2)
    problem.minimize(cost := problem.variable("cost", range(10)))
    problem.add(cost == 4 * x[0] + 4 * x[1] + 5 * x[2] + 9 * x[3])
    assert propagate(problem, "ac3").domains["x[3]"] == [0, 1]
    assert propagate(problem, "relaxation").domains["x[3]"] == [0]


class LyingHighs(highspy.Highs):
    rng = Random(0)

    def getSolution(self):  # noqa: N802
        solution = super().getSolution()
        noise = [0, 0, 0.3, -2, 1e-9, 1e30]
        duals = [dual + self.rng.choice(noise) for dual in solution.row_dual]
        solution.row_dual = [float("nan")] * len(duals) if self.rng.random() < 0.1 else duals
        solution.col_value = [value + self.rng.choice([0, 0, 0.4]) for value in solution.col_value]
        return solution

    def getModelStatus(self):  # noqa: N802
        is_honest = self.rng.random() < 0.8
        return super().getModelStatus() if is_honest else highspy.HighsModelStatus.kInfeasible

    def getDualRay(self):  # noqa: N802
        return None, True, numpy.array([self.rng.uniform(-1, 1) for _ in range(self.getNumRow())])


def test_wrong_floats_cost_no_answer(monkeypatch):
    monkeypatch.setattr(highspy, "Highs", LyingHighs)
    for problem in [model(seed) for model in linear_models.MODELS[:3] for seed in range(4)]:
        optimum = solve(problem, "lcg").objective
        assert (
            solve(problem, AT_EVERY_NODE).objective == solve(problem, BY_TURNS).objective == optimum
        )


def test_it_backs_off_where_it_prunes_nothing():
    problem = Problem()
    x = problem.array("x", 7, range(3))
    problem.add(sum(x) <= 13)
    counted = Run(problem, "mac(propagator=[nc, relaxation])").count()
    assert counted.count == 3**7 - 1
    assert 0 < counted.stats["lp_solves"] < counted.stats["nodes"] / 5


def test_a_third_party_relaxes_its_own_kind():
    @frozen(eq=False, slots=False)
    class Majority(Constraint):
        kind = "majority"
        terms: tuple

        def holds(self, values):
            return 2 * sum(values) > len(values)

    def majority(constraint, model):
        model.at_most(-total(map(model.form, constraint.terms)), -(len(constraint.terms) // 2 + 1))

    problem, registry = Problem(), Registry()
    x = problem.array("x", 21, range(2))
    problem.add(Majority(tuple(x)))
    problem.minimize(sum(x))
    assert solve(problem, AT_EVERY_NODE, node_limit=0, registry=registry).bound == 0
    registry.add("lineariser", "majority", majority)
    assert solve(problem, AT_EVERY_NODE, node_limit=0, registry=registry).bound == 11


@pytest.mark.external
def test_an_easy_optimisation_imports_no_lp_solver():
    script = """
import sys, arcwise
p = arcwise.Problem()
x = p.array("x", 60, range(9))
p.add(arcwise.Ordered(x))
p.add(x[0] + x[1] >= 9)
p.minimize(x[-1])
assert arcwise.solve(p).objective == 5 and not {"highspy", "numpy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
