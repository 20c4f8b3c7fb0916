"""Scheduling, rostering, tables and rulers."""

from itertools import combinations, pairwise, product
from math import dist

import pycsp3 as cp
from pycsp3 import VarArray  # PyCSP3 reads a name off the line that declares it
from seeded import random


def golomb(marks):
    """The shortest ruler whose marks are all at different distances."""
    x = VarArray(size=marks, dom=range(marks * marks))
    cp.satisfy(
        x[0] == 0,
        cp.Increasing(x, strict=True),
        cp.AllDifferent(x[j] - x[i] for i, j in combinations(range(marks), 2)),
    )
    cp.minimize(x[-1])


def job_shop(jobs, machines):
    """Each job visits every machine in an order of its own; least makespan."""
    routes = [random.sample(range(machines), machines) for _ in range(jobs)]
    lengths = [[random.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    s = VarArray(size=[jobs, machines], dom=range(sum(map(sum, lengths)) // 2))
    steps = [[(j, routes[j].index(m)) for j in range(jobs)] for m in range(machines)]
    cp.satisfy(
        [s[j][k] + lengths[j][k] <= s[j][k + 1] for j in range(jobs) for k in range(machines - 1)],
        [
            cp.NoOverlap(origins=[s[j][k] for j, k in on], lengths=[lengths[j][k] for j, k in on])
            for on in steps
        ],
    )
    cp.minimize(cp.Maximum(s[j][-1] + lengths[j][-1] for j in range(jobs)))


def rcpsp(tasks):
    """Tasks with precedences share four renewable resources; least makespan."""
    lengths = [random.randint(1, 10) for _ in range(tasks)]
    needs = [[random.randint(1, 9) for _ in range(tasks)] for _ in range(4)]
    before = [(i, j) for i, j in combinations(range(tasks), 2) if random.random() < 0.2]
    s = VarArray(size=tasks, dom=range(sum(lengths)))
    cp.satisfy(
        [s[i] + lengths[i] <= s[j] for i, j in before],
        [cp.Cumulative(origins=s, lengths=lengths, heights=need) <= 16 for need in needs],
    )
    cp.minimize(cp.Maximum(s[i] + lengths[i] for i in range(tasks)))


def roster(nurses, days):
    """Day, evening and night cover, with rules on sequences of shifts and some shifts refused."""
    off, night, shifts = 0, 3, range(4)
    arcs = [("rest", off, "rest"), *(("rest", shift, f"s{shift}d1") for shift in shifts[1:])]
    for shift, worked in product(shifts[1:], range(1, 5)):
        state = f"s{shift}d{worked}"
        if worked >= 2:
            arcs.append((state, off, "tired" if shift == night else "rest"))
        if worked < 4:  # shifts only move later in the day
            arcs += [(state, later, f"s{later}d{worked + 1}") for later in shifts[shift:]]
    arcs.append(("tired", off, "rest"))
    rules = cp.Automaton(start="rest", final=sorted({arc[0] for arc in arcs}), transitions=arcs)
    cover = {1: nurses // 4, 2: nurses // 4, night: nurses // 6}
    x = VarArray(size=[nurses, days], dom=shifts)
    refused = [cell for cell in product(range(nurses), range(days)) if random.random() < 0.5]
    cp.satisfy(
        [x[n] in rules for n in range(nurses)],
        [cp.Cardinality(x[:, d], occurrences=cover) for d in range(days)],
        [cp.Count(x[n], value=night) <= days // 4 for n in range(nurses)],
        [x[n][d] != random.choice(shifts) for n, d in refused],
    )


def tables(variables, values, arity, count, tightness):
    """Random tables of allowed tuples; the tightness is a percentage."""
    x = VarArray(size=variables, dom=range(values))
    tuples = list(product(range(values), repeat=arity))
    for _ in range(count):
        scope = [x[i] for i in sorted(random.sample(range(variables), arity))]
        rows = sorted(random.sample(tuples, len(tuples) * (100 - tightness) // 100))
        cp.satisfy(cp.Table(scope=scope, supports=rows))


def tour(cities):
    """The shortest tour, with a table for the length of each leg."""
    places = [(random.randrange(100), random.randrange(100)) for _ in range(cities)]
    pairs = [(i, j) for i, j in product(range(cities), repeat=2) if i != j]
    legs = [(i, j, round(dist(places[i], places[j]))) for i, j in pairs]
    c = VarArray(size=cities, dom=range(cities))
    d = VarArray(size=cities, dom={leg[2] for leg in legs})
    cp.satisfy(
        c[0] == 0,
        cp.AllDifferent(c),
        [
            cp.Table(scope=[c[i], c[j], d[i]], supports=legs)
            for i, j in pairwise([*range(cities), 0])
        ],
    )
    cp.minimize(cp.Sum(d))


def costas(order):
    """A permutation in which no two pairs of points have the same displacement."""
    x = VarArray(size=order, dom=range(order))
    cp.satisfy(
        cp.AllDifferent(x),
        [
            cp.AllDifferent(x[i] - x[i + gap] for i in range(order - gap))
            for gap in range(1, order - 1)
        ],
    )
