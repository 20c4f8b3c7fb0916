import random
from itertools import islice

import pytest

from arcwise import (
    AllDifferent,
    InputError,
    Maximum,
    Predicate,
    Problem,
    Run,
    Table,
    count,
    solutions,
    solve,
)
from problems import brute_force, model_b, pigeons, queens, random_problem

NAMES = ["min-conflicts", "hill-climbing", "tabu", "annealing", "breakout"]
every_search = pytest.mark.parametrize("name", NAMES)


def global_queens(n):
    problem = Problem()
    q = problem.array("q", n, range(n))
    for slope in (0, 1, -1):
        problem.add(AllDifferent([x + slope * i for i, x in enumerate(q)]))
    return problem


def violated(problem, assignment):
    values = {variable: assignment[variable.name] for variable in problem.variables}
    return sum(not constraint.satisfied_by(values) for constraint in problem.constraints)


@every_search
@pytest.mark.parametrize("start", ["greedy", "random"])
@pytest.mark.parametrize("model", [queens, global_queens])
def test_solves_queens(name, start, model):
    assert solve(model(20), f"{name}(start={start})").status == "satisfiable"


@every_search
def test_finds_a_solution_exactly_when_there_is_one(name):
    for seed in range(80):
        problem = random_problem(seed)
        result = solve(problem, f"{name}(max-steps=3000, restarts=30)", seed=seed)
        assert (result.status == "satisfiable") == bool(brute_force(problem)), seed


@every_search
def test_running_out_of_steps_says_unknown_and_hands_over(name):
    result = solve(pigeons(4), f"{name}(max-steps=500)")
    assert (result.status, result.stopped, result.stats["nodes"]) == ("unknown", "step limit", 500)
    assert solve(pigeons(4), f"{name}(max-steps=500), mac").status == "unsatisfiable"
    assert count(queens(6), f"{name}(max-steps=500), mac") == 4


@every_search
@pytest.mark.parametrize("limits", [{}, {"node_limit": 400}])
def test_reports_the_best_assignment_as_no_solution(name, limits):
    for seed in range(5):
        problem = model_b(5, 3, 1, 0.7, seed)
        least = min(violated(problem, row) for row in solutions(problem.copy([]), "bt"))
        result = solve(problem, f"{name}(max-steps=2000, restarts=40, start=random)", **limits)
        details = result.stages[0].details
        assert (result.status, result.solutions, details["is_solution"]) == ("unknown", [], False)
        assert details["conflicts"] == violated(problem, details["best_assignment"]) == least


@every_search
def test_the_incremental_count_matches_a_fresh_one(name):
    for steps in range(0, 60, 7):
        problem = pigeons(12, 3)
        x = problem.variables
        for i in range(10):
            problem.add(lambda a, b, c: a + b != c, x[i : i + 3])
        details = solve(problem, f"{name}(max-steps={steps}, start=random)").stages[0].details
        assert details["conflicts"] == violated(problem, details["best_assignment"])


@every_search
def test_enumerates_distinct_solutions_without_claiming_all(name):
    found = {tuple(solution.values()) for solution in islice(solutions(queens(8), name), 10)}
    assert len(found) == 10
    assert not Run(queens(4), f"{name}(max-steps=200)").count().complete


@every_search
def test_results_depend_on_the_seed_alone(name):
    def first(seed):
        return tuple(solve(global_queens(12), name, seed=seed).solution.values())

    assert first(3) == first(3) != first(4)


def test_restarts_share_the_steps():
    stats = solve(pigeons(4), "min-conflicts(max-steps=100, restarts=4)").stats
    assert (stats["nodes"], stats["restarts"]) == (100, 4)


def test_only_hill_climbing_stays_in_a_local_minimum():
    problem = Problem()
    x, y = problem.array("x", 2, range(2))
    problem.add(x == y)
    problem.add(lambda a, b, c: a == b, [x, y, problem.variable("z", [0])])
    problem.add(x == 1)
    stuck = {"start": {"x[0]": 0, "x[1]": 0}, "restarts": 0, "max-steps": 5000}
    status = {name: solve(problem, {"use": name, **stuck}).status for name in NAMES}
    assert status == dict.fromkeys(NAMES, "satisfiable") | {"hill-climbing": "unknown"}
    assert solve(problem, {"use": "min-conflicts", "walk": 0, **stuck}).status == "unknown"
    assert solve(problem, {"use": "breakout", "walk": 0, **stuck}).status == "satisfiable"


