"""Binary networks, and the levels of consistency from their definitions, on plain sets."""

import random
from itertools import combinations, pairwise, permutations, product

from arcwise import Problem, Run, Table
from arcwise.plugin import Context
from problems import model_b


def domino(n, d):
    """A ring of equalities closed by a step, in which the values fall one at a time."""
    problem = Problem()
    x = problem.array("x", n, range(d))
    for left, right in pairwise(x):
        problem.add(left == right)
    problem.add(Table([x[0], x[-1]], [*((v, v + 1) for v in range(d - 1)), (d - 1, d - 1)]))
    return problem


def tight(seed):
    """Small, and near the point where filtering starts to bite."""
    rng = random.Random(seed)
    n, d = rng.randint(4, 7), rng.randint(2, 4)
    return model_b(n, d, rng.choice([0.4, 0.6, 0.9]), rng.choice([0.2, 0.3, 0.4]), seed)


def spread(seed):
    """The same, with its few useful values scattered over domains of two and three words."""
    rng, small, problem = random.Random(seed), tight(seed), Problem()
    twins, values = {}, {}
    for variable in small.variables:
        twins[variable] = problem.variable(variable.name, range(rng.choice([5, 64, 65, 130])))
        values[variable] = rng.sample(list(twins[variable].domain), variable.domain.size)
    for constraint in small.constraints:
        x, y = constraint.scope
        pairs = [p for p in product(x.domain, y.domain) if constraint.holds(p)]
        problem.add(Table([twins[x], twins[y]], [(values[x][a], values[y][b]) for a, b in pairs]))
    return problem, list(values.values())


def search(problem, pipeline):
    """The count of solutions, and the nodes that it took."""
    result = Run(problem, pipeline).count()
    assert result.complete
    return result.count, result.stats["nodes"]


def maintaining(propagators):
    return f"mac(propagator=[{propagators}], variable=input, restarts=none, last-conflict=0)"


class Sets:
    def __init__(self, network):
        self.range = [x for x in range(network.variable_count) if not network.is_wide(x)]
        self.domains = {x: set(network.values(x)) for x in self.range}
        self.edges = {(x, y) for x in self.range for y in network.neighbours(x)}
        self.pairs = {edge: set(network.pairs(*edge)) for edge in permutations(self.range, 2)}

    def supports(self, x, a, y):
        return [b for b in self.domains[y] if (a, b) in self.pairs[x, y]]

    def extends(self, x, a, y, b, thirds):
        return all({*self.supports(x, a, z)} & {*self.supports(y, b, z)} for z in thirds)

    def keeps(self, level, x, a, y):
        supports = self.supports(x, a, y)
        if level.startswith("directional") and y < x:
            return True
        if (x, y) in self.edges and (level == "maxrpc" or (level == "rpc" and len(supports) == 1)):
            thirds = [z for z in self.range if (x, z) in self.edges and (y, z) in self.edges]
            return any(self.extends(x, a, y, b, thirds) for b in supports)
        return bool(supports)

    def survives(self, x, a):
        domains, self.domains = self.domains, {**self.domains, x: {a}}
        survived = self.close("arc")
        self.domains = domains
        return survived

    def sweep(self, level):
        for x in self.range:
            self.domains[x] = {
                a
                for a in self.domains[x]
                if all(self.keeps(level, x, a, y) for y in self.range if y != x)
                and (level != "sac" or self.survives(x, a))
            }
        for x, y in combinations(self.range, 2) if level.endswith("path") else ():
            thirds = [z for z in self.range if z > y or (level == "path" and z not in (x, y))]
            for a, b in list(self.pairs[x, y]):
                if not self.extends(x, a, y, b, thirds):
                    self.pairs[x, y].discard((a, b))
                    self.pairs[y, x].discard((b, a))

    def close(self, level):
        size = None
        while size != (size := sum(map(len, [*self.domains.values(), *self.pairs.values()]))):
            self.sweep(level)
        return all(self.domains.values())

    def contents(self):
        domains = self.domains
        return domains, {
            (x, y): {(a, b) for a, b in pairs if a in domains[x] and b in domains[y]}
            for (x, y), pairs in self.pairs.items()
        }


def follow_definition(propagator, level, seed, shape="tight"):
    """Remove values and pairs, add edges and backtrack; each fixpoint must be the level's own."""
    rng = random.Random(seed)
    problem, useful = spread(seed) if shape == "spread" else (tight(seed), [])
    if shape == "wide":
        problem.variable("wide", range(10**9))
    network = Context().network(problem)
    for x, values in enumerate(useful):  # so it is also subscribed on a narrowed network
        network.restrict(x, [*values, *rng.sample(network.values(x), 2)])
    with network.scope():
        expected = Sets(network)
        network.maintain([propagator])
        for _ in range(10):
            consistent = network.propagate()
            assert consistent == expected.close(level)
            assert not consistent or Sets(network).contents() == expected.contents()
            if not consistent and network.depth == 1:
                return
            if not consistent or (network.depth > 1 and rng.random() < 0.3):
                network.pop()
            network.push()
            for _ in range(rng.randint(1, 3)):
                x, y = rng.sample(expected.range, 2)
                a, b = rng.choice(network.values(x)), rng.choice(network.values(y))
                if rng.random() < 0.7 or network.size(x) == 1:
                    network.forbid(x, a, y, b)
                else:
                    network.remove(x, a)
            expected = Sets(network)
