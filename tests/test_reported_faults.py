"""The kinds of fault that users of other solvers have reported, from the model to the result."""

import pickle
from itertools import islice, pairwise, product

import pytest

from arcwise import (
    AllDifferent,
    Cumulative,
    InputError,
    Limits,
    Linear,
    Maximum,
    NoOverlap,
    Problem,
    Run,
    Table,
    TooLargeError,
    count,
    load,
    solutions,
    solve,
)
from arcwise.plugin import Context
from problems import as_tuples, queens

PROPAGATING = ["auto", "mac(propagator=ac3, branching=split)", "mac(restarts=luby, cutoff=1)"]
everywhere = pytest.mark.parametrize("pipeline", [*PROPAGATING, "bt", "ac3, fc(variable=dom)"])
propagating = pytest.mark.parametrize("pipeline", PROPAGATING)


def agrees(pipeline, domains, model, meaning):
    """The constraint that `model` builds has the solutions that plain Python finds."""
    problem = Problem()
    problem.add(model(*(problem.variable(f"x{i}", domain) for i, domain in enumerate(domains))))
    expected = sorted(values for values in product(*domains) if meaning(*values))
    assert as_tuples(solutions(problem, pipeline)) == expected
    assert count(problem, pipeline) == len(expected)
    assert solve(problem, pipeline).status == ("satisfiable" if expected else "unsatisfiable")


@everywhere
def test_a_repeated_variable(pipeline):
    three, rows = [range(3)] * 3, [(0, 1, 0, 2), (0, 1, 1, 2), (2, 2, 2, 2), (1, 0, 2, 0)]
    for model, meaning in (
        (lambda x, y, z: Table([x, y, x, z], rows), lambda x, y, z: (x, y, x, z) in rows),
        (
            lambda x, y, z: Table([x, y, x, z], rows, False),
            lambda x, y, z: (x, y, x, z) not in rows,
        ),
        (
            lambda x, y, z: Linear([x, y, x, z], [1, 1, 2, -1], "==", 3),
            lambda x, y, z: 3 * x + y - z == 3,
        ),
        (lambda x, y, z: x + y + z - x == 2, lambda x, y, z: y + z == 2),
        (lambda x, y, z: AllDifferent([x, y, z, x]), lambda x, y, z: False),
        (
            lambda x, y, z: AllDifferent([x, y, z, x], [0]),
            lambda x, y, z: x == 0 and (y != z or y == 0),
        ),
    ):
        agrees(pipeline, three, model, meaning)


@everywhere
def test_negative_values_and_zero_coefficients(pipeline):
    domains = [range(-3, 2)] * 3
    for rule in (
        lambda x, y, z: 0 * x - 2 * y + 3 * z <= -4,
        lambda x, y, z: 0 * x + 0 * y + 0 * z == 1,
        lambda x, y, z: x * y == z,
        lambda x, y, z: abs(x) - y == -z,
    ):
        agrees(pipeline, domains, rule, rule)
    agrees(pipeline, domains, lambda *x: Linear(x, [0, -1, 0], ">", 1), lambda x, y, z: y < -1)


