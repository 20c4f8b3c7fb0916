from itertools import combinations, product
from random import Random

import pytest

from arcwise import Problem, Table, propagate
from arcwise_plugins.conformance import cases


@pytest.mark.parametrize("case", cases("nic"), ids=str)
def test_conformance(case):
    case()


def test_it_refutes_three_colouring_k4_which_path_consistency_does_not():
    problem = Problem()
    for x, y in combinations(problem.array("x", 4, range(3)), 2):
        problem.add(x != y)
    assert propagate(problem, "pc2").consistent
    assert not propagate(problem, "nic").consistent


def by_definition(domains, relations):
    while True:
        before = list(domains)
        for x in range(len(domains)):
            around = sorted({x}.union(*(edge for edge in relations if x in edge)))
            inside = [edge for edge in relations if set(edge) <= set(around)]
            tuples = product(*(domains[y] for y in around))
            rows = [dict(zip(around, values, strict=True)) for values in tuples]
            fit = [
                row for row in rows if all((row[y], row[z]) in relations[y, z] for y, z in inside)
            ]
            domains[x] = sorted({row[x] for row in fit})
        if domains == before:
            return domains if all(domains) else None


@pytest.mark.parametrize("seed", range(60))
def test_it_leaves_exactly_what_the_definition_does(seed):
    random, problem = Random(seed), Problem()
    x = problem.array("x", 6, range(3))
    edges = random.sample(list(combinations(range(6), 2)), 9)
    relations = {edge: random.sample(list(product(range(3), repeat=2)), 6) for edge in edges}
    for (i, j), pairs in relations.items():
        problem.add(Table([x[i], x[j]], pairs))
    result = propagate(problem, "nic")
    left = list(result.domains.values()) if result.consistent else None
    assert left == by_definition([[0, 1, 2]] * 6, relations)
