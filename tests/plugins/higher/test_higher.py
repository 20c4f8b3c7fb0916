from itertools import combinations, product

import pytest

from arcwise import InputError, Problem, Table, TooLargeError, propagate
from arcwise.plugin import Context
from arcwise_plugins.consistency import check
from networks import follow_definition, maintaining, search, tight
from problems import brute_force, model_b, pigeons, queens, random_problem

LEVELS = {
    "rpc": "rpc",
    "maxrpc": "maxrpc",
    "sac": "sac",
    "sac(inner=ac4)": "sac",
    "i-consistency(i=2)": "arc",
    "i-consistency(i=3)": "path",
}


@pytest.mark.parametrize("shape", ["tight", "spread", "wide"])
@pytest.mark.parametrize("name", LEVELS)
def test_every_fixpoint_is_the_definition(name, shape):
    for seed in range(4 if "sac" in name else 12):
        follow_definition(name, LEVELS[name], seed, shape)


@pytest.mark.parametrize("beside", ["", ", pc2", ", dpc1"])
@pytest.mark.parametrize(
    "name",
    [
        *("rpc", "maxrpc", "sac", "sac(inner=pc4)", "sac(inner=adaptive)", "adaptive"),
        *("i-consistency(i=4)", "i-consistency(i=4, strong=false)", "i-consistency(i=1)"),
    ],
)
def test_search_finds_every_solution(name, beside):
    for problem in (queens(5), *map(tight, range(4)), *map(random_problem, range(12))):
        assert search(problem, maintaining(name + beside))[0] == len(brute_force(problem))


def test_each_level_removes_at_least_what_the_one_below_does():
    names, differ = ["ac3", "rpc", "maxrpc", "sac", "pc2"], set()
    for seed in range(150):
        results = [propagate(model_b(8, 4, 0.6, 0.3, seed), name) for name in names]
        left = [
            {(x, a) for x, values in r.domains.items() for a in values if r.consistent}
            for r in results
        ]
        for name, weaker, stronger in zip(names[1:], left, left[1:], strict=False):
            assert stronger <= weaker
            differ |= {name} if stronger < weaker else set()
    assert differ == set(names[1:])


@pytest.mark.parametrize("name", ["rpc", "maxrpc", "sac"])
def test_every_relation_is_left_as_it_was(name):
    removed = 0
    for problem in map(tight, range(30)):
        before, after = propagate(problem, "nc"), propagate(problem, name)
        assert after.stats["pairs_removed"] == after.stats["edges_added"] == 0
        for (x, y), pairs in before.relations.items() if after.consistent else ():
            inside = [(a, b) for a, b in pairs if a in after.domains[x] and b in after.domains[y]]
            assert after.relations[x, y] == inside
        removed += after.stats["values_removed"] - propagate(problem, "ac3").stats["values_removed"]
    assert removed > 0


@pytest.mark.parametrize(
    ("inner", "message"),
    [("sac", "cannot probe"), ("nc", "binary relations"), ("alldiff-value", "beside sac")],
)
def test_sac_refuses_what_it_cannot_probe_with(inner, message):
    with pytest.raises(InputError, match=message):
        propagate(queens(4), f"sac(inner={inner})")


@pytest.mark.parametrize("strong", ["true", "false"])
@pytest.mark.parametrize("i", [2, 3, 4, 5])
def test_recorded_nogoods_give_the_level_and_keep_the_solutions(i, strong):
    for problem in (queens(5), *map(random_problem, range(20))):
        result = propagate(problem, f"i-consistency(i={i}, strong={strong})")
        assert brute_force(result.problem) == brute_force(problem)
        if result.consistent:
            assert check(result.problem, "strong-" * (strong == "true") + f"{i}-consistency")


def test_strong_n_consistency_leaves_the_values_of_solutions():
    result = propagate(queens(6), "i-consistency(i=1000000)")
    assert list(result.domains.values()) == [
        sorted(set(column)) for column in zip(*brute_force(queens(6)), strict=True)
    ]


def test_only_4_consistency_refutes_k4():
    assert propagate(pigeons(4), "i-consistency(i=3)").consistent
    assert propagate(pigeons(4), "i-consistency(i=4)").consistent is False


def test_a_ternary_constraint_prunes_pairs_that_pc_does_not_see():
    problem = Problem()
    x = problem.array("x", 3, range(2))
    problem.add(Table(x, [(0, 0, 0), (0, 1, 1), (1, 0, 1)]))
    assert (1, 1) in propagate(problem, "pc2").relation(x[0], x[1])
    assert (1, 1) not in propagate(problem, "i-consistency").relation(x[0], x[1])


