import random
from itertools import combinations, permutations

import pytest

from arcwise import Cumulative, NoOverlap, NoOverlapBoxes, Problem, count, solutions, solve
from arcwise.plugin import ABOVE, AT_MOST, Context
from arcwise_plugins.learning import reasons_so_far
from problems import as_tuples, brute_force

FORGETFUL = "lcg(cutoff=1, max-clauses=2)"


def sizes(problem, rng, n, values):
    """Mostly constants; some are new variables, and a few are variables already in use."""

    def size():
        if rng.random() < 0.04:
            return rng.choice(problem.variables)
        if rng.random() < 0.2 and len(problem.variables) < 7:
            return problem.variable(f"v{len(problem.variables)}", rng.sample(values, 2))
        return rng.choice(values)

    return [size() for _ in range(n)]


def machine(problem, rng):
    starts = [problem.variable(f"s{i}", rng.sample(range(-1, 11), 4)) for i in range(5)]
    return NoOverlap(starts, sizes(problem, rng, 5, [0, 1, 2, 2, 3, 3]), rng.random() < 0.5)


def resource(problem, rng):
    starts = [problem.variable(f"s{i}", rng.sample(range(6), 4)) for i in range(5)]
    starts.append(rng.choice(starts))
    capacity = sizes(problem, rng, 1, [3, 4])
    lengths, heights = (sizes(problem, rng, 6, [0, 1, 2, 2, 2, 3]) for _ in range(2))
    return Cumulative(starts, lengths, heights, *capacity)


def large_boxes(problem, rng):
    places = range(0, 121, 20)
    origins = [[problem.variable(f"{c}{i}", rng.sample(places, 3)) for c in "xy"] for i in range(3)]
    return NoOverlapBoxes(origins, [sizes(problem, rng, 2, [40, 41, 60]) for _ in origins])


@pytest.mark.parametrize("build", [machine, resource, large_boxes])
def test_learning_finds_what_brute_force_does(build):
    for seed in range(25):
        rng, problem = random.Random(seed), Problem()
        problem.add(build(problem, rng))
        expected = sorted(brute_force(problem))
        assert as_tuples(solutions(problem, FORGETFUL)) == expected, seed
        weights = rng.choices(range(-3, 4), k=len(problem.variables))
        problem.minimize(sum(w * x for w, x in zip(weights, problem.variables, strict=True)))
        costs = [sum(w * v for w, v in zip(weights, row, strict=True)) for row in expected]
        assert solve(problem, FORGETFUL).objective == min(costs, default=None), seed


def tight_machine(problem, rng):
    lengths = [rng.randint(1, 4) for _ in range(5)]
    ends = [sum(lengths) + 2 - length for length in lengths]
    starts = [problem.variable(f"s{i}", range(end)) for i, end in enumerate(ends)]
    return NoOverlap(starts, lengths)


def tight_resource(problem, rng):
    starts = [problem.variable(f"s{i}", range(5)) for i in range(6)]
    lengths = [problem.variable("length", [1, 2]), 2, 2, 1, 1, 2]
    heights = [2, problem.variable("height", [1, 2]), *rng.choices([1, 2], k=4)]
    return Cumulative(starts, lengths, heights, problem.variable("capacity", [2, 3]))


def is_true(literal, values):
    value = values[literal.x]
    tests = value == literal.value, value != literal.value, value <= literal.value
    return (*tests, value > literal.value)[literal.op]


