from itertools import permutations
from math import prod

import pytest

from arcwise import AllDifferent, Problem, count, solve
from arcwise.plugin import Context, SparseSet
from problems import model_b, queens


def made(kind, name, problem, seed=0):
    context = Context(seed=seed)
    network, order = context.network(problem), context.create(kind, name)
    order.setup(network)
    return order, network


def uneven(seed):
    problem = model_b(6, 4, 0.5, 0.3, seed)
    network = Context(seed=seed).network(problem)
    for _ in range(5):
        x = network.stats.draw(6)
        if network.size(x) > 1:
            network.remove(x, network.stats.draw(4))
    return network


def left(network, x, v):
    """How many values of each other variable go with x = v."""
    others = [y for y in range(network.variable_count) if y != x]
    return [sum(network.compatible(x, v, y, w) for w in network.values(y)) for y in others]


def degree(network, x, among):
    return len(set(network.neighbours(x)) & set(among))


SCORES = {
    "dom": lambda n, x, future: n.size(x),
    "deg": lambda n, x, future: -degree(n, x, future),
    "dom-deg": lambda n, x, future: n.size(x) / (degree(n, x, future) + 1e-9),
    "brelaz": lambda n, x, future: (n.size(x), -degree(n, x, future)),
    "promise": lambda n, x, future: sum(prod(left(n, x, v)) for v in n.values(x)),
    "max-cardinality": lambda n, x, future: degree(n, x, future) - len(n.neighbours(x)),
}


@pytest.mark.parametrize("name", SCORES)
def test_variable_orders_follow_their_definitions(name):
    for seed in range(40):
        network = uneven(seed)
        order = network.context.create("variable-order", f"{name}(static=false)")
        order.setup(network)
        future = SparseSet(network, 6)
        future.discard(seed % 6)
        expected = min(future, key=lambda x: SCORES[name](network, x, future))
        assert order.select(network, future) == expected


@pytest.mark.parametrize(("name", "merit"), [("min-conflicts", sum), ("promise", prod)])
@pytest.mark.parametrize("static", ["true", "false"])
def test_value_orders_follow_their_definitions(name, merit, static):
    for seed in range(30):
        network = uneven(seed)
        order = network.context.create("value-order", f"{name}(static={static})")
        order.setup(network)
        for x in range(6):
            expected = max(network.values(x), key=lambda v: merit(left(network, x, v)))
            assert order.select(network, x) == expected


@pytest.mark.parametrize("name", ["min-conflicts", "promise"])
def test_a_wider_constraint_counts_once_one_other_variable_is_open(name):
    problem = Problem()
    x, y, z = problem.array("x", 3, range(4))
    problem.add(y + z <= x)
    dynamic, network = made("value-order", name, problem)
    static = network.context.create("value-order", f"{name}(static=true)")
    static.setup(network)
    assert dynamic.select(network, 0) == 0
    network.fix(2, 1)
    assert (dynamic.select(network, 0), static.select(network, 0)) == (3, 0)


def width(network, ranking):
    return max(degree(network, x, ranking[:i]) for i, x in enumerate(ranking))


def test_min_width_has_the_least_width():
    for seed in range(10):
        order, network = made("variable-order", "min-width", model_b(6, 2, 0.55, 0.3, seed))
        least = min(width(network, ranking) for ranking in permutations(range(6)))
        assert width(network, order.ranking(network)) == least


def test_max_cardinality_places_the_best_connected_next():
    for seed in range(10):
        order, network = made("variable-order", "max-cardinality", model_b(9, 2, 0.4, 0.3, seed))
        ranking = order.ranking(network)
        for i, x in enumerate(ranking):
            placed = ranking[:i]
            assert degree(network, x, placed) == max(
                degree(network, y, placed) for y in ranking[i:]
            )


def test_graph_orders_see_wider_constraints():
    problem = Problem()
    x = problem.array("x", 5, range(3))
    problem.add(AllDifferent([x[0], x[3], x[4]]))
    order, network = made("variable-order", "max-cardinality", problem)
    assert order.ranking(network) == [0, 3, 4, 1, 2]


@pytest.mark.parametrize("orders", ["variable=random", "value=random", "value=random(static=true)"])
def test_random_orders_depend_on_the_seed(orders):
    def first(seed):
        return tuple(solve(queens(7), f"fc({orders})", seed=seed).solution.values())

    assert first(1) == first(1)
    assert len(set(map(first, range(8)))) > 2


def test_a_random_value_of_a_wide_domain_avoids_its_holes():
    problem = Problem()
    problem.variable("x", range(10**9))
    order, network = made("value-order", "random", problem)
    network.remove_range(0, 10, 5 * 10**8)
    drawn = {order.select(network, 0) for _ in range(50)}
    assert len(drawn) > 10
    assert all(network.contains(0, value) for value in drawn)


@pytest.mark.parametrize(
    "variable", ["random", "deg", "brelaz", "promise", "min-width(static=false)", "max-cardinality"]
)
@pytest.mark.parametrize("value", ["random(static=true)", "min-conflicts", "promise"])
def test_orders_under_mac_with_auxiliaries(variable, value):
    problem = Problem()
    q = problem.array("q", 6, range(6))
    for slope in (0, 1, -1):
        problem.add(AllDifferent([x + slope * i for i, x in enumerate(q)]))
    assert count(problem, f"mac(variable={variable}, value={value})") == 4


def test_promise_solves_queens_almost_without_failing():
    assert solve(queens(30), "fc(variable=promise, value=promise)").stats["nodes"] < 60


def test_a_variable_that_fails_at_once_is_rated_above_one_that_does_not():
    problem = Problem()
    a, b = problem.array("x", 2, range(3))
    problem.add(a != b)
    network = Context().network(problem)
    picks = {}
    for name, fails in ("dom-cacd", False), ("dom-cacd-rate", False), ("dom-cacd-rate", True):
        order = network.context.create("variable-order", name)
        order.setup(network)
        candidates = SparseSet(network, 2)
        assert order.select(network, candidates) == 0
        if fails:
            order.conflict(network)
        picks[name, fails] = order.select(network, candidates)
    assert list(picks.values()) == [0, 1, 0]
