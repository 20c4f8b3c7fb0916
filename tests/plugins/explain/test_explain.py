import json
import random
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcwise import AllDifferent, Element, InputError, Linear, Problem, Stopped, dumps, propagate
from arcwise.plugin import run_command
from arcwise_plugins.explain import (
    Configurator,
    describe,
    difference,
    diverse,
    explain,
    least_violation,
    nearest,
    why_not,
)
from problems import brute_force, model_b, pigeons, random_problem

seeds = st.integers(0, 2**32)
pipelines = st.sampled_from([None, "bt", "mac(propagator=ac3)"])


def tight(seed):
    """Few enough constraints to try every subset, and usually no solution."""
    problem = random_problem(seed) if seed % 2 else model_b(4, 2, 1, 0.5, seed)
    return problem.copy(problem.constraints[:7])


def holds(problem, constraints, choices=()):
    places = [(problem.variables.index(problem[name]), value) for name, value in choices]
    return any(
        all(row[i] == v for i, v in places) for row in brute_force(problem.copy(constraints))
    )


def others(items, left_out):
    return [item for item in items if item not in left_out]


def satisfied(constraint, solution):
    return constraint.satisfied_by({x: solution[x] for x in constraint.scope})


def distance(row, other):
    return sum(v != w for v, w in zip(row, other, strict=True))


@given(seed=seeds, pipeline=pipelines)
def test_all_conflicts_are_found_and_conflicts_and_retractions_are_minimal(seed, pipeline):
    problem = tight(seed)
    everything, answer = problem.constraints, explain(problem, pipeline, conflicts=1000)
    assert (answer.status == "satisfiable") == holds(problem, everything)
    minimal = []
    for size in range(len(everything) + 1):
        for subset in map(frozenset, combinations(everything, size)):
            if not any(known <= subset for known in minimal) and not holds(problem, subset):
                minimal.append(subset)
    assert set(map(frozenset, answer.conflicts)) == set(minimal)
    assert len(answer.conflicts) == len(minimal)
    kept = others(everything, answer.retract or [])
    assert all(satisfied(constraint, answer.solution) for constraint in kept)
    assert not any(holds(problem, [*kept, constraint]) for constraint in answer.retract or [])
    assert answer.conflict_minimal == answer.retract_minimal == bool(minimal)


@given(seed=seeds)
def test_why_not_gives_a_minimal_reason_and_a_sound_chain(seed):
    problem = random_problem(seed)
    x = problem.variables[0]
    for value in x.domain:
        answer, choice = why_not(problem, {x: value}), [(x.name, value)]
        if holds(problem, problem.constraints, choice):
            assert (answer.status, answer.solution[x]) == ("satisfiable", value)
            continue
        assert not holds(problem, answer.conflict, choice)
        assert all(holds(problem, others(answer.conflict, [c]), choice) for c in answer.conflict)
        domains = {y: set(y.domain) for y in problem.variables}
        for step in answer.chain or []:
            scope = step.constraint.scope
            rows = [dict(zip(scope, row, strict=True)) for row in product(*map(domains.get, scope))]
            rows = list(filter(step.constraint.satisfied_by, rows))
            assert step.leaves is not None or not rows
            for y, left in (step.leaves or {}).items():
                assert {row[y] for row in rows} <= set(left)
                domains[y] = set(left)


def test_a_chain_is_given_only_where_propagation_has_one():
    problem = Problem()
    a, b, c = (problem.variable(name, range(3)) for name in "abc")
    problem.add(a < b, label="first")
    problem.add(b < c, line=7)
    chain = why_not(problem, {"a": 1}).chain
    assert [describe(step.constraint) for step in chain] == [
        "the choice a = 1",
        "first",
        "b < c (line 7)",
    ]
    assert [
        step.leaves and list(step.leaves[x]) for step, x in zip(chain, [a, b, c], strict=True)
    ] == [[1], [2], None]
    assert why_not(pigeons(5), {"p[0]": 0}).chain is None


