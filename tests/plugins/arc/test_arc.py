from math import log2

import pytest

from arcwise import InputError, Limits, Problem, TooLargeError, Within, propagate
from networks import domino, follow_definition, maintaining, search
from problems import model_b, queens

ARC = ["ac1", "ac3", "ac3rm", "ac4", "ac6", "ac2001"]


@pytest.mark.parametrize("shape", ["tight", "spread", "wide"])
@pytest.mark.parametrize("name", [*ARC, "dac1"])
def test_every_fixpoint_is_the_definition(name, shape):
    for seed in range(12):
        follow_definition(name, "directional-arc" if name == "dac1" else "arc", seed, shape)


@pytest.mark.parametrize("beside", ["", ", pc2", ", dpc1", ", pc5"])
def test_all_search_the_same_tree(beside):
    for problem in (queens(6), *(model_b(9, 5, 0.45, 0.36, seed) for seed in range(2))):
        count, _ = search(problem, "bt")
        trees = {search(problem, maintaining(name + beside)) for name in [*ARC, "ac3bit"]}
        assert len(trees) == 1
        assert trees.pop()[0] == count


@pytest.mark.parametrize(("name", "power"), [("ac3", 3), ("ac4", 2), ("ac6", 2), ("ac2001", 2)])
def test_checks_on_the_domino_problem_grow_as_stated(name, power):
    small, large = (propagate(domino(6, d), name) for d in (100, 200))
    assert large.domains["x[0]"] == [199]
    assert log2(large.stats["checks"] / small.stats["checks"]) == pytest.approx(power, abs=0.1)


def test_counters_tell_the_algorithms_apart():
    stats = {name: propagate(domino(6, 30), name).stats for name in ARC}
    assert len({(one["checks"], one["revisions"]) for one in stats.values()}) == len(ARC)
    assert stats["ac1"]["revisions"] > stats["ac3"]["revisions"] == stats["ac2001"]["revisions"]
    assert stats["ac4"]["checks"] > stats["ac6"]["checks"]


def test_ac4_tests_no_pair_once_it_has_counted():
    checks = propagate(queens(6), "ac4").stats["checks"]
    assert checks == 30 * 6 * 6
    assert (
        propagate(queens(6), "ac3rm").stats["checks"] < propagate(queens(6), "ac3").stats["checks"]
    )


def test_ac4_refuses_lists_that_would_not_fit():
    with pytest.raises(TooLargeError, match=r"needs .* MiB.*try ac6"):
        propagate(domino(6, 500), "ac4", limits=Limits(memory=2**21))


def chain():
    problem = Problem()
    x, y, z = (problem.variable(name, range(4)) for name in "xyz")
    problem.add(x < y)
    problem.add(y < z)
    return problem


@pytest.mark.parametrize(
    ("order", "domains"),
    [
        ("input", [[0, 1], [0, 1, 2], [0, 1, 2, 3]]),
        ("[z, y, x]", [[0, 1, 2, 3], [1, 2, 3], [2, 3]]),
        ("[y]", [[0, 1, 2, 3], [1, 2], [0, 1, 2, 3]]),
    ],
)
def test_dac1_revises_each_edge_once_along_its_order(order, domains):
    result = propagate(chain(), f"dac1(order={order})")
    assert list(result.domains.values()) == domains
    assert result.stats["revisions"] == 2


@pytest.mark.parametrize(
    ("order", "message"), [("[x, yy]", "did you mean 'y'"), ("[x, x]", "twice"), ("inptu", "input")]
)
def test_a_wrong_order_is_named(order, message):
    with pytest.raises(InputError, match=message):
        propagate(chain(), f"dac1(order={order})")


def test_nc_applies_unary_constraints_and_no_relation():
    problem = chain()
    problem.add(problem["y"] != 1)
    problem.add(Within(problem.variable("wide", range(10**9)), range(10**9 - 2, 10**10)))
    assert propagate(problem, "nc").domains == {
        "x": [0, 1, 2, 3],
        "y": [0, 2, 3],
        "z": [0, 1, 2, 3],
        "wide": [10**9 - 2, 10**9 - 1],
    }
