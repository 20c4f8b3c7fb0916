import random
from itertools import product

import pytest

from arcwise import ANY, Problem, Rows, Run, Table, count
from dives import Maker
from vectors import with_each_instruction_set

PACKED = list(with_each_instruction_set("packed-table"))
BY_MASKS = ["compact-table", *PACKED]


def random_rows(rng, arity, stars):
    return [
        [ANY if rng.random() < stars else rng.randint(-1, 3) for _ in range(arity)]
        for _ in range(rng.choice([0, 3, 20, 64, 200]))
    ]


@pytest.mark.parametrize("propagator", [*BY_MASKS, "str2"])
@pytest.mark.parametrize("stars", [0, 0.2])
def test_supports(propagator, stars):
    for seed in range(150):
        maker = Maker(seed, wide=seed % 3 == 0)
        scope = maker.variables(1 + seed % 4, -2, 3, 5)
        maker.check(Table(scope, random_rows(maker.rng, len(scope), stars)), "domain", [propagator])


@pytest.mark.parametrize("propagator", ["compact-table", "packed-table"])
@pytest.mark.parametrize("stars", [0, 0.2])
def test_conflicts(propagator, stars):
    for seed in range(150):
        maker = Maker(seed, wide=seed % 3 == 0)
        scope = maker.variables(1 + seed % 4, -2, 3)
        table = Table(scope, random_rows(maker.rng, len(scope), stars), allowed=False)
        maker.check(table, "value" if maker.wide and stars else "domain", [propagator])


@pytest.mark.parametrize("allowed", [True, False])
def test_shared_rows_on_different_domains_with_repeats_and_constants(allowed):
    for seed in range(40):
        maker = Maker(seed)
        w, x, y, z = maker.variables(4, -1, 3)
        rows = Rows.of(random_rows(maker.rng, 3, seed % 2 / 10), 3)
        maker.problem.add(Table([w, x, y], rows, allowed))
        maker.problem.add(Table([z, 1, 1], rows, allowed))
        maker.check(Table([z, y, z], rows, allowed))


@pytest.mark.parametrize(("allowed", "expected"), [(True, 4), (False, 23)])
def test_symbols(allowed, expected):
    problem = Problem()
    x = problem.array("x", 3, ["red", 1, (2, 3)])
    rows = [("red", ANY, 1), ((2, 3), 1, "red"), ("blue", 1, 1)]
    problem.add(Table(x, rows, allowed))
    assert count(problem) == expected


def test_a_table_with_too_many_values_for_masks():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(10**9))
    problem.add(Table([x, y, z], [(7 * i, 11 * i, i) for i in range(15_000)]))
    problem.add(y - x <= 40)
    assert count(problem) == 11


def test_all_tuples_but_one_are_conflicts():
    problem = Problem()
    rows = list(product(range(5), repeat=4))
    problem.add(Table(problem.array("x", 4, range(5)), rows[:300] + rows[301:] + rows[:9], False))
    assert count(problem) == 1


@pytest.mark.parametrize("propagator", [*BY_MASKS, "str2"])
@pytest.mark.parametrize("sizes", [(6, 6, 6, 6), (70, 4, 5), (9, 9, 9, 9)])
def test_many_words_of_rows_and_of_values(propagator, sizes):
    for seed in range(3 if 9 in sizes else 8):
        maker = Maker(seed)
        scope = [maker.of(range(size + seed % 2)) for size in sizes]
        rows = maker.rng.sample(list(product(*map(range, sizes))), 2500 if 9 in sizes else 700)
        allowed = propagator == "str2" or seed < 5
        maker.check(
            Table(scope, sorted(rows) if seed % 3 else rows, allowed), "domain", [propagator]
        )


@pytest.mark.parametrize("packed", PACKED)
def test_every_table_propagator_searches_the_same_tree(packed):
    rng, problem = random.Random(1), Problem()
    x = problem.array("x", 9, range(5))
    tuples = list(product(range(5), repeat=4))
    for _ in range(7):
        problem.add(Table(rng.sample(x, 4), rng.sample(tuples, 200)))
    names = "compact-table", packed, "str2"
    pipelines = [f"mac(propagator={name}, variable=dom)" for name in names]
    results = [Run(problem, pipeline).count() for pipeline in pipelines]
    assert {(result.count, result.stats["nodes"]) for result in results} == {
        (count(problem, "fc"), results[0].stats["nodes"])
    }
