import pytest

from arcwise import Lex, Mdd, Ordered, Precedence, Problem, Regular, count, propagate
from dives import check, muddle, variables

RELATIONS = ["<", "<=", ">", ">="]
MIXED = ["a", 1, (2,), -7]


def test_ordered():
    def build(problem, rng):
        n = rng.randint(1, 3)
        gaps = variables(problem, rng, (n - 1) * rng.randint(0, 1), range(-1, 2), 2)
        return Ordered(variables(problem, rng, n, range(-2, 3), 3), rng.choice(RELATIONS), gaps)

    check(build, "ordered", "bounds")


@pytest.mark.parametrize(("height", "strength"), [(2, "domain"), (3, "value")])
def test_lex(height, strength):
    def build(problem, rng):
        width = rng.randint(0, 6 // height)
        rows = [variables(problem, rng, width, range(-1, 2), 2) for _ in range(height)]
        return Lex(rows, rng.choice(RELATIONS))

    check(build, "lex", strength, seeds=200)


def test_lex_with_shared_variables():
    def build(problem, rng):
        row = variables(problem, rng, 3, range(3))
        return Lex([muddle(rng, row, [1]), muddle(rng, row[::-1], [1])], rng.choice(RELATIONS))

    check(build, "lex", "check")


@pytest.mark.parametrize("values", [range(4), MIXED])
def test_precedence(values):
    def build(problem, rng):
        terms = variables(problem, rng, rng.randint(1, 5), values, 3)
        return Precedence(terms, rng.sample(values, rng.randint(0, 4)), rng.random() < 0.4)

    check(build, "precedence", "domain", seeds=250)


def test_precedence_counts_partitions():
    problem = Problem()
    problem.add(Precedence(problem.array("x", 7, range(7)), range(7)))
    assert count(problem) == 877


@pytest.mark.parametrize("values", [range(-1, 3), MIXED])
def test_regular_with_any_automaton(values):
    def build(problem, rng):
        arcs = [
            (rng.choice("pqr"), rng.choice([*values, "unused"]), rng.choice("pqr"))
            for _ in range(rng.randint(0, 14))
        ]
        terms = variables(problem, rng, rng.randint(0, 4), values)
        return Regular(terms, arcs, "p", rng.sample("pqr", rng.randint(1, 2)))

    check(build, "regular", "domain")


def test_mdd_with_several_roots_and_paths_of_other_lengths():
    def build(problem, rng):
        arcs = [
            (
                (i, rng.randrange(2)),
                rng.randrange(3),
                (i + rng.choice([1, 1, 1, 2]), rng.randrange(2)),
            )
            for i in range(3)
            for _ in range(5)
        ]
        return Mdd(variables(problem, rng, 3, range(4)), arcs)

    check(build, "mdd", "domain")


def test_regular_with_many_states_and_letters_on_wide_domains():
    problem = Problem()
    x = problem.array("x", 3, range(10**9))
    arcs = [(s, 1000 * v, s + v) for s in range(150) for v in range(70)]
    problem.add(Regular(x, arcs, 0, [205]))
    assert propagate(problem, "regular").domains["x[1]"] == [67_000, 68_000, 69_000]
    assert count(problem) == 6
