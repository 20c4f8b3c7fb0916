"""Holds the propagators of a problem's constraints to brute force, along random dives."""

import random
from itertools import product

from arcwise import Limits, Problem, count
from arcwise.plugin import Context

NO_RELATIONS = Limits(relation_cells=0)
WIDE = range(-(10**9), 10**9)
SPREADS = {
    "dense": lambda v: v,
    "far apart": lambda v: v * 10**17,
    "two words": lambda v: v * 29 + 3,
}


class Maker:
    """Makes small random variables. With `wide`, some are declared wide and cut down later."""

    def __init__(self, seed, wide=False):
        self.rng, self.problem, self.wide, self.values = random.Random(seed), Problem(), wide, []

    def variable(self, low=-3, high=4, most=4):
        rng, pool = self.rng, range(low, high + 1)
        size = rng.randint(1, min(most, len(pool)))
        start = rng.randint(0, len(pool) - size)
        values = sorted(rng.sample(pool, size)) if rng.random() < 0.5 else pool[start:][:size]
        return self.of(values)

    def of(self, values):
        self.values.append(list(values))
        wide = self.wide and self.rng.random() < 0.5
        return self.problem.variable(f"x{len(self.values)}", WIDE if wide else values)

    def variables(self, count, *shape):
        return [self.variable(*shape) for _ in range(count)]

    def check(self, constraint, strength="check", propagators=()):
        self.problem.add(constraint)
        network = Context(limits=NO_RELATIONS).network(self.problem)
        with network.scope():
            network.maintain(propagators)
            for x, values in enumerate(self.values):
                network.restrict(x, values)
            _Dive(network, self.rng, strength).visit(_solutions(self.problem, self.values))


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


def check(build, propagator, strength, seeds=120):
    """`build(problem, rng)` returns the constraint. Both outcomes must occur among the seeds."""
    outcomes = set()
    for seed in range(seeds):
        rng, problem = random.Random(seed), Problem()
        problem.add(build(problem, rng))
        solutions = _solutions(problem, [x.domain for x in problem.variables])
        outcomes.add(bool(solutions))
        found = count(
            problem, f"mac(propagator=[ac3, {propagator}], value=max)", limits=NO_RELATIONS
        )
        assert found == len(solutions), (seed, problem.constraints)
        network = Context(limits=NO_RELATIONS).network(problem)
        if solutions or problem.constraints[0].scope:
            with network.scope():
                network.maintain(["ac3", propagator])
                _Dive(network, rng, strength).visit(solutions)
    assert outcomes == {True, False}


def _solutions(problem, domains):
    def holds(row):
        assignment = dict(zip(problem.variables, row, strict=True))
        return all(each.satisfied_by(assignment) for each in problem.constraints)

    return list(filter(holds, product(*domains)))


class _Dive:
    """Visits up to 60 nodes of a random search tree, and checks the filtering at each."""

    def __init__(self, network, rng, strength):
        self.network, self.rng, self.strength, self.fuel = network, rng, strength, 60

    def visit(self, solutions):
        network, rng = self.network, self.rng
        if not network.propagate():
            assert not solutions, network.problem.constraints
            return
        unfixed = [x for x in range(network.variable_count) if network.size(x) > 1]
        self._check(solutions, len(unfixed))
        if not unfixed:
            return
        # Two changes at once, now and then, since a propagator may hear of several in one call.
        chosen = rng.sample(unfixed, min(len(unfixed), rng.choice([1, 1, 2])))
        changes = [(x, rng.choice(network.values(x)), rng.random() < 0.5) for x in chosen]
        for branch in (changes, [(x, code, not keep) for x, code, keep in changes]):
            self.fuel -= 1
            if self.fuel > 0:
                network.push()
                self.visit(self._apply(branch, solutions))
                network.pop()

    def _apply(self, changes, solutions):
        for x, code, keep in changes:
            (self.network.fix if keep else self.network.remove)(x, code)
            value = self.network.decode(x, code)
            solutions = [row for row in solutions if (row[x] == value) == keep]
        return solutions

    def _check(self, solutions, unfixed):
        network, strength, scope = self.network, self.strength, range(self.network.variable_count)
        domains = [[network.decode(x, code) for code in network.values(x)] for x in scope]
        story = network.problem.constraints, domains
        for x in scope:
            supported = {row[x] for row in solutions}
            assert supported <= set(domains[x]), story
            if strength == "domain" or unfixed <= (strength == "value"):
                assert supported == set(domains[x]), story
        if strength == "bounds":
            box = _solutions(network.problem, [range(d[0], d[-1] + 1) for d in domains])
            for x in scope:
                assert {domains[x][0], domains[x][-1]} <= {row[x] for row in box}, story
        if not unfixed:
            assert all(network.size(x) == 1 for x in range(network.total_count)), story
