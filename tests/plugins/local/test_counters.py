import random
from itertools import combinations

import pytest
from attrs import frozen

from arcwise import AllDifferent, Clause, Constraint, Linear, PluginError, Problem, solve
from arcwise.plugin import Context, Registry, as_constraint, evaluate


def walk(problem, constraint, seed):
    """Random moves, each with the counter, the assignment and the count that it foretold."""
    rng, context = random.Random(seed), Context()
    network, scope = context.network(problem), constraint.scope
    counter_class = context.lookup("conflict-counter", constraint.kind)
    assert counter_class.accepts(constraint)
    counter = counter_class(constraint, network)
    for _ in range(2):
        counter.clear()
        assignment = {}
        for place in [*range(len(scope)), *(rng.randrange(len(scope)) for _ in range(40))]:
            value = assignment[scope[place]] = rng.choice(list(scope[place].domain))
            foretold = counter.count_if(place, network.encode(value))
            counter.assign(place, network.encode(value))
            if len(assignment) == len(scope):
                yield counter, assignment, foretold


@pytest.mark.parametrize("domain", [range(6), range(-9, 9), [-(10**15), 0, 1, 2**40, 2**41]])
@pytest.mark.parametrize("excepting", [(), (1,)])
def test_all_different_counts_equal_pairs(domain, excepting):
    for seed in range(6):
        rng, problem = random.Random(seed), Problem()
        x = problem.array("x", 6, domain)
        terms = [rng.choice([v, v + 1, 1 + v, v - 1]) for v in x] + [1, 2, 2][: seed % 4]
        for counter, assignment, count in walk(problem, AllDifferent(terms, excepting), seed):
            values = [evaluate(term, assignment) for term in terms]
            pairs = combinations(range(len(terms)), 2)
            equal = [(i, j) for i, j in pairs if values[i] == values[j] not in excepting]
            assert count == len(equal)
            for place in range(6):
                rivals = {i for pair in equal if place in pair for i in pair if i < 6}
                assert set(counter.culprits(place)) == rivals
                hint = counter.suggest(place)
                assert hint is None or evaluate(terms[place], {x[place]: hint}) not in values


def test_all_different_takes_any_values():
    problem = Problem()
    constraint = AllDifferent([*problem.array("x", 3, ["red", "green", 7, (1, 2)]), "red"])
    for _, assignment, count in walk(problem, constraint, 0):
        assert (count == 0) == constraint.satisfied_by(assignment)


def test_sums_and_clauses_count_zero_exactly_when_they_hold():
    problem = Problem()
    (x, y, z), (a, b, c) = problem.array("x", 3, range(-2, 3)), problem.array("b", 3, range(2))
    constraints = [Linear([x, y, x, z], [2, -3, 1, 0], r, 1) for r in ("<", "<=", "==", "!=", ">")]
    constraints += [x + 2 * y >= z - 1, -(x - y) * 2 == z, x - x + y < z, x != y + z]
    constraints += [Clause([a], [b, c]), Clause([a, b]), Clause([a], [a, b])]
    for constraint in map(as_constraint, constraints):
        for _, assignment, count in walk(problem, constraint, 1):
            assert (count == 0) == constraint.satisfied_by(assignment), constraint


def test_what_a_counter_cannot_take_is_checked_instead():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(4))
    problem.add(AllDifferent([x, x + y, 2 * z]))
    problem.add(2**70 * x + y + z == 2**71 + 3)
    problem.add(x * y > z)
    assert solve(problem, "breakout").status == "satisfiable"


@frozen(eq=False, slots=False, repr=False)
class AllZero(Constraint):
    kind = "all-zero"
    terms: tuple

    def holds(self, values):
        return not any(values)


class NonZeros:
    def __init__(self, constraint, network):
        self.wrong = set()

    def clear(self):
        self.wrong.clear()

    def count_if(self, place, value):
        return len(self.wrong) - (place in self.wrong) + (value != 0)

    def assign(self, place, value):
        (self.wrong.add if value else self.wrong.discard)(place)

    def culprits(self, place):
        return [place] if place in self.wrong else []

    def suggest(self, place):
        return 0


def zeros(counter):
    problem, registry = Problem(), Registry()
    problem.add(AllZero(tuple(problem.array("x", 20, range(-(10**9), 10**9)))))
    if counter:
        registry.add("conflict-counter", "all-zero", counter)
    return solve(problem, "min-conflicts(start=random, max-steps=20, walk=0)", registry=registry)


def test_a_third_party_kind_supplies_its_own_count():
    assert zeros(None).status == "unknown"
    assert zeros(NonZeros).status == "satisfiable"


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"count_if": lambda *_: -1}, "counted -1"),
        ({"count_if": lambda *_: 0}, "wrong solution"),
        ({"culprits": lambda *_: [99]}, "no place"),
    ],
)
def test_a_faulty_counter_is_an_error(fault, message):
    with pytest.raises(PluginError, match=message):
        zeros(type("Faulty", (NonZeros,), fault))
