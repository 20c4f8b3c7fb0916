"""What each method promises beyond the right answer."""

from itertools import combinations, islice, pairwise

import pytest

from arcwise import (
    AllDifferent,
    InputError,
    Limits,
    Problem,
    Run,
    Spec,
    Table,
    TooLargeError,
    count,
    solutions,
    solve,
)
from arcwise.plugin import Context
from arcwise_plugins.auto.decomposing import counting_pipeline
from problems import pigeons, queens


def path(n, colours=3):
    problem = Problem()
    for x, y in pairwise(problem.array("x", n, range(colours))):
        problem.add(x != y)
    return problem


def ring(n):
    problem = path(n)
    problem.add(problem.variables[0] != problem.variables[-1])
    return problem


def cliques(copies, size):
    problem = Problem()
    for row in problem.array("x", (copies, size), range(size)):
        problem.add(AllDifferent(row))
    return problem


def details(problem, pipeline):
    return Run(problem, pipeline).count().stages[0].details


@pytest.mark.parametrize("pipeline", ["tree-clustering", "cycle-cutset"])
def test_the_colourings_of_a_ring_are_counted(pipeline):
    assert count(ring(500), pipeline, node_limit=100) == 2**500 + 2


def test_the_shape_is_reported():
    assert details(ring(50), "cycle-cutset")["cutset"] == 1
    assert details(ring(50), "tree-clustering").items() >= {"width": 2, "clusters": 48}.items()
    assert details(cliques(5, 3), "components, mac") == {"components": 5, "distinct": 1}


@pytest.mark.parametrize("pipeline", ["tree", "cycle-cutset", "tree-clustering"])
def test_a_deep_tree_needs_no_recursion_and_solutions_come_lazily(pipeline):
    problem = path(2000)
    assert count(problem, pipeline) == 3 * 2**1999
    assert len({tuple(each.values()) for each in islice(solutions(problem, pipeline), 5)}) == 5


def test_tree_meets_no_dead_end():
    problem = Problem()
    for x, y in pairwise(problem.array("x", 60, range(60))):
        problem.add(x > y)
    stats = solve(problem, "tree").stats
    assert (stats["nodes"], stats["failures"], stats["revisions"]) == (60, 0, 59)


def test_tree_names_a_cycle():
    problem = path(7)
    problem.add(problem["x[2]"] != problem["x[5]"])
    with pytest.raises(InputError, match=r"cycle x\[2\] - x\[3\] - x\[4\] - x\[5\] - x\[2\];"):
        solve(problem, "tree")
    with pytest.raises(InputError, match=r"\(481 more\)"):
        solve(ring(500), "tree")


@pytest.mark.parametrize("pipeline", ["tree", "cycle-cutset", "tree-clustering"])
def test_a_sum_is_optimised_without_search(pipeline):
    problem = path(201)
    xs = problem.variables
    problem.maximize(sum(abs(x - y) for x, y in pairwise(xs)) - sum(xs))
    result = solve(problem, pipeline, node_limit=100)
    assert (result.status, result.objective) == ("optimal", 200)


def test_tree_clustering_refuses_with_the_width():
    with pytest.raises(TooLargeError, match=r"at width 29 needs .* memory limit"):
        count(pigeons(30, 40), "tree-clustering", node_limit=0)
    with pytest.raises(TooLargeError, match="at width 6"):
        count(pigeons(7, 7), "tree-clustering", limits=Limits(memory=600_000))


def test_a_wide_cluster_with_few_solutions_is_not_refused():
    assert count(queens(9), "tree-clustering") == 352


def test_tree_clustering_refuses_an_incomplete_inner_search():
    class Guess:
        complete = False

    with pytest.raises(InputError, match="complete inner search"):
        solve(ring(4), {"use": "tree-clustering", "inner": Guess})


def test_equal_parts_are_solved_once():
    assert count(cliques(300, 3), "components, mac", node_limit=20) == 6**300
    assert len(list(islice(solutions(cliques(300, 3), "components, mac", node_limit=50), 99))) == 99


def test_components_optimises_each_part():
    problem = cliques(100, 3)
    problem.minimize(sum((i % 7) * x for i, x in enumerate(problem.variables)))
    rows = [sorted((3 * row + i) % 7 for i in range(3)) for row in range(100)]
    result = solve(problem, "components, mac", node_limit=500)
    assert (result.status, result.objective) == ("optimal", sum(2 * a + b for a, b, _ in rows))


def test_a_part_cut_short_proves_nothing():
    problem = pigeons(9)
    problem.add(problem.variable("y", range(3)) > 0)
    assert solve(problem, "components, mac(node-limit=5)").status == "unknown"
    assert Run(problem, "components, mac(node-limit=5)").count().status == "unknown"


def test_interchangeable_values_are_searched_once():
    problem = Problem()
    for x, y in combinations(problem.array("x", 3, range(300)), 2):
        problem.add(x // 100 != y // 100)
    assert count(problem, "interchangeability, mac", node_limit=20) == 6 * 100**3
    assert details(problem, "interchangeability, mac")["merged"] == 3 * 297


def test_values_are_merged_through_a_large_table():
    problem = Problem()
    rows = [(0, 1, 2), (1, 1, 2), (2, 1, 3), (2, 1, 2)]
    problem.add(Table(problem.array("x", 3, range(30)), rows))
    assert count(problem, "interchangeability, mac") == 4
    assert details(problem, "interchangeability, mac")["merged"] == 27 + 28 + 27


def test_auto_counts_through_the_structure_that_pays():
    def pick(problem):
        return ", ".join(map(str, counting_pipeline(problem, Context(), [Spec("mac")])))

    assert pick(ring(500)) == "tree-clustering"
    assert pick(queens(12)) == "mac"
    assert pick(cliques(3, 12)) == "components, auto"
    assert pick(cliques(100, 12)) == "components, mac"
    hidden = ring(20)
    hidden.auxiliary(range(2))
    assert pick(hidden) == "mac"


def test_an_estimate_gives_up_past_its_bound():
    context = Context()
    plugin = context.create("strategy", "tree-clustering")
    assert plugin.estimate(ring(10), context, 2) == (2, 8, 8 * 27)
    assert plugin.estimate(ring(10), context, 1) is None