def test_adaptive_makes_search_backtrack_free():
    nogoods = 0
    for problem in (queens(5), *map(tight, range(8)), *map(random_problem, range(30))):
        solutions = brute_force(problem)
        assert search(problem, "adaptive, bt")[0] == len(solutions)
        filtering = propagate(problem, "adaptive")
        assert filtering.consistent == bool(solutions)
        prefixes, variables = [()], problem.variables
        for size, variable in enumerate(variables if solutions else (), 1):
            due = [c for c in filtering.problem.constraints if {*c.scope} <= {*variables[:size]}]
            longer = [(*prefix, value) for prefix in prefixes for value in variable.domain]
            prefixes = [
                row
                for row in longer
                if all(c.satisfied_by(dict(zip(variables, row, strict=False))) for c in due)
            ]
            assert set(prefixes) == {solution[:size] for solution in solutions}
        nogoods += filtering.stats["nogoods"]
    assert nogoods > 0


def test_adaptive_inside_search_fails_exactly_when_no_solution_is_left():
    for problem in (queens(5), *map(tight, range(8))):
        solutions, network = brute_force(problem), Context().network(problem)
        last = network.variable_count - 1
        with network.scope():
            network.maintain(["adaptive"])
            assert network.propagate() == bool(solutions)
            for a, b in product(network.values(1), network.values(last)) if solutions else ():
                network.push()
                consistent = network.fix(1, a) and network.fix(last, b) and network.propagate()
                assert consistent == any((s[1], s[last]) == (a, b) for s in solutions)
                network.pop()


def test_nogoods_on_labels_bind_the_later_stages():
    problem = Problem()
    *corners, centre = problem.array("x", 4, ["red", 7, ("blue", 1)])
    for corner in corners:
        problem.add(corner != centre)
    result = propagate(problem, "adaptive")
    assert result.stats["nogoods"] == 6
    assert result.stages[0].details["induced_width"] == 3
    (nogoods,) = result.problem.constraints[3:]
    assert {frozenset(row) for row in nogoods.rows} == {frozenset(centre.domain)}
    assert search(problem, "adaptive, bt")[0] == 3 * 2**3


@pytest.mark.parametrize("name", ["adaptive", "i-consistency(i=4)"])
def test_nogoods_inside_search_are_taken_back(name):
    problem = Problem()
    *corners, centre = problem.array("x", 4, range(4))
    for corner in corners:
        problem.add(corner != centre)
    network = Context().network(problem)
    with network.scope():
        network.maintain([name])
        assert network.propagate()
        for _ in range(2):
            before = network.stats.nogoods
            network.push()
            assert network.remove(3, 0)
            assert network.propagate()
            assert network.stats.nogoods == before + 6
            network.pop()
        assert network.constraints == []


@pytest.mark.parametrize(
    ("name", "advice"), [("adaptive", "width 19.*dpc1"), ("i-consistency(i=8)", "smaller i")]
)
def test_a_large_network_is_refused_with_an_estimate(name, advice):
    with pytest.raises(TooLargeError, match=advice) as refusal:
        propagate(queens(20), name)
    assert " needs " in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "n"), [("adaptive", 8), ("i-consistency(i=5)", 20), ("sac(inner=pc1)", 40)]
)
def test_a_time_limit_leaves_the_answer_unknown(name, n):
    problem = Problem()
    for x, y in combinations(problem.array("x", n, range(12)), 2):
        problem.add(x + y != 11)
    result = propagate(problem, name, time_limit=0.05)
    assert (result.consistent, result.stopped) == (None, "time limit")


@pytest.mark.parametrize(("removed", "rechecked"), [(0, 2), (3, 0)])
def test_rpc_checks_again_only_the_pairs_that_lose_their_witness(removed, rechecked):
    problem = Problem()
    x, y, z = (problem.variable(name, range(6)) for name in "xyz")
    problem.add(x == y)
    problem.add((x == 0) | (z > 0))  # z = 0 is the witness of (0, 0) alone, z = 1 of the rest
    problem.add(y + z < 10)
    revisions = {}
    for name in ("ac4", "rpc"):
        network = Context().network(problem)
        with network.scope():
            network.maintain([name])
            assert network.propagate()
            before = network.stats.revisions
            assert network.remove(2, removed)
            assert network.propagate()
            revisions[name] = network.stats.revisions - before
    assert revisions["rpc"] - revisions["ac4"] == rechecked