def test_five_among_two_thousand_take_few_calls():
    problem, rng = Problem(), random.Random(0)
    x = problem.array("x", 60, range(6))
    ring = problem.array("r", 5, range(6))
    for _ in range(1995):
        first, second = rng.sample(x, 2)
        problem.add(first + second != rng.randint(1, 10))
    planted = [problem.add(ring[i] < ring[i - 1]) for i in range(5)]
    rng.shuffle(problem.constraints)
    answer = explain(problem, "mac")
    assert set(answer.conflict) == set(planted)
    assert len(answer.retract) == 1
    assert answer.solver_calls < 150


def test_a_limit_leaves_true_sets_that_may_not_be_minimal():
    problem = pigeons(6)
    refuter = problem.add(problem["p[0]"] > 9)
    answer = explain(problem, "fc", node_limit=20)
    assert (answer.status, answer.stopped) == ("unsatisfiable", "node limit")
    assert (answer.conflict_minimal, answer.retract_minimal) == (False, False)
    assert refuter in answer.conflict
    assert all(satisfied(c, answer.solution) for c in others(problem.constraints, answer.retract))
    assert explain(pigeons(9), "bt", node_limit=5).status == "unknown"


def test_an_empty_domain_blames_no_constraint():
    problem = pigeons(3)
    problem.variable("empty", [])
    answer = explain(problem)
    assert (answer.status, answer.conflict, answer.retract) == ("unsatisfiable", [], None)


@given(seed=seeds, pipeline=pipelines)
def test_the_least_violation_is_least(seed, pipeline):
    problem, rng = tight(seed), random.Random(seed)
    x, y = problem.variables[:2]
    problem.add(
        rng.choice([Linear([x, y], [2, -1], ">", 1), AllDifferent([x, y]), Element([1, 2], x) > y])
    )
    soft = [(c, rng.randint(0, 4)) for c in problem.constraints if rng.random() < 0.8]
    rows = brute_force(problem.copy(others(problem.constraints, dict(soft))))
    assignments = [dict(zip(problem.variables, row, strict=True)) for row in rows]
    costs = [sum(w for c, w in soft if not c.satisfied_by(each)) for each in assignments]
    found = least_violation(problem, soft, pipeline)
    assert found.status == ("optimal" if costs else "unsatisfiable")
    assert found.violation == min(costs, default=None)
    assert sum(map(dict(soft).get, found.violated)) == (found.violation or 0)


def test_local_search_finds_a_least_violation_but_does_not_claim_it():
    problem = pigeons(6)
    soft = [(c, 1 + i) for i, c in enumerate(problem.constraints)]
    found = least_violation(problem, soft, "tabu(max-steps=2000)")
    assert (found.status, found.violation, found.violated) == ("satisfiable", 1, [soft[0][0]])


@given(seed=seeds, pipeline=pipelines)
def test_the_nearest_is_nearest(seed, pipeline):
    problem, rng = random_problem(seed), random.Random(seed)
    start = {x.name: rng.choice(list(x.domain)) for x in problem.variables}
    value = rng.choice(list(problem["x0"].domain))
    distances = [distance(row, start.values()) for row in brute_force(problem) if row[0] == value]
    result = nearest(problem, start, {"x0": value}, pipeline)
    assert result.objective == min(distances, default=None)
    assert not distances or len(difference(start, result.solution)) == min(distances)


@given(seed=seeds)
def test_each_diverse_solution_is_the_farthest_from_those_before(seed):
    problem = random_problem(seed)
    rows, found = brute_force(problem), [tuple(s.values()) for s in diverse(problem, 3)]
    assert len(set(found) & set(rows)) == len(found) == min(3, len(rows))
    for i in range(1, len(found)):
        gaps = {row: min(distance(row, earlier) for earlier in found[:i]) for row in rows}
        assert gaps[found[i]] == max(gaps.values())


