import random
from itertools import pairwise, permutations

import pytest

from arcwise import (
    Cumulative,
    Linear,
    NoOverlap,
    NoOverlapBoxes,
    Ordered,
    Problem,
    count,
    propagate,
    solve,
)
from dives import check, muddle, variables


def sizes(problem, rng, n, values):
    return [
        variables(problem, rng, 1, values, 2)[0] if rng.random() < 0.3 else rng.choice(values)
        for _ in range(n)
    ]


@pytest.mark.parametrize("lengths", [[1, 2, 3], [0, 1, 2, 3], [-2, 0, 1, 3]])
@pytest.mark.parametrize("name", ["no-overlap", "no-overlap(max-orders=0, edge-finding=false)"])
def test_no_overlap(name, lengths):
    def build(problem, rng):
        n = rng.randint(1, 4)
        starts = muddle(rng, variables(problem, rng, n, range(-2, 5)), [0])
        return NoOverlap(starts, sizes(problem, rng, n, lengths), rng.random() < 0.5)

    check(build, name, "check", seeds=80)


@pytest.mark.parametrize("lengths", [[1, 2], [0, 1, 2], [-1, 0, 2]])
def test_boxes(lengths):
    def build(problem, rng):
        n, d = rng.choice([(2, 3), (3, 2), (3, 2), (3, 1), (1, 2), (2, 0)])
        origins = [variables(problem, rng, d, range(3), 2) for _ in range(n)]
        return NoOverlapBoxes(
            origins, [sizes(problem, rng, d, lengths) for _ in range(n)], rng.random() < 0.5
        )

    check(build, "no-overlap-boxes", "check", seeds=80)


@pytest.mark.parametrize("values", [[1, 2, 3], [0, 1, 2, 3], [-2, -1, 0, 2, 3]])
def test_cumulative(values):
    def build(problem, rng):
        n = rng.randint(0, 4)
        starts = variables(problem, rng, n, range(-1, 5), 3)
        lengths, heights = sizes(problem, rng, n, values), sizes(problem, rng, n, values)
        return Cumulative(starts, lengths, heights, *sizes(problem, rng, 1, [-1, 0, 2, 3, 3, 4]))

    check(build, "cumulative", "check", seeds=150)


def windows(tasks):
    problem = Problem()
    starts = [problem.variable(i, range(a, b - p + 1)) for i, (a, b, p) in enumerate(tasks)]
    return problem, starts, [task[2] for task in tasks]


@pytest.mark.parametrize("seed", range(40))
def test_edge_finding_keeps_every_sequence(seed):
    rng = random.Random(seed)
    tasks = [(rng.randint(0, 12), rng.randint(18, 32), rng.randint(1, 6)) for _ in range(6)]
    problem, starts, lengths = windows(tasks)
    problem.add(NoOverlap(starts, lengths))
    earliest = {}
    for sequence in permutations(range(6)):
        time, schedule = 0, {}
        for i in sequence:
            schedule[i] = max(time, tasks[i][0])
            time = schedule[i] + lengths[i]
        if all(schedule[i] + lengths[i] <= tasks[i][1] for i in sequence):
            earliest = {i: min(t, earliest.get(i, t)) for i, t in schedule.items()}
    filtered = propagate(problem, "no-overlap")
    assert all(filtered.consistent and t in filtered.domains[i] for i, t in earliest.items())
    assert (solve(problem).status == "satisfiable") == bool(earliest)


@pytest.mark.parametrize(
    ("tasks", "earliest"),
    [
        ([(4, 30, 4), (13, 18, 5), (5, 13, 3), (5, 13, 3)], 18),  # edge finding
        ([(14, 35, 5), (0, 25, 11), (1, 27, 10)], 21),  # detectable precedences
    ],
)
def test_sets_of_tasks_push_further_than_pairs(tasks, earliest):
    problem, starts, lengths = windows(tasks)
    problem.add(NoOverlap(starts, lengths))
    assert propagate(problem, "no-overlap").domains[0][0] == earliest
    assert propagate(problem, "no-overlap(edge-finding=false)").domains[0][0] < earliest


def test_time_tabling_bounds_starts_lengths_heights_and_capacity():
    problem, unit = Problem(), 10**8
    start = problem.variable("start", range(10 * unit))
    length, height = (
        problem.variable("length", range(9 * unit)),
        problem.variable("height", range(9)),
    )
    capacity = problem.variable("capacity", range(5))
    problem.add(
        Cumulative(
            [unit, start, 0, 2 * unit], [2 * unit, 2 * unit, length, 1], [3, 2, 2, height], capacity
        )
    )
    network = propagate(problem, "cumulative").network
    assert [network.min(0), network.max(1), network.max(2), network.min(3)] == [
        3 * unit,
        unit,
        1,
        3,
    ]


@pytest.mark.parametrize("unit", [1, 10**7])
def test_overloads_need_no_search(unit):
    for constraint in (
        lambda x: NoOverlap(x, [unit] * 13),
        lambda x: Cumulative(x, [4 * unit] * 13, [1] * 13, 3),
        lambda x: NoOverlapBoxes(list(zip(x, x[::-1], strict=True)), [(5 * unit, 5 * unit)] * 13),
    ):
        problem = Problem()
        problem.add(constraint(problem.array("x", 13, range(11 * unit + 1))))
        assert solve(problem, node_limit=1).status == "unsatisfiable"


def test_lengths_whose_sum_leaves_64_bits():
    problem, big = Problem(), 2**61 - 2**40
    x = problem.array("x", 5, [-2 * big, -big, 0, big, 2 * big])
    problem.add(NoOverlap(x, [big] * 5))
    problem.add(Cumulative(x, [big] * 5, [big] * 5, big))
    problem.add(Cumulative(x, [big] * 5, [1] * 5, 1))
    assert count(problem) == 120


@pytest.mark.parametrize(
    "precede",
    [
        lambda a, b: a + 2 <= b,
        lambda a, b: b - a > 1,
        lambda a, b: Linear([a, b], [1, -1], "<=", -2),
        lambda a, b: Ordered([a, b], "<=", [2]),
    ],
)
def test_cycles_of_orders_do_not_creep_across_the_horizon(precede):
    problem = Problem()
    x = problem.array("x", (4, 3), range(10**9))
    for job in x:
        for a, b in pairwise(job):
            problem.add(precede(a, b))
    for machine in range(3):
        problem.add(NoOverlap([job[(machine + i) % 3] for i, job in enumerate(x)], [2] * 4))
    for seed in range(5):
        result = solve(problem, "mac(value=random)", seed=seed, time_limit=20)
        assert result.status == "satisfiable"
        assert result.stats["propagations"] < 200_000
