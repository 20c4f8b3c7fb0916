import random
from itertools import combinations, product

import pytest

from arcwise import ArcwiseWarning, InputError, TooLargeError, count, load, solve
from arcwise.plugin import Source


def read(text, name, **parameters):
    return load(Source(text, name, parameters))


@pytest.mark.parametrize("seed", range(12))
def test_colourings_against_brute_force(seed):
    rng, n = random.Random(seed), seed % 6 + 1
    edges = [edge for edge in combinations(range(n), 2) if rng.random() < 0.6]
    lines = [f"e {a + 1} {b + 1}\ne {b + 1} {a + 1}\n" for a, b in edges]
    text = f"c a graph\np edge {n} {2 * len(edges)}\nc more\n{''.join(lines)}"
    counts = [
        sum(all(c[a] != c[b] for a, b in edges) for c in product(range(k), repeat=n))
        for k in range(6)
    ]
    assert [count(read(text, "g.col", colours=str(k))) for k in range(4)] == counts[:4]
    assert count(read(text, "unnamed", colors="3")) == counts[3]
    best = solve(read(text, "g.col"))
    assert (best.status, best.objective) == ("optimal", counts.count(0))
    assert len(set(best.solution.values())) == best.objective


def test_a_graph_without_vertices_needs_no_colour():
    assert solve(read("p col 0 0", "g.col")).objective == 0


@pytest.mark.parametrize("seed", range(12))
def test_formulas_against_brute_force(seed):
    rng, literals = random.Random(seed), [*range(-5, 0), *range(1, 6)]
    clauses = [rng.choices(literals, k=rng.randint(1, 4)) for _ in range(seed)]
    words = [f"{literal}{rng.choice([' ', chr(10), '  '])}" for c in clauses for literal in (*c, 0)]
    text = f"c\np  cnf 6  {seed} \n\n{''.join(words)}" + "\n%\n0\n" * (seed % 2)
    expected = sum(
        all(any(values[abs(v) - 1] == (v > 0) for v in clause) for clause in clauses)
        for values in product([0, 1], repeat=6)
    )
    assert count(read(text, "f.cnf" if seed % 3 else "unnamed")) == expected


def test_empty_and_unfinished_clauses():
    assert count(read("p cnf 1 1\n0", "f.cnf")) == 0
    assert count(read("p cnf 0 0\n", "f.cnf")) == 1
    assert dict(solve(read("p cnf 2 2\n1 0 -1 -2", "f.cnf")).solution) == {"x[1]": 1, "x[2]": 0}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.col", "p edge 2 2\ne 1 2\ne 2 2", "line 3: ignoring the self loop on vertex 2"),
        ("g.col", "p edge 2 1\nn 1 5\ne 1 2", "line 2: ignoring the weights"),
        ("g.col", "p edge 2 9\ne 1 2", "declares 9 edges, but there are 1"),
        ("f.cnf", "p cnf 2 9\n1 0", "declares 9 clauses, but there are 1"),
    ],
)
def test_warnings(name, text, message):
    with pytest.warns(ArcwiseWarning, match=message):
        assert count(read(text, name)) == 2


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.col", "c\ne 1 2", "line 2: expected the header"),
        ("g.col", "", "line 1: expected the header"),
        ("g.col", "p edge 2\n", "line 1: expected two sizes"),
        ("g.col", "p edge 2 1\ne 1 3", "line 2: vertex 3 is outside"),
        ("g.col", "p edge 2 1\ne 0 1", "line 2: vertex 0 is outside"),
        ("g.col", "p edge 2 1\ne 1 2 7", "line 2: expected an edge"),
        ("f.cnf", "p pcnf 2 1 9\n", "line 1: the format 'pcnf' is not supported"),
        ("f.cnf", "p cnf 2 1\n1 -3 0", "line 2: variable 3 is beyond"),
        ("f.cnf", "p cnf 2 1\nx1 2 0", "line 2: expected an integer, not 'x1'"),
        ("f.cnf", "p cnf 2 1\n1 0\n%\n2 0", "line 4: data follows"),
    ],
)
def test_errors(name, text, message):
    with pytest.raises(InputError, match=f"{name}, {message}"):
        read(text, name)


def test_bad_parameters_and_sizes():
    with pytest.raises(InputError, match="whole number, not '-1'"):
        read("p edge 1 0", "g.col", colours="-1")
    with pytest.raises(InputError, match="only one"):
        read("p edge 1 0", "g.col", colours="1", colors="2")
    with pytest.raises(TooLargeError, match="array-size"):
        read("p cnf 99999999999 0", "f.cnf")