@everywhere
def test_python_division_floors(pipeline):
    domains = [range(-7, 8), range(-3, 4), range(-7, 8)]
    agrees(pipeline, domains, lambda x, y, z: x // y == z, lambda x, y, z: y and x // y == z)
    agrees(pipeline, domains, lambda x, y, z: x % y == z, lambda x, y, z: y and x % y == z)


@everywhere
def test_division_in_files_truncates(pipeline, tmp_path):
    names = {"x": "-7 7", "y": "-2 2", "q": "-9..9", "r": "-9..9"}
    declared = "".join(f'<var id="{name}"> {values} </var>' for name, values in names.items())
    (tmp_path / "division.xml").write_text(
        f'<instance format="XCSP3" type="CSP"><variables>{declared}</variables><constraints>'
        "<intension> eq(div(x,y),q) </intension><intension> eq(mod(x,y),r) </intension>"
        "</constraints></instance>"
    )
    found = as_tuples(solutions(load(tmp_path / "division.xml"), pipeline))
    assert found == [(-7, -2, 3, -1), (-7, 2, -3, -1), (7, -2, -3, 1), (7, 2, 3, 1)]


@everywhere
@pytest.mark.parametrize("arity", [1, 2, 3])
def test_an_empty_table_or_domain(pipeline, arity):
    domains = [range(2)] * arity
    agrees(pipeline, domains, lambda *x: Table(x, []), lambda *x: False)
    agrees(pipeline, domains, lambda *x: Table(x, [], allowed=False), lambda *x: True)
    agrees(pipeline, [*domains, []], lambda *x: AllDifferent(x), lambda *x: True)
    agrees(pipeline, [*domains, []], lambda *x: sum(x) >= 0, lambda *x: True)


@everywhere
def test_no_constraints_at_all(pipeline):
    problem = Problem()
    assert (count(problem, pipeline), solve(problem, pipeline).solution) == (1, {})
    problem.array("x", 3, "ab")
    assert count(problem, pipeline) == 8


@everywhere
@pytest.mark.parametrize("big", [2**31, 2**32, 2**61 + 2**60])
def test_large_values_do_not_wrap(pipeline, big):
    domains = [[-big, -1, 0, big - 1, big]] * 3
    for rule in (
        lambda x, y, z: x + y + z > big,
        lambda x, y, z: 4 * x + 4 * y == 8 * z,
        lambda x, y, z: x * y == z,
        lambda x, y, z: x * y * z < 0,
        lambda x, y, z: abs(x - y) >= z + big,
        lambda x, y, z: x + y + z < 2**63,
    ):
        agrees(pipeline, domains, rule, rule)


@pytest.mark.parametrize("value", [2**63 - 1, 2**63, -(2**63)])
def test_values_near_the_end_of_64_bits_are_refused(value):
    with pytest.raises(TooLargeError, match="must lie within"):
        Problem().variable("x", [0, value])


@everywhere
def test_names_of_mixed_types(pipeline):
    problem, names = Problem(), [1, "1", (1, "a"), None, 2.5]
    problem.add(AllDifferent(problem.variable(name, [0, "0", (), 1.5, "x"]) for name in names))
    assert list(solve(problem, pipeline).solution) == names
    assert count(problem, pipeline) == 120


@pytest.mark.parametrize("pipeline", PROPAGATING[:2])
def test_an_expression_folded_from_5000_terms(pipeline):
    problem = Problem()
    total = sum(problem.array("x", 5000, range(2)))
    problem.add(total >= 4999)
    assert str(total).count("+") == 5000
    solution = solve(pickle.loads(pickle.dumps(problem)), pipeline).solution
    assert sum(solution.values()) >= 4999


def test_a_comparison_has_no_truth_value():
    problem = Problem()
    x, y = problem.array("x", 2, range(5))
    for slip in (
        lambda: 1 if x == y else 0,
        lambda: problem.add(1 < x < 3),
        lambda: problem.add(x < 2 or y < 2),
        lambda: problem.add(not x),
        lambda: problem.add(AllDifferent([x, y]) and x < 2),
        lambda: problem.add(max(x, y) < 2),
    ):
        with pytest.raises(InputError, match="no truth value"):
            slip()
    assert not problem.constraints


@everywhere
def test_solving_one_problem_twice(pipeline):
    problem = queens(6)
    problem.maximize(problem["q0"])
    first, second = solve(problem, pipeline), solve(problem, pipeline)
    assert (first.solution, first.stats["nodes"]) == (second.solution, second.stats["nodes"])
    assert (second.status, second.objective, count(problem, pipeline)) == ("optimal", 4, 4)


@everywhere
def test_the_first_five_of_very_many_solutions(pipeline):
    problem = Problem()
    problem.array("x", 30, range(10))
    assert len(set(as_tuples(islice(solutions(problem, pipeline, node_limit=1000), 5)))) == 5


@pytest.mark.parametrize("restarts", ["luby", "geometric", "constant"])
@pytest.mark.parametrize("branching", ["binary", "d-way", "split"])
def test_counting_with_restarts_on(restarts, branching):
    result = Run(queens(8), f"mac(restarts={restarts}, cutoff=1, branching={branching})").count()
    assert (result.count, result.complete) == (92, True)
    assert result.stats["restarts"] > 0


def schedule(horizon):
    problem = Problem()
    x = problem.array("x", (3, 3), range(horizon))
    for i, job in enumerate(x):
        for before, after in pairwise(job):
            problem.add(before + 2 + i <= after)
    for machine in range(3):
        problem.add(NoOverlap([job[(machine + i) % 3] for i, job in enumerate(x)], [2, 3, 4]))
    problem.add(Cumulative(x.flat, [2] * 9, [1] * 9, 2))
    problem.minimize(Maximum(x[:, 2]))
    return problem


def test_a_wide_horizon_costs_no_more_memory():
    memory = {}
    for horizon in (100, 10**9):
        context = Context(limits=Limits(relation_cells=0))  # the meter leaves out relations
        network = context.network(schedule(horizon))
        with network.scope():
            network.maintain(["ac3bit"])
            assert network.propagate()
            memory[horizon] = context.stats.memory
    assert 0 < memory[10**9] <= memory[100]


@propagating
def test_search_on_a_wide_horizon_adds_only_the_depth_of_its_splits(pipeline):
    memory, optimum = {}, {}
    for horizon in (100, 10**9):
        run = Run(schedule(horizon), pipeline, time_limit=60)
        memory[horizon] = max(run.context.stats.memory for _ in run.solutions())
        optimum[horizon] = run.result().status, run.result().objective
    assert memory[10**9] < 3 * memory[100]
    assert optimum[10**9] == optimum[100]
    assert optimum[100][0] == "optimal"
