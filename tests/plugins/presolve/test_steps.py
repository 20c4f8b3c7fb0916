"""What each step finds, and what it must leave alone."""

from itertools import combinations

import pytest
from attrs import frozen

from arcwise import (
    AllDifferent,
    Constraint,
    InputError,
    Linear,
    Maximum,
    Problem,
    Run,
    Spec,
    count,
    propagate,
    solve,
)
from arcwise.plugin import Restriction


def model(size, domain):
    problem = Problem()
    return problem, problem.array("x", size, domain)


def after(problem, stage):
    """The problem that the next stage gets, and the stage's report."""
    seen = []

    class Spy:
        keeps_count = True

        def reformulate(self, given, context):
            seen.append(given)
            return given

    result = Run(problem, [stage, Spec(Spy), "mac"]).count()
    assert result.count == count(problem, "mac")
    return seen[0], result.stages[0].details


def test_a_ring_of_implications_is_one_variable():
    problem, (a, b, c, d) = model(4, range(2))
    problem += [a.implies(~b), b | c, c.implies(a), d == 1 - c]
    left, report = after(problem, "presolve(steps=aliases)")
    assert (len(left.variables), left.constraints, report["aliases"]) == (1, [], 3)


def test_a_test_made_twice_gets_one_variable():
    problem, (x, y) = model(2, range(5))
    p, q = problem.array("b", 2, range(2))
    problem += [p == (x < y), Linear([y, x], [2, -2], "<=", 1, q), x + y <= 6, y + x < 6]
    left, report = after(problem, "presolve(steps=common-subexpressions)")
    assert (len(left.constraints), report["aliases"], report["merged"]) == (2, 1, 2)


def test_functions_and_subterms_are_shared():
    problem, (x, y, z, w) = model(4, range(4))
    problem += [Maximum([x, y]) == z, Maximum([x, y]) == w, x * y + z > 1, y * x - w < 4]
    _, report = after(problem, "common-subexpressions")
    assert (report["aliases"], report["subterms"]) == (1, 1)


def test_probing_finds_failed_values_common_bounds_and_aliases():
    problem, (a, b, c) = model(3, range(2))
    x, y = problem.array("n", 2, range(10))
    problem += [a.implies(b), a.implies(~b), c.implies(x > 6), c | (x > 3)]
    problem += [c.implies(y == 2), c | (y == 7)]
    domains = propagate(problem, "probing, nc").domains
    assert (list(domains["x[0]"]), min(domains["n[0]"])) == ([0], 4)
    assert after(problem, "probing")[1]["aliases"] == 1
    assert "probes" not in after(problem, "probing(effort=0)")[1]


def test_congruences_narrow_bounds():
    problem, (x, y, z) = model(3, range(100))
    problem += [x == 4 * y + 1, x == 6 * z + 3]
    domain = propagate(problem, "divisibility, nc").domains["x[0]"]
    assert (min(domain), max(domain)) == (9, 93)


def test_a_large_coefficient_is_cut_down():
    problem, (x,) = model(1, range(6))
    problem.add(Linear([x, problem.variable("on", range(2))], [1, -1000], "<=", 0))
    assert after(problem, "divisibility")[0].constraints[0].coefficients == (1, -5)


def test_exclusions_become_one_sum():
    problem, x = model(5, range(2))
    problem += [~(p & q) for p, q in combinations(x, 2)]
    (merged,) = after(problem, "at-most-one")[0].constraints
    assert (merged.coefficients, merged.relation, merged.constant) == ((1,) * 5, "<=", 1)


def test_dual_fixing_sees_through_the_objectives_variable_and_spares_counts():
    problem, (x, y, z) = model(3, range(4))
    total = problem.variable("total", range(20))
    problem += [total == 2 * x + y + z, y != z, x + y <= 4]
    assert "dominated" not in after(problem, "objective-bounds")[1]
    problem.minimize(total)
    result = solve(problem, "objective-bounds, mac")
    assert (result.objective, result.stages[0].details["dominated"]) == (1, 1)


@pytest.mark.parametrize("determined", [False, True])
@pytest.mark.parametrize("hidden", [0, 1])
def test_an_alias_and_its_root_may_be_hidden(hidden, determined):
    problem, x = model(2, range(3))
    problem.add(x[0] == x[1])
    problem.hide(x[hidden], determined=determined)
    assert count(problem, "presolve, mac") == 3
    problem.hide(x[1 - hidden])
    assert count(problem, "presolve, mac") == 1


@frozen(eq=False, slots=False)
class Odd(Constraint):
    kind = "odd"
    terms: tuple

    def holds(self, values):
        return sum(values) % 2 == 1


def test_what_cannot_be_rewritten_survives():
    problem, (a, b, c, d, e, f) = model(6, range(4))
    problem += [a == b, b == c, c == d]
    odd = problem.add(Odd((b, e)))
    problem.add(d + e + f <= 7, label="budget", line=12)
    problem.notes["search"] = [(["x[0]", "x[2]"], "input_order", "indomain_max")]
    left, _ = after(problem, "presolve")
    assert list(left) == ["x[0]", "x[1]", "x[2]", "x[4]", "x[5]"]
    assert left.notes == problem.notes
    assert odd in set(left.constraints)
    assert ("budget", 12) in [(one.label, one.line) for one in left.constraints]


def test_a_restricted_problem_is_not_called_unsatisfiable():
    problem, (a, b) = model(2, range(4))
    problem += [a == b, a != b]
    problem.restriction = Restriction("made-up bounds")
    assert solve(problem, "presolve, mac").status == "unknown"


def test_another_reformulation_may_be_a_step():
    problem, (a, b, c, d) = model(4, range(3))
    problem += [a != b, b != c, d != a, d == c]
    left, _ = after(problem, "presolve(steps=[aliases, cliques, aliases])")
    assert [type(constraint) for constraint in left.constraints] == [AllDifferent]
    with pytest.raises(InputError, match="a stage of its own"):
        solve(problem, "presolve(steps=components), mac")


def test_a_large_problem_is_left_as_it_is():
    problem, (a, b, c) = model(3, range(3))
    problem += [a == b, b == c]
    left, report = after(problem, "presolve(max-constraints=1)")
    assert (left.constraints, report["skipped"]) == (problem.constraints, True)
