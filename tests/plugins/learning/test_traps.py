"""The ways in which clause learners go wrong, each on small problems of a shape that shows it."""

import random
from collections import Counter
from itertools import combinations, pairwise, product

import pytest

import arcwise
from arcwise import (
    AllDifferent,
    AllEqual,
    Cardinality,
    Clause,
    Count,
    Cumulative,
    Element,
    Lex,
    Maximum,
    NoOverlap,
    NValues,
    Precedence,
    Problem,
    Regular,
    Table,
)
from learners import FORGETFUL, agrees_with_brute_force
from problems import as_tuples, brute_force

SPECS = ("lcg", FORGETFUL)


def build(seed, domains, constraints):
    """`constraints(rng, *variables)` is called twice, on the variables in two random orders."""
    rng, problem = random.Random(seed), Problem()
    xs = [problem.variable(f"x{i}", domain) for i, domain in enumerate(domains)]
    for _ in range(2):
        for constraint in constraints(rng, *rng.sample(xs, len(xs))):
            problem.add(constraint)
    return problem


def spring(make, seeds=12, specs=SPECS):
    tally = Counter()
    for seed in range(seeds):
        tally += agrees_with_brute_force(make(seed), specs)
    assert tally["conflicts"] >= 20
    assert tally["checked"] > 0


def spring_on(domains, constraints, **options):
    spring(lambda seed: build(seed, domains, constraints), **options)


def test_a_lazy_reason_reads_the_past_and_not_the_present():
    """Sums and maxima narrow the same bounds again and again before a conflict asks why."""

    def constraints(r, a, b, c, d, e):
        yield 2 * a + 3 * b - 2 * c - d == e + r.randint(-1, 2)
        yield Maximum([a, c, e]) >= b + r.randint(0, 1)

    spring_on([range(5)] * 5, constraints)


@pytest.mark.parametrize("domain", [range(5), range(-2, 3), range(-5, 0)])
def test_products_keep_every_premise_whatever_the_signs(domain):
    def constraints(r, a, b, c, d, e):
        yield (20 * a + b) * (c + d) <= (20 * e + a) * (b + r.randint(-1, 2))
        yield a * b + r.randint(-1, 1) != c * d

    spring_on([domain] * 5, constraints, seeds=10)


def test_value_precedence_keeps_every_premise():
    def constraints(r, a, b, c, d, e, f):
        yield Precedence([a, b, c, d, e, f], r.sample(range(4), 3), covered=r.random() < 0.5)
        yield a + b + c != d + e

    spring_on([range(4)] * 6, constraints, seeds=8)


def test_a_wipe_out_is_explained_at_the_very_bound():
    """Each inequality is met or missed by one."""

    def constraints(r, a, b, c, d, e):
        yield (a + r.randint(1, 2) <= b) | (b + r.randint(2, 3) <= a)
        yield a + b + c <= 5
        yield 2 * c + d + e >= 8 + r.randint(0, 1)
        yield AllDifferent([b, c, d, e])

    spring_on([range(5)] * 5, constraints)


def test_a_bound_that_skips_a_gap_is_explained_with_the_gap():
    def constraints(r, a, b, c, d, e):
        yield a + b - c - d == r.randint(-3, 3)
        yield Maximum([a, b]) != e
        yield c + e >= a + 1

    spring_on([[0, 3, 4, 9], [-2, 0, 5, 6], [1, 7], [0, 2, 4, 6, 8], [-1, 3, 4, 9]], constraints)


def test_equality_on_wide_variables():
    """Their equalities, holes and bounds are atoms that exist only once a clause has them."""
    tally, near = Counter(), range(4998, 5003)
    for seed in range(12):
        rng, problem = random.Random(seed), Problem()
        xs = list(problem.array("w", 4, range(10**6)))
        for x, y in pairwise(xs):
            problem.add(abs(x - y) <= 4)
        for x, y in combinations(xs, 2):
            problem.add((x == rng.choice(near)) | (y != rng.choice(near)))
        for x in xs:
            problem.add((x == near[0]) | (x == near[-1]) | (abs(x - near[2]) <= 1))
        problem.add(AllDifferent(xs[:3]))
        problem.add((xs[0] == xs[3]) == (xs[1] < xs[2]))
        solutions = [
            values
            for values in product(near, repeat=4)
            if all(c.satisfied_by(dict(zip(xs, values, strict=True))) for c in problem.constraints)
        ]
        tally += agrees_with_brute_force(problem, SPECS, solutions)
    assert tally["conflicts"] >= 20