def reasons_of_a_dive(network, rng):
    """Halving windows, rather than fixing starts, leaves the work to the rules on sets."""
    depth = 0
    while not network.failed:
        unfixed = [x for x in range(network.variable_count) if network.size(x) > 1]
        if not unfixed:
            break
        x = rng.choice(unfixed)
        network.decide(x, rng.choice([AT_MOST, ABOVE]), (network.min(x) + network.max(x)) // 2)
        network.propagate()
        depth += 1
    found = reasons_so_far(network)
    for _ in range(depth):
        network.pop()
    return found


@pytest.mark.parametrize("build", [tight_machine, tight_resource])
def test_no_schedule_contradicts_a_reason(build):
    for seed in range(3):
        rng, problem = random.Random(seed), Problem()
        problem.add(build(problem, rng))
        schedules = [[found[x] for x in problem.variables] for found in solutions(problem, "mac")]
        network, checked = Context().network(problem), set()
        with network.scope():
            network.open_journal()
            network.maintain(["ac3bit", "no-overlap(max-orders=0)"])
            if not network.propagate():
                assert not schedules
                continue
            for _ in range(40):
                checked |= {(atom, tuple(why)) for atom, why in reasons_of_a_dive(network, rng)}
        for atom, premises in checked:
            left = schedules
            for premise in premises:
                left = [values for values in left if is_true(premise, values)]
            assert all(atom and is_true(atom, values) for values in left), (seed, atom, premises)


def job_shop(seed, jobs, machines):
    rng, problem = random.Random(seed), Problem()
    starts, end = (
        problem.array("s", (jobs, machines), range(999)),
        problem.variable("e", range(999)),
    )
    lengths = [rng.choices(range(1, 30), k=machines) for _ in range(jobs)]
    for job, times in zip(starts, lengths, strict=True):
        route = rng.sample(range(machines), machines)
        for k, following in zip(route, [*(job[k] for k in route[1:]), end], strict=True):
            problem.add(job[k] + times[k] <= following)
    for k in range(machines):
        problem.add(NoOverlap([job[k] for job in starts], [times[k] for times in lengths]))
    problem.minimize(end)
    return problem


def shared_resource(seed):
    rng, problem = random.Random(seed), Problem()
    starts, end = problem.array("s", 9, range(50)), problem.variable("end", range(50))
    lengths = rng.choices(range(1, 6), k=9)
    for start, length in zip(starts, lengths, strict=True):
        problem.add(start + length <= end)
    problem.add(Cumulative(starts, lengths, rng.choices([1, 2], k=9), 4))
    problem.minimize(end)
    return problem


@pytest.mark.parametrize(
    ("make", "without"),
    [
        (lambda seed: job_shop(seed, 8, 4), "no-overlap(edge-finding=false)"),
        (shared_resource, "cumulative(energy=false)"),
    ],
)
def test_the_rules_on_sets_give_reasons_that_save_conflicts(make, without):
    saved = 0
    for seed in range(6):
        problem = make(seed)
        plain = solve(problem, f"lcg(propagator=[ac3bit, {without}])")
        for spec in (FORGETFUL, "lcg"):
            result = solve(problem, spec)
            assert (result.status, result.objective) == ("optimal", plain.objective), seed
            assert result.stats["reasons_by_scope"] == result.stats["reasons_by_decisions"] == 0
        saved += plain.stats["conflicts"] - result.stats["conflicts"]
    assert saved > 100


@pytest.mark.parametrize("tasks", [13, 100])
def test_a_learner_needs_no_search_for_an_overload(tasks):
    problem = Problem()
    problem.add(
        Cumulative(problem.array("x", tasks, range(tasks - 3)), [3] * tasks, [1] * tasks, 3)
    )
    assert solve(problem, "lcg", node_limit=1).status == "unsatisfiable"


@pytest.mark.parametrize("unit", [2**56, 2**59])
def test_huge_times(unit):
    problem = Problem()
    x = problem.array("x", 4, [k * unit for k in range(-2, 3)])
    problem.add(NoOverlap(x, [unit] * 4))
    problem.add(Cumulative(x, [unit] * 4, [1] * 4, 1))
    problem.add(NoOverlapBoxes([(start, 0) for start in x], [(unit, unit)] * 4))
    assert count(problem, FORGETFUL) == len(list(permutations(range(5), 4)))


@pytest.mark.parametrize(("size", "learns", "sides"), [(50, True, 4), (5, True, 0), (50, False, 0)])
def test_large_boxes_get_order_literals_under_a_learner(size, learns, sides):
    problem = Problem()
    problem.add(NoOverlapBoxes(problem.array("x", (4, 2), range(4 * size)), [(size, size)] * 4))
    network = Context().network(problem)
    with network.scope():
        if learns:
            network.open_journal()
        network.maintain(["ac3bit"])
        assert network.propagate()
        booleans = sum(network.size(x) == 2 for x in range(network.total_count))
    assert booleans == sides * len(list(combinations(range(4), 2)))
