"""Built-in reasons on shapes that the kit's samples seldom reach, posted as they are."""

import random
from itertools import product

import pytest

import arcwise
from arcwise import (
    AllDifferent,
    AllDifferentLists,
    AllEqual,
    Cardinality,
    Channel,
    Lex,
    NValues,
    Precedence,
    Problem,
)
from arcwise.plugin import ABOVE, AT_MOST, DIFFERENT, EQUAL, Context, Literal, as_constraint
from arcwise_plugins.constraints.arithmetic._membership import Membership
from arcwise_plugins.constraints.arithmetic._not_all_equal import NotAllEqual
from arcwise_plugins.constraints.arithmetic._products import Magnitude, Product
from arcwise_plugins.constraints.counting.nvalues import NValuesGreedy
from arcwise_plugins.constraints.difference.alldiff_matching import AllDifferentMatching
from arcwise_plugins.constraints.difference.cardinality import CardinalityCounting
from arcwise_plugins.constraints.difference.equality import DistinctRows, Intersection
from arcwise_plugins.constraints.graphs.channels import FlagChannel
from arcwise_plugins.constraints.sequences.chains import LexChain
from arcwise_plugins.constraints.sequences.orders import ValuePrecedence
from arcwise_plugins.learning import reasons_so_far
from learners import holds

OPS = (EQUAL, DIFFERENT, DIFFERENT, AT_MOST, ABOVE)
RUNS = [(1, 2), (5, 5), (7, 9)]


def serving(cls, domains, make):
    """The variables must be the constraint's terms, in order."""
    xs = [arcwise.Variable(f"x{i}", domain) for i, domain in enumerate(domains)]
    constraint = as_constraint(make(xs))
    return (
        domains,
        lambda scope: cls(constraint, scope),
        lambda *values: constraint.satisfied_by(dict(zip(xs, values, strict=True))),
    )


# By name: the domains, the propagator of a scope, and what it means.
CASES = {
    "product": ([range(-4, 5), range(-4, 5), range(-9, 10)], Product, lambda x, y, z: x * y == z),
    "small-product": ([range(-7, 8)] * 2 + [range(-4, 5)], Product, lambda x, y, z: x * y == z),
    "square": ([range(-5, 6), range(26)], lambda s: Magnitude(s, True), lambda x, z: x * x == z),
    "abs": ([range(-5, 6), range(6)], lambda s: Magnitude(s, False), lambda x, z: abs(x) == z),
    "not-all-equal": ([range(3)] * 3, NotAllEqual, lambda *values: len(set(values)) > 1),
    "membership": (
        [range(12), range(4)],
        lambda s: Membership(s[:1], RUNS, Literal(s[1], AT_MOST, 1)),
        lambda x, b: any(low <= x <= high for low, high in RUNS) == (b <= 1),
    ),
    "matching": serving(AllDifferentMatching, [range(5)] * 5, AllDifferent),
    "matching-except": serving(
        AllDifferentMatching, [range(4)] * 5, lambda xs: AllDifferent(xs, excepting=[1])
    ),
    "all-equal": serving(Intersection, [range(6), range(6), [0, 1, 3, 4, 5, 8]], AllEqual),
    "lists": serving(
        DistinctRows, [range(2)] * 6, lambda xs: AllDifferentLists([xs[:2], xs[2:4], xs[4:]])
    ),
    "channel": serving(
        FlagChannel, [range(2), range(3)] * 2 + [range(4)], lambda xs: Channel(xs[:4], xs[4])
    ),
    "lex": serving(LexChain, [range(3)] * 6, lambda xs: Lex([xs[:3], xs[3:]], "<")),
    "precedence": serving(ValuePrecedence, [range(4)] * 5, lambda xs: Precedence(xs, [2, 0, 3])),
    "covering": serving(
        ValuePrecedence, [range(4)] * 5, lambda xs: Precedence(xs, [0, 1, 2], covered=True)
    ),
    "n-values": serving(NValuesGreedy, [range(4)] * 5, lambda xs: NValues(xs[:4]) == xs[4]),
    "n-values-except": serving(
        NValuesGreedy, [range(4)] * 5, lambda xs: NValues(xs[:4], [1]) == xs[4]
    ),
    "cardinality": serving(
        CardinalityCounting,
        [range(3)] * 4 + [range(4)],
        lambda xs: Cardinality(xs[:4], [0, 1], [xs[4], range(1, 3)]),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_every_reason_holds_in_every_solution(name):
    domains, make, meaning = CASES[name]
    rng, problem, reasons = random.Random(0), Problem(), set()
    scope = list(range(len(domains)))
    for x in scope:
        problem.variable(f"x{x}", domains[x])
    network = Context().network(problem)
    with network.scope():
        network.open_journal()
        network.post(make(scope), None, scope)
        assert network.propagate()
        for _ in range(600):
            depth = 0
            while not network.failed and (unfixed := [x for x in scope if network.size(x) > 1]):
                x, op = rng.choice(unfixed), rng.choice(OPS)
                network.decide(
                    x, op, rng.choice(network.values(x)[: -1 if op >= AT_MOST else None])
                )
                depth += 1
                network.propagate()
            reasons |= {(atom, frozenset(premises)) for atom, premises in reasons_so_far(network)}
            for _ in range(depth):
                network.pop()
    assert len(reasons) > 10
    solutions = [values for values in product(*domains) if meaning(*values)]
    literals = {one for atom, premises in reasons for one in (atom, *premises) if one}
    where = {a: {i for i, s in enumerate(solutions) if holds(a, s[a.x])} for a in literals}
    for atom, premises in reasons:
        allowed = set(range(len(solutions))).intersection(*map(where.get, premises))
        assert allowed <= where.get(atom, set()), (atom, premises)
