"""Holds one constraint's propagator to brute force, along random paths of a search."""

import random
from itertools import product

from arcwise import Limits, Problem, count
from arcwise.plugin import Context
from problems import brute_force

UNTABULATED = Limits(relation_cells=0)
SPREADS = {
    "dense": lambda v: v,
    "far apart": lambda v: v * 10**17,
    "two words": lambda v: v * 29 + 3,
}


def variables(problem, rng, n, values, most=4):
    values = list(values)
    return [
        problem.variable(
            f"v{len(problem.variables)}", rng.sample(values, rng.randint(1, min(most, len(values))))
        )
        for _ in range(n)
    ]


def muddle(rng, terms, values):
    """The terms, with now and then a repeat or a constant in place of one."""
    return [rng.choice([*terms, *values]) if rng.random() < 0.25 else term for term in terms]


def supported(constraint, scope, domains):
    found = [set() for _ in scope]
    for values in product(*domains):
        if constraint.satisfied_by(dict(zip(scope, values, strict=True))):
            for seen, value in zip(found, values, strict=True):
                seen.add(value)
    return found


def check(build, propagator, strength, seeds=120):
    """`build(problem, rng)` returns the constraint. Both outcomes must occur among the seeds."""
    outcomes = set()
    for seed in range(seeds):
        rng, problem = random.Random(seed), Problem()
        problem.add(build(problem, rng))
        expected = len(brute_force(problem))
        outcomes.add(expected > 0)
        pipeline = f"mac(propagator=[ac3, {propagator}], value=max)"
        assert count(problem, pipeline, limits=UNTABULATED) == expected, (seed, problem.constraints)
        network = Context(limits=UNTABULATED).network(problem)
        if expected or problem.constraints[0].scope:
            with network.scope():
                network.maintain(["ac3", propagator])
                _explore(network, rng, strength, 3, f"seed {seed}: {problem.constraints}")
    assert outcomes == {True, False}


def _domains(network):
    return [
        [network.decode(x, code) for code in network.values(x)]
        for x in range(network.variable_count)
    ]


def _explore(network, rng, strength, depth, case):
    constraint, scope = network.problem.constraints[0], network.problem.variables
    before = _domains(network)
    needed = supported(constraint, scope, before)
    if not network.propagate():
        assert not any(needed), (case, before)
        return
    after = _domains(network)
    assert all(kept <= set(left) for kept, left in zip(needed, after, strict=True)), (case, before)
    open_variables = [x for x, values in enumerate(after) if len(values) > 1]
    if strength == "domain" or len(open_variables) <= (strength == "value"):
        assert needed == list(map(set, after)), (case, before, after)
    if strength == "bounds":
        hulls = supported(constraint, scope, [range(v[0], v[-1] + 1) for v in after])
        assert all({v[0], v[-1]} <= hull for v, hull in zip(after, hulls, strict=True)), case
    for _ in range(2 if depth and open_variables else 0):
        network.push()
        for x in rng.sample(open_variables, min(len(open_variables), rng.randint(1, 2))):
            rng.choice([network.fix, network.remove])(x, rng.choice(network.values(x)))
        _explore(network, rng, strength, depth - 1, case)
        network.pop()