@given(seed=seeds)
def test_a_configurator_equals_a_fresh_problem_after_any_edits(seed):
    problem, rng = random_problem(seed), random.Random(seed)
    session, history = Configurator(problem), [(list(problem.constraints), {})]
    for _ in range(8):
        (constraints, choices), (x, y) = history[-1], rng.sample(problem.variables, 2)
        edit = rng.choice(["add", "retract", "fix", "fix", "free", "undo"])
        if edit == "add":
            history.append(([*constraints, session.add(x <= y + 1)], choices))
        elif edit == "retract" and constraints:
            session.retract(gone := rng.choice(constraints))
            history.append((others(constraints, [gone]), choices))
        elif edit == "fix":
            session.fix(x, value := rng.choice(list(x.domain)))
            history.append((constraints, {**choices, x.name: value}))
        elif edit == "free" and x.name in choices:
            session.free(x.name)
            history.append((constraints, {k: v for k, v in choices.items() if k != x.name}))
        elif edit == "undo" and len(history) > 1:
            session.undo()
            history.pop()
    fresh = problem.copy(history[-1][0])
    for name, value in history[-1][1].items():
        fresh.add(fresh[name] == value)
    rows, filtered = brute_force(fresh), propagate(fresh, "ac3bit")
    assert session.choices == history[-1][1]
    assert session.possible() == {n: v * filtered.consistent for n, v in filtered.domains.items()}
    exact = {name: sorted({row[i] for row in rows}) for i, name in enumerate(problem)}
    assert session.possible(exact=True) == exact


def test_a_configurator_can_retract_what_it_blames_and_refuses_nonsense():
    problem = Problem()
    x, y = problem.array("x", 2, ["red", "blue"])
    session = Configurator(problem)
    session.add(x != y, label="differ")
    session.fix(x, "red")
    session.fix(y, "red")
    for blamed in session.explain().conflict:
        session.retract(blamed)
        assert session.solve().status == "satisfiable"
        session.undo()
    for edit, message in [
        (lambda: session.retract("difer"), "did you mean 'differ'"),
        (lambda: session.fix(x, "green"), "not in the domain"),
        (lambda: session.fix("x[2]", "red"), "no variable is named"),
        (Configurator(problem).undo, "nothing to undo"),
    ]:
        with pytest.raises(InputError, match=message):
            edit()
    with pytest.raises(Stopped):
        Configurator(pigeons(9), "bt", node_limit=5).possible(exact=True)


def test_the_command(tmp_path, capsys):
    def run(*flags, code=0):
        with pytest.raises(SystemExit) as end:
            run_command(arguments=["explain", str(file), *flags])
        assert end.value.code == code
        text = "".join(capsys.readouterr())
        return json.loads(text) if "--json" in flags else text

    problem = Problem()
    a, b, c = (problem.variable(name, range(3)) for name in "abc")
    for label, constraint in {"ab": a < b, "bc": b < c, "spare": a != c}.items():
        problem.add(constraint, label=label)
    (file := tmp_path / "p.xml").write_text(dumps(problem))
    assert run("--json")["solution"] == {"a": 0, "b": 1, "c": 2}
    assert run("--why-not", "a=1", "--json")["chain"][1] == {
        "constraint": "ab",
        "leaves": {"b": [2]},
    }
    assert "bc can no longer hold" in run("--why-not", "a=1")
    assert "not in the domain" in run("--why-not", "a=7", code=2)
    problem.add(c < a, label="ca")
    file.write_text(dumps(problem))
    answer = run("--json")
    assert (sorted(answer["conflict"]), len(answer["retract"])) == (["ab", "bc", "ca"], 1)
    assert "Give up:" in run()
    found = run("--soft", "*=5", "--soft", "ca=2", "--json")
    assert (found["status"], found["violation"], found["violated"]) == ("optimal", 2, ["ca"])
    assert "did you mean 'spare'" in run("--soft", "spar", code=2)
