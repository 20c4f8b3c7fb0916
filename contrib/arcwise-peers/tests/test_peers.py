"""Each peer against brute force. The tests of a peer that is not installed are skipped."""

import random
from itertools import product

import pytest

import arcwise as aw
from arcwise.plugin import Operation, default_registry, evaluate

PEERS = ["cosoco", "ace", "cp-sat", "python-constraint"]


def installed(name):
    try:
        default_registry().get("strategy", name).version()
    except aw.PluginError as error:
        pytest.skip(str(error))
    return name


@pytest.fixture(params=PEERS)
def peer(request):
    return installed(request.param)


def brute_force(problem):
    rows = product(*(variable.domain for variable in problem.variables))
    assignments = (dict(zip(problem.variables, row, strict=True)) for row in rows)
    return [a for a in assignments if all(c.satisfied_by(a) for c in problem.constraints)]


def with_a_free_variable():
    problem = aw.Problem()
    x = problem.array("x", 3, range(4))
    problem.variable(("free", 1), [2, 5, 7])
    problem.add(aw.AllDifferent(x))
    problem.add(x[0] + 1 != x[2])
    problem.add(problem.variable("lone", range(3)) != 1)
    return problem


def pigeons(n, holes):
    problem = aw.Problem()
    x = problem.array("x", n, range(holes))
    for i in range(n):
        for j in range(i):
            problem.add(x[i] != x[j])
    return problem


def test_counts_and_solutions_include_variables_in_no_constraint(peer):
    problem = with_a_free_variable()
    expected = sorted(tuple(found.values()) for found in brute_force(problem))
    assert aw.count(problem, peer) == len(expected)
    assert sorted(tuple(found.values()) for found in aw.solutions(problem, peer)) == expected


def test_solving_and_refuting(peer):
    assert aw.solve(with_a_free_variable(), peer).status == "satisfiable"
    assert aw.solve(pigeons(4, 3), peer).status == "unsatisfiable"


def test_optimising(peer):
    problem = with_a_free_variable()
    x = problem.arrays["x"]
    problem.maximize(2 * x[0] - 3 * x[1] + x[2])
    result = aw.solve(problem, peer)
    best = max(evaluate(problem.objective.term, found) for found in brute_force(problem))
    assert (result.status, result.objective) == ("optimal", best)


def test_symbols(peer):
    problem = aw.Problem()
    a, b = (problem.variable(name, ["red", "light blue"]) for name in "ab")
    problem.add(a != b)
    if peer == "cosoco":
        with pytest.raises(aw.InputError, match="symbolic"):
            aw.count(problem, peer)
    else:
        found = {(one["a"], one["b"]) for one in aw.solutions(problem, peer)}
        assert found == {("red", "light blue"), ("light blue", "red")}


def test_a_stopped_count_is_not_taken_for_whole(peer):
    result = aw.Run(pigeons(16, 16), peer, time_limit=1.6).count()
    assert not result.complete
    assert result.stopped


def test_the_count_that_cosoco_prints_when_killed_is_a_lower_bound():
    cosoco = default_registry().get("strategy", "cosoco")
    interpret = cosoco(cosoco.Options()).interpret
    ending = "d N_SOLUTIONS 139\ns SATISFIABLE\n"
    whole = interpret(ending, 0, "count", with_a_free_variable)
    killed = interpret(f"c *** INTERRUPTED ***\n{ending}", 1, "count", with_a_free_variable)
    assert (whole["count"], whole["complete"]) == (3 * 139, True)
    assert (killed["count"], killed["complete"]) == (3 * 139, False)


@pytest.mark.parametrize(
    ("given", "flags"),
    [
        ({}, ["-reviser=Reviser"]),
        ({"flags": "-lc=1"}, ["-lc=1", "-reviser=Reviser"]),
        ({"flags": "-reviser=Reviser3"}, ["-reviser=Reviser3"]),
        ({"safe_reviser": False}, []),
    ],
)
def test_ace_gets_the_safe_reviser_unless_it_is_told_otherwise(given, flags):
    ace = default_registry().get("strategy", "ace")
    assert ace(ace.Options(**given)).flags == flags


def test_whole_processes_on_the_original_file(peer, tmp_path):
    import gzip

    from arcwise_plugins.lab import compare

    problem = with_a_free_variable()
    (tmp_path / "a b.xml.gz").write_bytes(gzip.compress(aw.dumps(problem).encode()))
    (tmp_path / "c.xml").write_text("<instance><presentation/></instance>")
    (tmp_path / "e.toml").write_text(
        f'instances = ["*.xml*"]\ngoal = "count"\ntiming = "process"\npipelines = ["{peer}"]'
    )
    counted, refused = compare(tmp_path / "e.toml", tmp_path / "out", report=False).rows
    assert (counted.count, counted.solved) == (len(brute_force(problem)), True)
    assert counted.memory > 2**20
    assert refused.status == "unsupported"


