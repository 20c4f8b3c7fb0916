"""Generated models of the kinds that cuts and the rows of resources and routes are for."""

from itertools import combinations, permutations
from random import Random

from arcwise import Circuit, Cumulative, Element, Linear, Maximum, NoOverlap, Problem


def knapsacks(seed):
    rng, problem = Random(seed), Problem()
    x = [problem.variable(f"x{i}", range(-(i % 3 == 0), rng.choice([2, 2, 4]))) for i in range(8)]
    for _ in range(rng.randint(2, 4)):
        weights = [rng.choice([0, rng.randint(-9, 30)]) for _ in x]
        relation = rng.choice(["<=", "<=", "<=", ">=", "=="])
        problem.add(Linear(x, weights, relation, sum(w * rng.randint(0, 1) for w in weights)))
    rng.choice([problem.minimize, problem.maximize])(sum(rng.randint(-9, 40) * v for v in x))
    return problem


def stable_set(seed, size=11):
    rng, problem = Random(seed), Problem()
    x = problem.array("x", size, range(2))
    for a, b in combinations(x, 2):
        if rng.random() < 0.6:
            problem.add(rng.choice([a + b <= 1, ~a | ~b, a.implies(~b), a + b <= 1, a | ~b]))
    problem.maximize(sum(rng.randint(3, 6) * v for v in x))
    return problem


def cover(seed, size=45):
    rng, problem = Random(seed), Problem()
    x = problem.array("x", size, range(2))
    problem += [sum(rng.sample(x, 3)) >= 1 for _ in range(3 * size)]
    problem.minimize(sum(rng.randint(3, 9) * v for v in x))
    return problem


def _tour(rng, problem, size, partial=False):
    after = problem.array("after", size, range(size))
    problem.add(Circuit(after, partial=partial))
    places = [complex(rng.randint(0, 9) + 40 * (i % 2), rng.randint(0, 9)) for i in range(size)]
    legs = [[round(abs(a - b)) or rng.randint(0, 30) for b in places] for a in places]
    return after, sum(Element(row, v) for row, v in zip(legs, after, strict=True))


def tour(seed, size=7):
    problem = Problem()
    problem.minimize(_tour(Random(seed), problem, size, partial=seed % 2 == 1)[1])
    return problem


def vans(seed, size=7):
    rng, problem = Random(seed), Problem()
    after, length = _tour(rng, problem, size)
    depots = rng.randint(2, 3)
    demand = [0] * depots + [rng.randint(seed % 2, 6) for _ in range(size - depots)]
    load = problem.array("load", size, range(rng.randint(8, 12)))
    for i in range(depots):
        problem.add(load[i] == rng.randint(0, seed % 2))
    for i in range(size):
        if seed % 3:
            arrival = load[i] + Element(demand, after[i])
            problem.add((after[i] >= depots).implies(Element(load, after[i]) == arrival))
        for j in range(depots, size) if seed % 3 == 0 else ():
            if i != j and rng.random() < 0.98:
                problem.add((after[i] == j).implies(load[j] >= load[i] + demand[j]))
    problem.minimize(length)
    return problem


def set_ups(seed, jobs=5):
    rng, problem = Random(seed), Problem()
    nodes = jobs + 1 + seed % 2
    lengths = [rng.randint(1, 9) for _ in range(jobs)]
    starts = [problem.variable(f"s{i}", range(rng.randint(-4, 4), 16 * jobs)) for i in range(jobs)]
    after = problem.array("after", nodes, range(nodes))
    problem.add(Circuit(after))
    for i, j in permutations(range(jobs), 2):
        gap = lengths[i] + rng.randint(-2, 6)
        problem.add((after[i] == j).implies(starts[j] >= starts[i] + gap))
    problem.minimize(Maximum([s + d for s, d in zip(starts, lengths, strict=True)]))
    return problem


def machines(seed, jobs=6):
    rng, problem = Random(seed), Problem()
    times = [[rng.randint(1, 9) for _ in range(2)] for _ in range(jobs)]
    starts = [problem.variable(f"s{i}", range(rng.randint(-3, 3), 9 * jobs)) for i in range(jobs)]
    choice = problem.array("m", jobs, range(2))
    for k in range(2):
        lengths = [t[k] * (m == k) for t, m in zip(times, choice, strict=True)]
        heights = [rng.randint(1, 3) for _ in starts]
        problem.add(
            Cumulative(starts, lengths, heights, 3) if seed % 2 else NoOverlap(starts, lengths)
        )
    if seed % 3:
        problem.add(starts[0] + rng.randint(-3, 9) <= starts[1])
    ends = [s + Element(t, m) for s, t, m in zip(starts, times, choice, strict=True)]
    problem.minimize(Maximum([end + rng.randint(-2, 2) * (seed % 4 > 1) for end in ends]))
    return problem


MODELS = knapsacks, stable_set, tour, vans, set_ups, machines