def test_a_literal_propagated_twice_keeps_its_first_reason():
    def constraints(r, a, b, c, d, e):
        total = r.randint(4, 7)
        yield from (a + b + c == total, a + b + c <= total, 2 * a + 2 * b + 2 * c >= 2 * total)
        yield from (AllDifferent([a, d, e]), AllDifferent([e, d, a]), a != d)

    spring_on([range(4)] * 5, constraints)


def test_root_facts_and_the_clauses_that_they_shorten():
    def make(seed):
        rng, problem = random.Random(seed), Problem()
        xs = [*problem.array("b", 9, range(2)), problem.variable("one", [1])]
        for i in range(30):
            chosen, cut = rng.sample(xs, rng.randint(3, 4)), rng.randint(0, 4)
            problem.add(Clause(chosen[:cut], chosen[cut:]))
            if i == 15:  # some clauses come before the fact, and some after
                problem.add(xs[0] == seed % 2)
        return problem

    spring(make, seeds=20)


def test_incremental_state_is_right_after_a_jump_back():
    def constraints(r, a, b, c, d, e, f):
        moves = [(p, v, r.randrange(3)) for p in range(3) for v in range(3)]
        yield Regular([a, b, c, d, e], moves, 0, [0, 1])
        yield Cardinality([a, b, c, d, e], [0, 1], [f, range(1, 4)])
        yield Table([a, c, f], r.sample(list(product(range(3), repeat=3)), 21))
        yield Count([b, d, e, f], [2]) >= a

    spring_on([range(3)] * 6, constraints)


def test_a_reified_constraint_wakes_again_after_a_jump_back():
    def constraints(r, a, b, c, d, e):
        yield (a + b <= c + r.randint(0, 2)) == (d != e)
        yield (a == b + 1) == (c + d + e == r.randint(3, 6))
        yield a.among([0, 2]) == (b < e)

    spring_on([range(4)] * 5, constraints)


def test_clauses_that_fire_before_the_other_propagators_have_started():
    def make(seed):
        rng, problem = random.Random(seed), Problem()
        p, q = problem.array("b", 2, range(2))
        xs = list(problem.array("x", 5, range(4)))
        problem.add(Clause([p], []))
        problem.add(Clause([q], [p]))
        problem.add((q == 0) | (xs[0] == rng.randrange(4)))
        problem.add((p == 0) | (xs[1] != rng.randrange(4)))
        problem.add(Count([q, *xs], [1]) == xs[4])
        problem.add(AllDifferent(xs[:3]))
        problem.add(Element([p, *xs[:3]], xs[3]) + xs[2] == rng.randint(2, 4))
        return problem

    spring(make, seeds=6)


@pytest.mark.parametrize(
    "repeating",
    [
        lambda a, b, c, d: Element([a, b, a, c], a) == d,
        lambda a, b, c, d: Lex([[a, b, c], [b, a, d]], "<"),
        lambda a, b, c, d: NValues([a, b, a, c, d]) == b,
        lambda a, b, c, d: Cardinality([a, a, b, c], [1, 2], [d, a]),
        lambda a, b, c, d: Cumulative([a, a, b], [c, 1, b], [1, d, 2], 3),
        lambda a, b, c, d: AllEqual([Maximum([a, b, a]), c + d - a, Maximum([d, d])]),
    ],
)
def test_repeated_variables(repeating):
    def constraints(r, a, b, c, d, e):
        yield repeating(a, b, c, d)
        yield a + b + e != c + d + r.randint(0, 2)

    spring_on([range(4)] * 5, constraints, seeds=6)


