"""Roots, pavings and minima, against known answers and exact fractions."""

import math
import operator
import runpy
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import mpmath
import pytest
from arcwise_reals import Interval, Reals, cos, exp, log, pave, pi, real, sin, sqrt

from arcwise import AllDifferent, Problem, Run, Stopped, count, propagate, solutions, solve

SYSTEMS = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "systems.py"))
PROPAGATORS = ["hc4", "box-consistency"]
each_propagator = pytest.mark.parametrize("propagator", PROPAGATORS)
RELATIONS = [operator.eq, operator.le, operator.lt, operator.ge, operator.gt, operator.ne]


def reals(*bounds):
    problem = Problem()
    return problem, *(problem.variable(f"x{i}", Reals(*each)) for i, each in enumerate(bounds))


def system(name, *size):
    bounds, terms = SYSTEMS[name](*size)
    problem, *x = reals(*bounds)
    problem.add([term == 0 for term in terms(x)])
    return problem, terms


def holds_point(box, point):
    return all(
        side.low <= value <= side.high if isinstance(side, Interval) else side == value
        for side, value in zip(box.values(), point, strict=True)
    )


def assert_roots(problem, propagator, roots):
    found = list(solutions(problem, f"branch-and-prune(propagator={propagator})"))
    assert len(found) == len(roots)
    for point in roots:
        assert sum(holds_point(box, point) for box in found) == 1
    assert all(side.width < 1e-10 for box in found for side in box.values())


@each_propagator
@mpmath.workdps(50)
def test_circles_meet_twice(propagator):
    height = mpmath.sqrt(15) / 2
    assert_roots(system("circles")[0], propagator, [(0.5, height), (0.5, -height)])


@each_propagator
@mpmath.workdps(50)
def test_broyden_banded_has_one_root(propagator):
    problem, terms = system("broyden_banded", 8)
    assert_roots(problem, propagator, [list(mpmath.findroot(lambda *x: terms(x), [-0.5] * 8))])


@each_propagator
@pytest.mark.parametrize("n", [3, 4])
@mpmath.workdps(50)
def test_brown_almost_linear_has_the_roots_of_its_polynomial(propagator, n):
    # All but the last equal some a with n a^n - (n + 1) a^(n - 1) + 1 = 0. One such is 1.
    others = mpmath.polyroots([-1] * (n - 1) + [n], extraprec=200, asc=True)
    values = [1, *(a.real for a in others if abs(a.imag) < 1e-40)]
    roots = [[a] * (n - 1) + [n + 1 - n * a] for a in values]
    assert_roots(system("brown_almost_linear", n)[0], propagator, roots)


@each_propagator
@mpmath.workdps(50)
def test_transcendental_roots_and_unbounded_domains(propagator):
    problem, x = reals((0, 20))
    problem.add(sin(x) == 0)  # the first lies on the bound
    assert_roots(problem, propagator, [[k * mpmath.pi] for k in range(7)])
    problem, x, y = reals((), ())
    problem.add([exp(x) == y, log(y) + y == 0])
    assert_roots(problem, propagator, [[-mpmath.lambertw(1).real, mpmath.lambertw(1).real]])


@each_propagator
def test_random_polynomials_give_each_of_their_rational_roots_once(propagator):
    random = Random(0)
    for _ in range(25):
        xs, ys = (
            {Fraction(random.randint(-12, 12), random.choice([1, 3, 4])) for _ in "abc"}
            for _ in "xy"
        )
        problem, u, v = reals((-30, 30), (-30, 30))
        problem.add(math.prod(u + v - x for x in sorted(xs)) == 0)
        problem.add(math.prod(u - v - y for y in sorted(ys)) == 0)
        assert_roots(problem, propagator, [((x + y) / 2, (x - y) / 2) for x in xs for y in ys])


def test_a_root_on_a_cut_is_counted_once():
    problem, x = reals((-1, 1))
    cut = Fraction(0.51 * -1 + 0.49 * 1)
    problem.add((x - cut) * (x + 1) * (x - 1) == 0)
    assert count(problem) == 3


def random_term(random, depth):
    """A function of a list, which may hold real terms or fractions."""
    if depth == 0:
        i, constant = random.randrange(3), Fraction(random.randint(-6, 6), random.choice([1, 2, 3]))
        return random.choice([lambda v: v[i]] * 3 + [lambda v: v[i] * 0 + constant])
    left, right = random_term(random, depth - 1), random_term(random, random.randrange(depth))
    if random.random() < 0.4:
        unary = random.choice([lambda a: a**2, lambda a: a**3, abs, operator.neg])
        return lambda v: unary(left(v))
    binary = random.choice([operator.add, operator.sub, operator.mul, operator.truediv])
    return lambda v: binary(left(v), right(v))


