from math import comb, factorial

import pytest

from arcwise import Channel, Circuit, Inverse, Problem, count, solve
from dives import check, variables


@pytest.mark.parametrize("shape", [(3, 3), (2, 3), (1, 4), (0, 1)])
def test_inverse(shape):
    def build(problem, rng):
        n, m = rng.choice([shape, (2, 2)])
        a, b = rng.randint(-1, 1), rng.randint(-1, 1)
        forward = variables(problem, rng, n, range(b - rng.randint(0, 1), b + m))
        backward = variables(problem, rng, m, range(a, a + n + (n < m)))
        return Inverse(forward, backward, a, b)

    check(build, "inverse", "value", seeds=80)


def test_a_list_that_is_its_own_inverse():
    problem = Problem()
    x = problem.array("x", 7, range(-5, 10**6))
    problem.add(Inverse(x, x))
    assert count(problem) == 232


def test_inverse_beyond_one_word():
    problem = Problem()
    x, y = problem.array("x", 130, range(-9, 200)), problem.array("y", 130, range(-70, 200))
    problem.add(Inverse(x, y, 3, -2))
    found = solve(problem, "mac(value=max)", node_limit=200).solution
    assert [found[y[j + 2]] for j in found[x]] == list(range(3, 133))


def test_channel():
    def build(problem, rng):
        flags = variables(problem, rng, rng.randint(0, 4), range(rng.choice([2, 3])))
        return Channel(flags, *variables(problem, rng, 1, range(-1, 5), 6), rng.randint(-1, 1))

    check(build, "channel", "domain")


@pytest.mark.parametrize("partial", [False, True])
def test_circuit(partial):
    def build(problem, rng):
        n, start = rng.randint(0, 5), rng.randint(-1, 1)
        values = range(start, start + n + (rng.random() < 0.2))
        return Circuit(variables(problem, rng, n, values), start, partial)

    check(build, "circuit", "value", seeds=250)


@pytest.mark.parametrize("partial", [False, True])
def test_tours_of_a_complete_graph(partial):
    problem = Problem()
    problem.add(Circuit(problem.array("x", 7, range(10**9)), partial=partial))
    lengths = range(2, 8) if partial else [7]
    assert count(problem) == sum(comb(7, k) * factorial(k - 1) for k in lengths)


def test_two_islands_need_no_search():
    problem = Problem()
    problem.add(
        Circuit([problem.variable(i, range(i // 50 * 50, i // 50 * 50 + 50)) for i in range(100)])
    )
    assert solve(problem, node_limit=1).status == "unsatisfiable"
