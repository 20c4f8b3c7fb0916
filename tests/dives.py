"""Holds the propagators of a problem's constraints to brute force, along random dives."""

import random
from itertools import product

from arcwise import Limits, Problem
from arcwise.plugin import Context

NO_RELATIONS = Limits(relation_cells=0)
WIDE = range(-(10**9), 10**9)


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
        variables, constraints = self.problem.variables, self.problem.constraints

        def holds(row):
            assignment = dict(zip(variables, row, strict=True))
            return all(each.satisfied_by(assignment) for each in constraints)

        solutions = list(filter(holds, product(*self.values)))
        network = Context(limits=NO_RELATIONS).network(self.problem)
        with network.scope():
            network.maintain(propagators)
            for x, values in enumerate(self.values):
                network.restrict(x, values)
            self._dive(network, solutions, holds, strength, [60])

    def _dive(self, network, solutions, holds, strength, fuel):
        scope, story = range(network.variable_count), self.problem.constraints
        if not network.propagate():
            assert not solutions, story
            return
        domains = [network.values(x) for x in scope]
        unfixed = [x for x in scope if len(domains[x]) > 1]
        for x in scope:
            supported = {row[x] for row in solutions}
            assert supported <= set(domains[x]), (story, domains)
            if strength == "domain" or not unfixed or (strength == "value" and len(unfixed) == 1):
                assert supported == set(domains[x]), (story, domains)
        if strength == "bounds":
            box = list(filter(holds, product(*(range(d[0], d[-1] + 1) for d in domains))))
            for x in scope:
                assert {domains[x][0], domains[x][-1]} <= {row[x] for row in box}, (story, domains)
        if not unfixed:
            assert all(network.size(x) == 1 for x in range(network.total_count)), story
            return
        x = self.rng.choice(unfixed)
        value = self.rng.choice(domains[x])
        for keep in self.rng.sample([True, False], 2):
            fuel[0] -= 1
            if fuel[0] > 0:
                network.push()
                network.fix(x, value) if keep else network.remove(x, value)
                rest = [row for row in solutions if (row[x] == value) == keep]
                self._dive(network, rest, holds, strength, fuel)
                network.pop()
