import random

import networkx as nx
import pytest

from arcwise import (
    AllDifferent,
    AllDifferentLists,
    AllDifferentMatrix,
    AllEqual,
    Cardinality,
    Problem,
    Within,
    count,
    propagate,
    solve,
)
from dives import SPREADS, check, muddle, variables

ALLDIFF = {"alldiff": "value", "alldiff-value": "value", "alldiff-matching": "domain"}
MIXED = ["red", 1, (2, 3), None, -4]


def alldiff(values):
    def build(problem, rng):
        terms = variables(problem, rng, rng.randint(1, 5), values[: rng.randint(3, 6)], most=3)
        return AllDifferent(terms, rng.sample(values, rng.choice([0, 0, 0, 1, 2])))

    return build


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("name", ALLDIFF)
def test_all_different_has_its_strength(name, spread):
    check(alldiff([SPREADS[spread](v) for v in range(-2, 4)]), name, ALLDIFF[name])


def test_bounds_version_has_its_strength():
    check(alldiff(list(range(-2, 4))), "alldiff-bounds", "bounds", seeds=200)


@pytest.mark.parametrize("name", [*ALLDIFF, "alldiff-bounds"])
def test_all_different_with_labels_repeats_and_constants(name):
    def build(problem, rng):
        terms = muddle(rng, variables(problem, rng, 4, MIXED), MIXED)
        return AllDifferent(terms, rng.sample(MIXED, rng.randint(0, 1)))

    check(build, name, "check", seeds=60)


@pytest.mark.parametrize("seed", range(4))
def test_matching_beyond_one_word_keeps_the_edges_of_maximum_matchings(seed):
    rng, problem, n = random.Random(seed), Problem(), 70
    domains = [
        range(i - 1, i + 2)
        if i % 7 == 0
        else {i, *rng.sample(range(n + seed), rng.choice([1, 1, 2]))}
        for i in range(n)
    ]
    problem.add(AllDifferent([problem.variable(f"x{i}", d) for i, d in enumerate(domains)]))

    def extends(i, value):
        edges = [(f"x{j}", v) for j, d in enumerate(domains) for v in d if (j == i) == (v == value)]
        graph = nx.Graph(edges)
        top = [node for node in graph if isinstance(node, str)]
        return len(nx.bipartite.maximum_matching(graph, top)) == 2 * n

    expected = {f"x{i}": sorted(v for v in d if extends(i, v)) for i, d in enumerate(domains)}
    assert propagate(problem, "alldiff-matching").domains == expected
    assert sum(map(len, expected.values())) < sum(map(len, domains))


@pytest.mark.parametrize("name", ["alldiff-bounds", "alldiff-matching"])
def test_hall_sets_are_found_in_wide_domains(name):
    problem, top = Problem(), 2**61
    x = problem.array("x", 3, range(-top, top + 1))
    problem.add(AllDifferent(x))
    problem.add(Within(x[0], [top - 1, top]))
    problem.add(Within(x[1], [top - 1, top]))
    assert propagate(problem, name).network.max(2) == top - 2


@pytest.mark.parametrize("name", ["alldiff", "alldiff-bounds", "alldiff-matching"])
def test_pigeons_need_no_search(name):
    problem = Problem()
    holes = [range(random.Random(i).randrange(50), 200 - i % 30) for i in range(201)]
    problem.add(AllDifferent([problem.variable(i, values) for i, values in enumerate(holes)]))
    assert solve(problem, f"{name}, mac", node_limit=1).status == "unsatisfiable"


def test_latin_squares_of_order_four():
    problem = Problem()
    problem.add(AllDifferentMatrix(problem.array("x", (4, 4), "abcd")))
    assert count(problem) == 576


def test_matrix():
    def build(problem, rng):
        rows = [variables(problem, rng, 3, range(4), most=2) for _ in range(2)]
        return AllDifferentMatrix(rows, [0] * rng.randint(0, 1))

    check(build, "alldiff-matrix", "value")


def test_lists():
    def build(problem, rng):
        width = rng.randint(1, 2)
        rows = [variables(problem, rng, width, ["a", 1]) for _ in range(rng.randint(2, 4))]
        return AllDifferentLists(rows, [["a"] * width] * rng.randint(0, 1))

    check(build, "alldiff-lists", "value")


@pytest.mark.parametrize("values", [range(-2, 3), MIXED])
def test_all_equal(values):
    check(
        lambda p, rng: AllEqual(variables(p, rng, rng.randint(1, 4), values, 5)),
        "all-equal",
        "domain",
    )


def test_all_equal_copies_the_holes_of_wide_domains():
    problem = Problem()
    x = problem.array("x", 3, range(10**9))
    problem.add(AllEqual(x))
    problem.add(AllDifferent([x[2], 70]))
    assert propagate(problem, "all-equal").network.intervals(1) == [(0, 69), (71, 10**9 - 1)]


@pytest.mark.parametrize("values", [range(-1, 4), MIXED])
def test_flow_is_domain_consistent_between_bounds(values):
    def build(problem, rng):
        listed = rng.choices(values, k=rng.randint(0, 4))
        lows = [rng.choice([0, 0, 1, 1, 2]) for _ in listed]
        counts = [range(low, low + rng.randint(1, 3)) for low in lows]
        return Cardinality(
            variables(problem, rng, 5, values, 3), listed, counts, rng.random() < 0.3
        )

    check(build, "cardinality-flow", "domain", seeds=200)


@pytest.mark.parametrize("name", ["cardinality-counting", "cardinality-flow"])
def test_cardinality_with_any_counts(name):
    def build(problem, rng):
        listed = rng.choices(range(4), k=rng.randint(1, 3))
        counts = [
            rng.choice(
                [1, range(0, 5, 2), range(3, 0, -1), *variables(problem, rng, 1, range(-1, 4), 3)]
            )
            for _ in listed
        ]
        return Cardinality(variables(problem, rng, 3, range(4)), listed, counts, rng.random() < 0.3)

    check(build, name, "value", seeds=150)