def op(name, *operands):
    return Operation(name, operands)


ARCS = [("s", 0, "s"), ("s", 1, "s"), ("s", 1, "t"), ("t", 2, "u"), ("t", 0, "t"), ("u", 0, "u")]
FORMS = {
    "products": lambda a, b, c, d: a * b - c * 2 * d >= abs(a - d) + b**2 - 3,
    "division": lambda a, b, c, d: a // (b + 2) + op("mod", c, 2) != op("div", d, 2) + a % 2,
    "undefined": lambda a, b, c, d: (a // b == c) | (d % c == 1),
    "logic": lambda a, b, c, d: ((a < b) ^ (c != 0) ^ d) | op("iff", a, b > 0, ~(c == d)),
    "choice": lambda a, b, c, d: (
        aw.if_then_else(a, b, c + 1).among([d, 2]).implies(op("eq", a, b, c))
    ),
    "element": lambda a, b, c, d: (aw.Element([a, 2, b], c) == d) | (a == 0),
    "count": lambda a, b, c, d: aw.Count([a, b, c], [d, 1]) + aw.NValues([a, b, d], [0]) == 3,
    "extremes": lambda a, b, c, d: aw.Maximum([a, b]) - aw.Minimum([c, d]) == 1,
    "balance": lambda a, b, c, d: aw.Balance([a, b, c], [0, 1]) == d,
    "starred": lambda a, b, c, d: aw.Table([a, b, c + d], [(aw.ANY, 1, 2), (0, aw.ANY, 1)]),
    "conflicts": lambda a, b, c, d: aw.Table([a, b, c], [(aw.ANY, 1, 2), (0, 0, 1)], False),
    "excepting": lambda a, b, c, d: aw.AllDifferent([a, b, c + 1, d], [0]),
    "equal": lambda a, b, c, d: aw.AllEqual([a, b + 1, c]),
    "lists": lambda a, b, c, d: aw.AllDifferentLists([[a, b], [c, d]], [(1, 1)]),
    "matrix": lambda a, b, c, d: aw.AllDifferentMatrix([[a, b], [c, d]]),
    "linear": lambda a, b, c, d: aw.Linear([a, b, c], [2, -1, 1], "<", 2, d),
    "clause": lambda a, b, c, d: aw.Clause([a, b], [c]),
    "cardinality": lambda a, b, c, d: aw.Cardinality([a, b, c], [0, 1], [range(1, 3), d], True),
    "bins": lambda a, b, c, d: aw.BinPacking([a, b], [1, 2], [c, d], exact=False),
    "knapsack": lambda a, b, c, d: aw.Knapsack([a, b], [1, 2], c, [2, 1], d),
    "ordered": lambda a, b, c, d: aw.Ordered([a, b, c], "<=", [d, 0]),
    "lex": lambda a, b, c, d: aw.Lex([[a, b], [c, d]], ">"),
    "precedence": lambda a, b, c, d: aw.Precedence([a, b, c, d], [1, 0, 2], True),
    "regular": lambda a, b, c, d: aw.Regular([a, b, c, d], ARCS, "s", ["u", "t"]),
    "mdd": lambda a, b, c, d: aw.Mdd([a, b], [("r", 0, "m"), ("r", 2, "m"), ("m", 1, "t")]),
    "inverse": lambda a, b, c, d: aw.Inverse([a, b], [c, d], 1, 0),
    "channel": lambda a, b, c, d: aw.Channel([a, b, c], d),
    "circuit": lambda a, b, c, d: aw.Circuit([a, b, c, d]),
    "subcircuit": lambda a, b, c, d: aw.Circuit([a, b, c, d], partial=True),
    "tasks": lambda a, b, c, d: aw.NoOverlap([a, b, c], [1, 2, abs(d) + 1]),
    "empty tasks": lambda a, b, c, d: aw.NoOverlap([a, b], [2, c]),
    "boxes": lambda a, b, c, d: aw.NoOverlapBoxes([[a, b], [c, d]], [[2, 1], [1, 2]]),
    "cumulative": lambda a, b, c, d: aw.Cumulative([a, b], [2, abs(c)], [1, 2], d),
    "predicate": lambda a, b, c, d: aw.Predicate(lambda x, y: (x + y) % 3 == 1, [a, d]),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_translation_for_cp_sat_keeps_counts(form):
    installed("cp-sat")
    for seed in range(4):
        problem, draw = aw.Problem(), random.Random(seed).sample
        domains = [draw(range(-1, 4), 4) if seed else range(4) for _ in range(4)]
        problem.add(FORMS[form](*map(problem.variable, "abcd", domains)))
        expected = len(brute_force(problem))
        assert expected or seed
        assert aw.count(problem, "cp-sat") == expected