@pytest.mark.parametrize("ignore_empty", [False, True])
def test_zero_durations(ignore_empty):
    def make(seed):
        rng, problem = random.Random(seed), Problem()
        starts = list(problem.array("s", 4, range(4)))
        lengths = [0, problem.variable("d", range(3)), rng.randint(1, 2), rng.randint(1, 2)]
        problem.add(NoOverlap(starts, rng.sample(lengths, 4), ignore_empty=ignore_empty))
        problem.add(Cumulative(starts, rng.sample(lengths, 4), rng.choices([1, 2, 3], k=4), 3))
        problem.add(sum(starts) - lengths[1] == rng.randint(3, 6))
        return problem

    spring(make, seeds=8)


@pytest.mark.parametrize("absent", ["height", "duration"])
def test_optional_tasks(absent):
    def make(seed):
        rng, problem = random.Random(seed), Problem()
        starts = list(problem.array("s", 4, range(3)))
        full = rng.choices([2, 3], k=4)
        optional = [problem.variable(f"o{i}", [0, size]) for i, size in enumerate(full)]
        other = rng.choices([1, 2], k=4)
        lengths, heights = (other, optional) if absent == "height" else (optional, other)
        problem.add(Cumulative(starts, lengths, heights, 3))
        problem.add(sum(optional) >= 7)
        if absent == "duration":
            problem.add(NoOverlap(starts[1:], optional[1:], ignore_empty=True))
        return problem

    spring(make, seeds=6)


@pytest.mark.parametrize("unit", [2**7, 2**15, 2**31, 2**56])
def test_large_values_do_not_overflow(unit):
    def constraints(r, a, b, c, d, e):
        yield 3 * a - 2 * b + c - d <= r.randint(-1, 1) * unit
        yield NoOverlap([a, b, c, e], [unit, unit + 1, 2 * unit, unit - 1])

    spring_on([[-2 * unit, -unit, 0, unit + 1, 2 * unit]] * 5, constraints, seeds=3)


@pytest.mark.parametrize("depth", [130, 260, 1100])
def test_many_levels_do_not_overflow(depth):
    """Idle decisions lie between those of the problem, so its clauses span all the levels."""

    def make(seed, idle):
        rng, problem = random.Random(seed), Problem()
        xs = list(problem.array("early", 2, range(4)))
        problem.array("idle", idle, range(2))
        xs += problem.array("late", 4, range(4))
        problem.add(AllDifferent(xs[2:]))
        problem.add(2 * xs[0] + xs[1] + rng.randint(0, 1) == sum(xs[2:]))
        problem.add(xs[2] + xs[1] != xs[3] + rng.randint(0, 2))
        return problem, xs

    for seed, options in enumerate(("restarts=none", "cutoff=1, max-clauses=2")):
        problem, xs = make(seed, depth)
        result = arcwise.solve(problem, f"lcg(variable=input, value=min, {options})")
        assert tuple(result.solutions[0][x] for x in xs) == min(brute_force(make(seed, 0)[0]))
        assert result.stats["conflicts"] > 0


@pytest.mark.parametrize(
    "stage", ["binarize", "cliques", "components", "interchangeability", "value-symmetry", "sac"]
)
def test_a_stage_before_learning_keeps_the_answer(stage):
    conflicts = 0
    for seed, spec in product(range(6), SPECS):
        rng, problem = random.Random(seed), Problem()
        xs = list(problem.array("x", 6, range(3)))
        for x, y in rng.sample(list(combinations(xs, 2)), 7):
            problem.add(x != y)
        for a, b, c, d in (rng.sample(xs, 4) for _ in range(3)):
            problem.add((a == b) == (c != d))
        solutions = brute_force(problem)
        assert as_tuples(arcwise.solutions(problem, f"{stage}, {spec}")) == solutions
        weights = rng.choices(range(-3, 4), k=6)
        problem.minimize(sum(w * x for w, x in zip(weights, xs, strict=True)))
        costs = [sum(w * v for w, v in zip(weights, one, strict=True)) for one in solutions]
        result = arcwise.solve(problem, f"{stage}, {spec}")
        assert result.objective == min(costs, default=None)
        conflicts += result.stats.get("conflicts", 0)
    assert conflicts > 0
