from collections import Counter
from itertools import combinations
from math import log

import networkx as nx
import pytest

from arcwise import InputError, TooLargeError, count, dumps, load, propagate, solve
from arcwise.plugin import default_registry, run_command
from arcwise_plugins.generators import generate

NAMES = [one.name for one in default_registry().components("generator")]


def edges(problem):
    return [tuple(variable.name for variable in one.scope) for one in problem.constraints]


@pytest.mark.parametrize("name", NAMES)
def test_the_seed_decides_the_instance(name):
    first, again, other = (dumps(generate(name, seed=seed)) for seed in (1, 1, -1))
    assert first == again
    assert (first == other) == (name in ("queens", "pigeons", "domino"))


def test_model_b_has_exact_numbers_and_no_favourite_edge():
    problem = generate("model-b(n=12, d=7, density=0.5, tightness=0.3)")
    assert len(set(edges(problem))) == len(problem.constraints) == 33
    assert {(len(set(one.rows)), one.allowed) for one in problem.constraints} == {(15, False)}
    drawn = (edges(generate("model-b(n=4, d=1, density=0.5)", seed=seed)) for seed in range(200))
    tally = Counter(edge for graph in drawn for edge in graph)
    assert len(tally) == 6
    assert all(75 < times < 125 for times in tally.values())


def test_model_rb_has_its_sizes_and_can_hide_a_solution():
    problem = generate("model-rb(n=9, k=3, alpha=0.5, r=2, tightness=0.5)")
    assert {variable.domain.size for variable in problem.variables} == {3}
    assert len(problem.constraints) == round(2 * 9 * log(9))
    assert {(len(one.scope), len(set(one.rows))) for one in problem.constraints} == {(3, 14)}
    for seed in range(5):
        tight = "model-rb(n=9, tightness=0.8, forced={})"
        assert solve(generate(tight.format("true"), seed=seed)).status == "satisfiable"
        assert solve(generate(tight.format("false"), seed=seed)).status == "unsatisfiable"


@pytest.mark.parametrize("model", ["binary", "global"])
@pytest.mark.parametrize(
    ("generator", "expected"),
    [
        ("queens(n=8", 92),
        ("pigeons(n=5", 0),
        ("pigeons(n=3, holes=5", 60),
        ("quasigroup(n=4, filled=0", 576),
        ("quasigroup(n=6, filled=1, forced=true", 1),
    ],
)
def test_known_counts(generator, expected, model):
    assert count(generate(f"{generator}, model={model})")) == expected


def test_arc_consistency_solves_domino():
    assert set(map(tuple, propagate(generate("domino(n=5, d=9)"), "ac3").domains.values())) == {
        (8,)
    }


def test_quasigroup_givens_never_clash_and_whole_squares_vary():
    problem = generate("quasigroup(n=8, filled=0.5, model=global)")
    givens = [(one.scope[0].name, one.arguments[1]) for one in problem.constraints[:-16]]
    assert len(givens) == 32
    for (a, v), (b, w) in combinations(givens, 2):
        assert v != w or (a[2] != b[2] and a[5] != b[5])
    squares = {dumps(generate("quasigroup(n=3, filled=1, forced=true)", seed=s)) for s in range(90)}
    assert len(squares) == 12


def test_colouring_has_its_mean_degree():
    assert len(set(edges(generate("colouring(n=20, degree=4.6)")))) == 46


def test_a_whole_k_tree_is_chordal_with_width_k():
    graph = nx.Graph(edges(generate("partial-k-tree(n=15, k=3, density=1)")))
    assert (nx.chordal_graph_treewidth(graph), len(graph.edges)) == (3, 6 + 3 * 11)
    assert len(generate("partial-k-tree(n=15, k=3, density=0.5)").constraints) == 20


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"quasigroup"}))
def test_huge_instances_are_refused_before_they_are_made(name):
    with pytest.raises(TooLargeError):
        generate(f"{name}(n=900000000)")


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        ("model-c", "did you mean"),
        ("model-b(density=2)", "from 0 to 1"),
        ("colouring(n=3)", "mean degree"),
        ("quasigroup(filled=1)", "forced=true"),
    ],
)
def test_bad_options(generator, message):
    with pytest.raises(InputError, match=message):
        generate(generator)


def test_the_command(tmp_path, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            run_command(arguments=["generate", *arguments])
        return ending.value.code

    assert run("model-b(n=5)", "d=3", "--seed", "4") == 0
    assert capsys.readouterr().out == dumps(generate("model-b(n=5, d=3)", seed=4))
    assert run("queens", "n=6", "-o", str(tmp_path / "q.xml.gz")) == 0
    assert count(load(tmp_path / "q.xml.gz")) == 4
    assert [run(), run("queens", "8"), run("queens(n=4)", "n=5")] == [2, 2, 2]