def exactly(term, point):
    try:
        return term(list(map(Fraction, point)))
    except ZeroDivisionError:
        return None


def satisfies(constraints, point):
    values = [exactly(term, point) for term, _, _ in constraints]
    return all(
        v is not None and test(v, c) for v, (_, test, c) in zip(values, constraints, strict=True)
    )


POINTS = list(
    product(
        [Fraction(k, 2) for k in range(-4, 5)], [Fraction(k, 3) for k in range(-6, 7)], range(-1, 2)
    )
)


def random_problem(random):
    problem, x, y = reals((-2, 2), (-2, 2))
    terms = [x, y, real(problem.variable("n", range(-1, 2)))]
    planted, constraints = random.choice(POINTS), []
    for _ in range(random.randint(1, 2)):
        term, test = random_term(random, random.randint(1, 3)), random.choice(RELATIONS)
        constraints.append((term, test, exactly(term, planted) or 0))
        problem.add(test(term(terms), constraints[-1][2]))
    return problem, terms, constraints


@each_propagator
def test_random_pavings_lose_no_solution_and_claim_no_more_than_is_so(propagator):
    random, seen = Random(1), set()
    for _ in range(40):
        problem, _, constraints = random_problem(random)
        boxes = pave(problem, 0.5, propagator=propagator).boxes
        seen |= {box.holds for box in boxes}
        for point in POINTS:
            around = [box for box in boxes if holds_point(box, point)]
            if satisfies(constraints, point):
                assert around
            else:
                assert all(box.holds != "all" for box in around)
    assert seen >= {"some", "all", "unknown"}


@each_propagator
def test_random_optima_are_enclosed(propagator):
    random, closed = Random(2), 0
    for _ in range(60):
        problem, terms, constraints = random_problem(random)
        cost, sign = random_term(random, 2), random.choice([1, -1])
        (problem.minimize if sign == 1 else problem.maximize)(cost(terms))
        result = solve(problem, f"branch-and-prune(propagator={propagator})", node_limit=150)
        costs = [exactly(cost, point) for point in POINTS if satisfies(constraints, point)]
        for value in (value for value in costs if value is not None):
            assert sign * result.bound <= sign * value
        if result and all(test is not operator.eq for _, test, _ in constraints):
            point = [getattr(side, "middle", side) for side in result.solution.values()]
            assert satisfies(constraints, point)
            assert sign * exactly(cost, point) <= sign * result.objective
        closed += bool(result) and result.gap <= 1e-6
    assert closed > 30


def test_a_sure_box_on_a_curve_is_crossed_by_it():
    problem, x, y = reals((-2, 2), (-2, 2))
    problem.add(x**2 + y**2 == 2)
    paving = pave(problem, 0.05)
    assert len(paving.sure) > 10 * len(paving.possible)
    for box in paving.sure:
        near, far = (
            sum(Fraction(getattr(abs(side), end)) ** 2 for side in box.values())
            for end in ("low", "high")
        )
        assert near <= 2 <= far


def test_what_is_not_proved_is_unknown():
    problem, x = reals((0, 2))
    problem.add((x**2 - 2) ** 2 == 0)  # a double root, which Newton cannot isolate
    assert solve(problem).status == solve(problem, "hc4").status == "unknown"
    (box,) = pave(problem, 1e-6).boxes
    assert not box.is_sure
    assert box[x].low ** 2 < 2 < box[x].high ** 2
    with pytest.raises(Stopped, match="undecided"):
        count(problem)


def test_a_near_miss_is_not_taken_for_a_root():
    problem, x = reals((0, 2))
    problem.add(x**2 - 2 * x * sqrt(2) + 2 + Fraction(1, 10**30) == 0)
    assert solve(problem, "branch-and-prune(precision=1e-6)").status == "unknown"
    problem, x = reals((0, Fraction(1, 3) - Fraction(1, 10**30)))
    problem.add(3 * x == 1)
    assert solve(problem).status == "unknown"
    problem, x = reals((-1, 1))
    problem.add([1 / x == 0])
    assert solve(problem).status == "unsatisfiable"


def test_a_region_is_not_counted():
    problem, x = reals((0, 1))
    problem.add(x > 0.5)
    assert solve(problem)[x].low >= 0.5
    result = Run(problem).count()
    assert (result.status, result.complete) == ("satisfiable", False)


def test_without_newton_only_exact_roots_are_sure():
    problem, x = reals((0, 5))
    problem.add((x**2 - 2) * (x - 3) == 0)
    paving = pave(problem, 1e-6, newton=False)
    assert [3 in box[x] for box in paving.sure] == [True]
    assert paving.possible


