from math import comb

import pytest

from arcwise import Limits, Problem, TooLargeError, propagate
from networks import domino, follow_definition, maintaining, search
from problems import model_b, queens

PATH = ["pc1", "pc2", "pc4", "pc5"]


@pytest.mark.parametrize("shape", ["tight", "spread", "wide"])
@pytest.mark.parametrize("name", [*PATH, "dpc1"])
def test_every_fixpoint_is_the_definition(name, shape):
    for seed in range(10):
        follow_definition(name, "directional-path" if name == "dpc1" else "path", seed, shape)


@pytest.mark.parametrize("beside", ["", ", ac4", ", dpc1", ", pc4"])
def test_all_search_the_same_tree(beside):
    for problem in (queens(7), *(model_b(11, 7, 0.8, 0.29, seed) for seed in range(3))):
        trees = {search(problem, maintaining(name + beside)) for name in PATH}
        assert len(trees) == 1
        assert trees.pop()[0] == search(problem, "fc")[0]


def test_all_agree_on_full_domains_above_64_values():
    results = [propagate(model_b(4, 70, 0.9, 0.93, seed=1), name) for name in PATH]
    assert results[0].consistent
    assert results[0].stats["pairs_removed"] > 0
    for result in results[1:]:
        assert result.domains == results[0].domains
        for x, y in results[0].relations:
            assert result.relation(x, y) == results[0].relation(x, y)


def test_pc2_revises_fewer_paths_than_pc1_where_pruning_cascades():
    problem = model_b(20, 8, 0.5, 0.33, seed=2)
    sweeping, queueing = propagate(problem, "pc1"), propagate(problem, "pc2")
    assert queueing.consistent
    assert queueing.stats["pairs_removed"] > 100
    assert queueing.stats["revisions"] < sweeping.stats["revisions"]


def test_dpc1_makes_one_pass():
    result = propagate(queens(5), "dpc1")
    assert result.stats["pairs_removed"] > 0
    assert result.stats["revisions"] == comb(5, 2) + comb(5, 3)


def test_dpc1_keeps_to_the_induced_graph():
    assert propagate(domino(8, 4), "dpc1").stats["edges_added"] == 8 - 3
    star = Problem()
    centre, *leaves = star.array("x", 5, range(3))
    for leaf in leaves:
        star.add(centre != leaf)
    assert propagate(star, "dpc1").stats["edges_added"] == 0
    centre_last = "dpc1(order=[" + ", ".join(f'"{leaf}"' for leaf in leaves) + "])"
    assert propagate(star, centre_last).stats["edges_added"] == comb(4, 2)


@pytest.mark.parametrize("name", ["pc4", "pc5"])
def test_a_large_network_is_refused_with_an_estimate(name):
    with pytest.raises(TooLargeError, match=rf"{name} needs [\d.,]+ GiB.*try pc2"):
        propagate(domino(400, 50), name)
    with pytest.raises(TooLargeError, match="at most 65,535 values"):
        propagate(domino(700, 100), name, limits=Limits(memory=2**60))


@pytest.mark.parametrize("name", PATH)
def test_a_time_limit_leaves_the_answer_unknown(name):
    result = propagate(domino(120, 12), f"{name}(time-limit=0.01)")
    assert (result.consistent, result.stopped) == (None, "time limit")
