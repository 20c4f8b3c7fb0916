"""A plugin's own sort of variable, whose codes must never pass for values."""

import pickle

import pytest
from attrs import frozen

from arcwise import (
    AllDifferent,
    Constraint,
    InputError,
    Problem,
    Solver,
    Variable,
    propagate,
    solutions,
    solve,
)
from arcwise.plugin import CodedDomain, Registry


class Quarter(Variable):
    own_operators = True

    def __radd__(self, other):
        return "mine"

    __rtruediv__ = __radd__


class Quarters(CodedDomain):
    sort, strategy = "quarter", "each-quarter"

    def decode(self, code):
        return code / 4

    def variable(self, name):
        return Quarter(name, self)

    def __contains__(self, value):
        return super().__contains__(value * 4)


@frozen(eq=False, slots=False, repr=False)
class Over(Constraint):
    kind, numeric, decodes = "over", False, Quarters
    terms: tuple

    def holds(self, values):
        return values[0] > values[1]


class EachQuarter:
    complete, decodes = True, Quarters

    def solutions(self, network):
        yield from network.context.create("strategy", "bt").solutions(network)


def model():
    problem = Problem()
    q = problem.variable("q", Quarters.from_intervals([(3, 9)]))
    n = problem.variable("n", [2])
    problem.add(Over((q, n)))
    return problem, q, n


def test_auto_hands_it_to_its_strategy_and_values_come_back_decoded():
    registry = Registry()
    registry.add("strategy", "each-quarter", EachQuarter)
    problem = pickle.loads(pickle.dumps(model()[0]))
    assert [found["q"] for found in solutions(problem, registry=registry)] == [2.25]


def test_filtering_keeps_the_sort_and_claims_no_solution():
    problem, _, _ = model()
    assert propagate(problem, "ac3").domains["q"] == Quarters.from_intervals([(9, 9)])
    assert solve(problem, "ac3").status == "unknown"


def test_expressions_give_way_to_its_operators():
    _, q, n = model()
    assert [n + q, (n + 1) + q, n / q] == ["mine"] * 3


@pytest.mark.parametrize(
    "slip",
    [
        lambda problem, q, n: problem.add(AllDifferent([q, n])),
        lambda problem, q, n: solve(problem, "mac"),
        lambda problem, q, n: solve(problem, "presolve"),
        lambda problem, q, n: Solver(problem).solve(),
        lambda problem, q, n: solve(problem, hint={n: 2}),
    ],
)
def test_what_would_take_codes_for_values_is_refused(slip):
    with pytest.raises(InputError, match="quarter"):
        slip(*model())
