from itertools import combinations, product

import pytest

from arcwise import InputError, Limits, Problem, Stopped, TooLargeError, propagate
from arcwise.plugin import Context
from arcwise_plugins.consistency import check, verdict
from networks import Sets, domino, tight
from problems import brute_force, model_b, pigeons, queens, random_problem


def consistent(problem, assignment):
    within = [c for c in problem.constraints if c.scope and {*c.scope} <= {*assignment}]
    return all(constraint.satisfied_by(assignment) for constraint in within)


def stranded(problem, assignment, y):
    extends = any(consistent(problem, {**assignment, y: value}) for value in y.domain)
    return consistent(problem, assignment) and not extends


def k_consistent(problem, k):
    return not any(
        stranded(problem, dict(zip(scope, values, strict=True)), y)
        for scope in combinations(problem.variables, k - 1)
        for values in product(*(x.domain for x in scope))
        for y in {*problem.variables} - {*scope}
    )


def test_k_consistency_is_the_definition_and_its_witness_is_true():
    outcomes = set()
    for problem in map(random_problem, range(60)):
        levels = [k_consistent(problem, k) for k in range(1, 5)]
        for k in range(1, 5):
            plain, strong = (
                check(problem, f"{k}-consistency"),
                check(problem, f"strong-{k}-consistency"),
            )
            assert (plain.holds, strong.holds) == (levels[k - 1], all(levels[:k]))
            outcomes.add((plain.holds, strong.holds))
            for witness in filter(None, [plain.witness, strong.witness]):
                assignment = {problem[name]: value for name, value in witness.assignment.items()}
                assert stranded(problem, assignment, problem[witness.variable])
    assert len(outcomes) == 3


@pytest.mark.parametrize("level", ["arc", "directional-arc", "path", "directional-path", "rpc"])
def test_a_binary_level_holds_when_its_closure_removes_nothing(level):
    outcomes = set()
    for problem in map(tight, range(60)):
        sets = Sets(Context().network(problem))
        sets.close(level)
        holds = sets.contents() == Sets(Context().network(problem)).contents()
        assert check(problem, level).holds == holds
        assert check(problem, level, limits=Limits(relation_cells=0)).holds == holds
        outcomes.add(holds)
    assert outcomes == {True, False}


def test_node_consistency_and_what_each_level_ignores():
    problem = Problem()
    x, y = problem.variable("x", ["a", "b"]), problem.variable("y", ["a", "b"])
    problem.add(x != y)
    assert (check(problem, "node").holds, check(problem, "node").ignored) == (True, 1)
    problem.add(x != "b", label="no-b")
    assert str(check(problem, "Node").witness) == "x = 'b' breaks no-b"
    assert (check(problem, "arc").holds, check(problem, "arc").ignored) == (True, 1)
    assert str(check(problem, "2-consistency").witness) == "no value of x goes with y = 'a'"


def test_the_order_matters():
    problem = Problem()
    problem.add(problem.variable("x", [0]) < problem.variable("y", [0, 1]))
    assert check(problem, "directional-arc")
    assert not check(problem, "directional-arc", order=["y", "x"])


def test_wide_and_empty_domains():
    problem = queens(4)
    wide = problem.variable("wide", range(10**9))
    assert [check(problem, f"{k}-consistency").holds for k in (2, 3, 6)] == [True, False, True]
    problem.add(wide > problem["q0"])
    with pytest.raises(TooLargeError, match="wide has 1,000,000,000 values"):
        check(problem, "arc")
    problem.variable("empty", [])
    assert check(problem, "node").witness.variable == "empty"


@pytest.mark.parametrize(
    ("level", "more", "message"),
    [
        ("pth", {}, "did you mean 'path'"),
        ("strong-4", {}, "'strong-4-consistency'"),
        ("0-consistency", {}, "no level"),
        ("arc", {"order": "input"}, "only the directional"),
    ],
)
def test_bad_input(level, more, message):
    with pytest.raises(InputError, match=message):
        check(queens(4), level, **more)


def test_a_time_limit_gives_no_answer():
    with pytest.raises(Stopped):
        check(pigeons(12, 30), "9-consistency", time_limit=0.02)


def test_a_verdict_is_never_wrong_and_each_kind_occurs():
    reasons = set()
    two_valued = (model_b(7, 2, 0.4, 0.25, seed) for seed in range(15))
    for problem in (*map(random_problem, range(60)), *two_valued, domino(4, 4)):
        expected = "satisfiable" if brute_force(problem) else "unsatisfiable"
        for stages in ("nc", "dac1", "ac3", "pc2", "adaptive", "binarize, ac3"):
            if (found := verdict(propagate(problem, stages))) is not None:
                assert found.status == expected
                reasons.add(found.reason)
    assert len(reasons) == 5


def test_what_decides_and_what_does_not():
    for seed in range(15):
        assert verdict(propagate(model_b(8, 2, 0.4, 0.25, seed), "pc2")) is not None
    assert verdict(propagate(pigeons(4), "pc2")) is None
    assert verdict(propagate(pigeons(3), "ac3")) is None
    tree = Problem()
    x = tree.array("x", 7, range(6))
    for child in range(1, 7):
        tree.add(x[(child - 1) // 2] < x[child])
    assert verdict(propagate(tree, "nc")) is None
    for name in ("ac3", "pc2"):
        assert "no cycle" in verdict(propagate(tree, name)).reason
