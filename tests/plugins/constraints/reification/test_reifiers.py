"""Each kind of constraint as a condition, against its own meaning."""

from itertools import product
from random import Random

import pytest

from arcwise import (
    AllDifferent,
    AllEqual,
    Circuit,
    Constraint,
    Cumulative,
    NoOverlap,
    Problem,
    Regular,
    Table,
    count,
    propagate,
    solutions,
    solve,
)
from arcwise.plugin import as_condition, as_constraint, default_registry
from arcwise_plugins.conformance._kinds import GENERATORS
from arcwise_plugins.conformance._sampler import Sampler
from arcwise_plugins.constraints.reification import by_expression, reified

REIFIED = [component.name for component in default_registry().components("reifier")]


@pytest.mark.parametrize("kind", sorted(set(GENERATORS) - {"holds"}))
@pytest.mark.slow
def test_the_truth_value_follows_the_meaning(kind):
    for seed in range(24):
        draw = Sampler(Random(seed), ["plain", "tangled", "labels"][seed % 3])
        constraint = as_constraint(GENERATORS[kind](draw))
        draw._trim(150)
        problem, variables = draw._problem, draw._problem.variables
        problem.add(problem.boolean("truth") == as_condition(constraint))
        expected = {
            (*values, int(constraint.satisfied_by(dict(zip(variables, values, strict=True)))))
            for values in product(*(variable.domain for variable in variables))
        }
        for pipeline in "mac(propagator=ac3)", "lcg":
            found = [tuple(each.values()) for each in solutions(problem, pipeline)]
            assert (set(found), len(found)) == (expected, len(expected)), (seed, constraint)
        assert count(problem, "mac") == len(expected), (seed, constraint)


@pytest.mark.parametrize("kind", REIFIED)
def test_a_reifier_does_not_leave_plain_cases_to_the_meaning(kind):
    draw = Sampler(Random(3))
    constraint = as_constraint(GENERATORS[kind](draw))
    assert reified(constraint, draw.variable(0, 1), default_registry()) is not None


def switched_on(make, size, values):
    problem = Problem()
    x, switch = problem.array("x", size, values), problem.boolean("switch")
    problem.add([switch.implies(make(x)), switch])
    return problem, x


@pytest.mark.parametrize(
    "make",
    [
        AllDifferent,
        lambda x: NoOverlap(x, [1] * 40),
        lambda x: Cumulative(x, [1] * 40, [1] * 40, 1),
    ],
)
@pytest.mark.parametrize("pipeline", ["mac", "lcg"])
def test_a_condition_that_holds_has_the_strength_of_the_constraint(make, pipeline):
    problem, _ = switched_on(make, 40, range(39))
    assert solve(problem, pipeline, node_limit=0).status == "unsatisfiable"


def test_an_implied_circuit_prunes_a_subtour():
    problem, x = switched_on(Circuit, 12, range(12))
    problem.add([x[3] == 4, x[4] == 5])
    assert 3 not in propagate(problem, "ac3").domains["x[5]"]


def test_a_negated_table_and_automaton_prune():
    problem = Problem()
    x = problem.booleans("x", 30)
    problem.add(~Table(x[:2], [(0, 0), (0, 1)]))
    problem.add(~Regular(x[2:], [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 1)], 0, [1]))
    domains = list(propagate(problem, "ac3").domains.values())
    assert domains == [[1], [0, 1], *[[0]] * 28]


def test_the_learner_gets_reasons_from_conditions():
    problem = Problem()
    x = problem.integers("x", 7, 0, 5)
    problem.add([AllDifferent(x[:6]) | AllEqual(x[:6]), ~AllEqual(x[:3]), x[:6].sum() != 15])
    result = solve(problem, "lcg")
    assert result.status == "unsatisfiable"
    assert result.stats["conflicts"] > 0 == result.stats["reasons_by_decisions"]


class Rising(Constraint):
    kind = "rising"

    def __init__(self, terms):
        vars(self).update(terms=terms, label=None, line=None)

    def holds(self, values):
        return values[0] < values[1]


def test_a_third_party_may_bring_a_reifier():
    problem = Problem()
    x = problem.integers("x", 2, 0, 10**9)
    problem.add([~Rising(x), x[0] <= 5])
    assert propagate(problem, "ac3").domains["x[1]"].size == 10**9 + 1
    registry = type(default_registry())()
    registry.add("reifier", "rising", by_expression(lambda _, terms: terms[0] < terms[1]))
    assert propagate(problem, "ac3", registry=registry).domains["x[1]"] == list(range(6))


def test_a_conjunction_of_constraints_is_added_as_its_parts():
    problem = Problem()
    x = problem.integers("x", 3, 0, 2)
    distinct = AllDifferent(x)
    added = problem.add(distinct & (x[0] < x[1]))
    assert added[0] is distinct
    assert (len(added), count(problem)) == (2, 3)


def test_python_still_tells_constraints_apart_by_identity():
    x = Problem().integers("x", 3, 0, 2)
    first, second = AllDifferent(x), AllDifferent(x)
    assert [first, second].index(second) == 1
    assert first != second
    assert first not in (second, "text", None)