@pytest.mark.parametrize("limit", [{"node_limit": 7}, {"time_limit": 0}])
def test_a_stopped_paving_still_covers_every_solution(limit):
    problem, x, y = reals((-2, 2), (-2, 2))
    problem.add(x**2 + y**2 <= 3)
    paving = pave(problem, 0.01, **limit)
    assert "limit" in paving.stopped
    for point in {(a, b) for a, b, _ in POINTS if a**2 + b**2 <= 3}:
        assert any(holds_point(box, point) for box in paving.boxes)


def test_box_consistency_sees_that_two_occurrences_are_one_variable():
    problem, x = reals((0, 4))
    problem.add(x * (4 - x) >= 3.99)
    by_hull, by_box = (propagate(problem, name).domains["x0"].interval for name in PROPAGATORS)
    assert Interval(1.9, 2.1) in by_box in Interval(1.85, 2.15)
    assert by_hull.width > 2 * by_box.width


def test_narrowing_is_handed_to_later_stages_and_kept_in_the_problem():
    problem, x, y = reals((0, 10), (0, 10))
    problem.add([x + y == 1, y == x**2])
    filtered = propagate(problem, "hc4")
    assert filtered.domains["x0"].interval in Interval(0, 1)
    assert count(problem, "box-consistency, branch-and-prune") == count(filtered.problem) == 1
    assert count(problem, "branch-and-prune, constraints(real=box-consistency)") == 1


def test_integers_keep_their_own_constraints():
    problem, x = reals((-5, 5))
    a, b = problem.array("n", 2, [0, 1, 2, 4])
    colour = problem.variable("colour", ["red", "blue"])
    problem.add([AllDifferent([a, b]), (colour == "red") == (a < b), x**2 == a * b - 2 + 0.5 * a])
    wanted = [m * n - 2 + m / 2 for m, n in product([0, 1, 2, 4], repeat=2) if m != n]
    assert count(problem) == sum(1 + (square > 0) for square in wanted if square >= 0)
    problem.maximize(3 * a + b)
    assert (solve(problem).status, solve(problem).objective) == ("optimal", 14)


@pytest.mark.parametrize("pipeline", ["auto", "mac", "lcg", "bt", "branch-and-prune"])
def test_any_search_takes_real_functions_of_integers(pipeline):
    problem = Problem()
    a, b, c = problem.array("n", 3, range(1, 8))
    problem.add(log(a) + sqrt(b) < 0.3 + real(c) / 2)
    wanted = sum(math.log(i) + j**0.5 < 0.3 + k / 2 for i, j, k in product(range(1, 8), repeat=3))
    assert count(problem, pipeline) == wanted
    problem.constraints.clear()
    problem.add(sqrt(a + 1) * sqrt(b + 1) == c)
    problem.add([a == 1, b == 1])
    assert Run(problem, pipeline).count().status == "unknown"


def test_fractions_of_integers_are_compared_exactly():
    problem = Problem()
    a, b = problem.array("n", 2, range(-3, 10))
    problem.add(real(a) / 3 == real(b) / 9 + 1 / real(a - a * b) * 0)
    assert count(problem) == sum(
        3 * i == j and i != i * j for i, j in product(range(-3, 10), repeat=2)
    )


def camel(x, y):
    return (4 - 2.1 * x**2 + x**4 / 3) * x**2 + x * y + (4 * y**2 - 4) * y**2


@pytest.mark.parametrize(
    ("cost", "constraint", "least"),
    [
        (camel, None, -1.0316284534898774),
        (lambda x, y: 100 * (y - x**2) ** 2 + (1 - x) ** 2, None, 0),
        (lambda x, y: 20 + sum(v**2 - 10 * cos(2 * pi * v) for v in (x, y)), None, 0),
        (lambda x, y: x + y, lambda x, y: x**2 + y**2 <= 1, -math.sqrt(2)),
        (lambda x, y: x + 2 * y, lambda x, y: x**2 + y**2 == 1, -math.sqrt(5)),
    ],
)
def test_known_minima_are_enclosed_within_the_tolerance(cost, constraint, least):
    problem, x, y = reals((-3, 3), (-3, 3))
    problem.add([constraint(x, y)] if constraint else [])
    problem.minimize(cost(x, y))
    result = solve(problem, node_limit=5000)
    assert result.bound <= least <= result.objective
    assert result.gap <= 1e-6
    assert result[cost(x, y)].high <= result.objective
    assert result.status == "satisfiable" or result.bound == result.objective


def test_an_exact_optimum_is_optimal_and_an_open_one_is_not():
    problem, x = reals((1, 2))
    problem.maximize(x)
    assert (solve(problem).status, solve(problem).objective) == ("optimal", 2)
    problem.add(x < 1.5)
    result = solve(problem)
    assert result.status == "satisfiable"
    assert result.objective < 1.5 <= result.bound
    problem.add(x**2 > 3)
    assert solve(problem).status == "unsatisfiable"