@pytest.mark.parametrize("pipeline", ["breakout(walk=0)", "tabu"])
def test_solves_a_hard_random_network_that_greedy_repair_does_not(pipeline):
    problem = model_b(25, 8, 0.35, 0.34, 1)
    assert solve(problem, "min-conflicts(walk=0, max-steps=20000)").status == "unknown"
    assert solve(problem, pipeline).status == "satisfiable"


def test_starts_from_a_given_assignment():
    known = solve(queens(8), "fc").solution
    result = solve(queens(8), {"use": "tabu", "start": known})
    assert (dict(result.solution), result.stats["nodes"]) == (dict(known), 0)
    details = solve(pigeons(4), "tabu(max-steps=0, start={p[1]=2, p[3]=2})").stages[0].details
    assert sorted(details["best_assignment"].values()) == [0, 1, 2, 2]
    assert details["best_assignment"]["p[1]"] == details["best_assignment"]["p[3]"] == 2


@pytest.mark.parametrize(
    ("start", "message"),
    [("{q11=0}", "did you mean 'q1'"), ("{q1=9}", "not in the domain"), ("greed", "'greedy'")],
)
def test_a_wrong_start_is_refused(start, message):
    with pytest.raises(InputError, match=message):
        solve(queens(4), f"min-conflicts(start={start})")


def test_keeps_to_the_domains_that_earlier_stages_left():
    problem = pigeons(5, 4)
    problem.add(problem.variables[0] > 1)
    pipeline = "nc, annealing(max-steps=0, start={p[0]=0})"
    assert solve(problem, pipeline).stages[1].details["best_assignment"]["p[0]"] > 1


def test_starts_from_the_incumbent():
    problem = queens(12)
    free = problem.variable("free", range(50))
    problem.maximize(free)
    first, *_, last = Run(problem, "fc(node-limit=200), tabu(max-steps=1)").solutions()
    assert first["free"] < 49
    assert dict(last) == {**first, "free": 49}


def test_samples_the_wide_domains_of_many_queens():
    result = solve(global_queens(5000), "min-conflicts")
    assert result.status == "satisfiable"
    assert result.stats["nodes"] < 5000


@every_search
def test_meets_equations_over_wide_domains(name):
    problem = Problem()
    x, y, z = problem.array("x", 3, range(-(10**12), 10**12))
    for constraint in (x + y == 123_456_789, z - 3 * y == 7, x > 5, AllDifferent([x, y, z])):
        problem.add(constraint)
    problem.add(y < 0)
    assert solve(problem, f"{name}(max-steps=20000, restarts=50)").status == "satisfiable"


@every_search
def test_reaches_small_optima_without_claiming_them(name):
    for seed in range(25):
        rng, problem = random.Random(seed), random_problem(seed)
        x, y, z = (rng.choice(problem.variables) for _ in range(3))
        terms = [x - 2 * y + z, abs(x - y) + z, Maximum([x, y]) - z, x // y, 3 * (x < y) - (y == z)]
        rng.choice([problem.minimize, problem.maximize])(terms[seed % 5])
        result = solve(problem, f"{name}(max-steps=600, restarts=30, start=random)")
        assert result.objective == solve(problem, "mac").objective, seed
        assert result.status != "optimal" or all(v.domain.size == 1 for v in problem.variables)


@every_search
@pytest.mark.parametrize("indicators", [False, True])
def test_minimises_the_weight_of_violated_soft_constraints(name, indicators):
    for seed in range(4):
        rng, problem = random.Random(seed), model_b(7, 3, 0.2, 0.2, seed)
        x = problem.variables
        wishes = [x[seed] == 1, x[seed] > 1, x[0] + x[1] + x[2] == 5]
        wishes += [a != b for a, b in (rng.sample(x, 2) for _ in range(14))]
        if indicators:
            wishes += [Table(x[2:5], [(0, 0, 0), (1, 1, 1)]), AllDifferent(x[4:])]
        soft = [(Problem.add(problem.copy(), wish), rng.randint(1, 9)) for wish in wishes]
        for i, (wish, _) in enumerate(soft if indicators else ()):
            wishes[i] = problem.auxiliary(range(2), determined=True)

            def link(truth, *values, wish=wish):
                return truth == wish.satisfied_by(dict(zip(wish.scope, values, strict=True)))

            problem.add(Predicate(link, [wishes[i], *wish.scope]))
        problem.minimize(sum(w * (1 - met) for met, (_, w) in zip(wishes, soft, strict=True)))
        problem.notes["soft"] = soft
        result = solve(problem, f"{name}(max-steps=2000, restarts=40)")
        assert result.objective == solve(problem, "fc").objective > 0
