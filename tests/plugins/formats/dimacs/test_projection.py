import random
from itertools import product

import pytest

from arcwise import ArcwiseWarning, InputError, count, load, solutions
from arcwise.plugin import Source

pytestmark = pytest.mark.filterwarnings("error::arcwise.ArcwiseWarning")
FORMULA = "p cnf 4 2\n1 2 0\n-1 3 4 0\n"


def read(text):
    return load(Source(text, "f.cnf"))


@pytest.mark.parametrize("seed", range(30))
def test_against_brute_force(seed):
    rng, literals = random.Random(seed), [*range(-5, 0), *range(1, 6)]
    clauses = [rng.choices(literals, k=rng.randint(1, 3)) for _ in range(seed % 10)]
    lists = [rng.choices(range(1, 7), k=rng.randint(0, 3)) for _ in range(rng.randint(1, 3))]
    lines = [f"p cnf 6 {len(clauses)}", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    for numbers in lists:
        line = " ".join([rng.choice(["c ind", "c p show"]), *map(str, numbers), "0"])
        lines.insert(rng.randint(0, len(lines)), line)
    shown = sorted({number for numbers in lists for number in numbers})
    expected = {
        tuple((f"x[{i}]", values[i - 1]) for i in shown)
        for values in product([0, 1], repeat=6)
        if all(any(values[abs(v) - 1] == (v > 0) for v in clause) for clause in clauses)
    }
    problem = read("\n".join(lines))
    assert count(problem) == len(expected)
    assert sorted(tuple(sorted(one.items())) for one in solutions(problem)) == sorted(expected)


@pytest.mark.parametrize(
    ("comment", "expected"),
    [
        ("c ind 1 2 0", 3),
        ("  C\tIND 1  2", 3),
        ("c  p  show 1 0\nc ind 2 1 0", 3),
        ("c ind 0", 1),
        ("c p show 0", 1),
        ("c ind", 10),
        ("c independent support 1 2 0", 10),
        ("c ind. 1 2 0", 10),
        ("c ind is short for independent", 10),
        ("c ind set of size 0", 10),
        ("c ind version 2", 10),
        ("c p shows 1 0", 10),
        ("c c ind 1 0", 10),
    ],
)
def test_what_projects_and_what_is_a_comment(comment, expected):
    assert count(read(f"{comment}\n{FORMULA}")) == count(read(FORMULA + comment)) == expected


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("c ind 1 5 0", r"the projection names 5, but the variables are 1\.\.4"),
        ("c p show -1 0", "the projection names -1"),
        ("c ind 1 x 0", "expected an integer, not 'x'"),
        ("c ind x 0", "expected an integer, not 'x'"),
        ("c ind 1,2 0", "expected an integer, not '1,2'"),
        ("c ind 1.5 0", "expected an integer, not '1.5'"),
        ("c p show all", "expected an integer, not 'all'"),
        ("c p show", "expected the variables"),
        ("c ind 1 0 2 0", "numbers follow the 0"),
    ],
)
def test_errors(comment, message):
    with pytest.raises(InputError, match=f"f.cnf, line 5: {message}"):
        read(f"c ind 1 0\n{FORMULA}{comment}")


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("c ind 2 variables were removed", "taking this for a comment"),
        ("c p weight 1 0.3 0\nc p weight -1 0.7 0", "ignoring the weights of literals"),
    ],
)
def test_warnings(comment, message):
    with pytest.warns(ArcwiseWarning, match=f"line 4: {message}") as said:
        assert count(read(FORMULA + comment)) == 10
    assert len(said) == 1
