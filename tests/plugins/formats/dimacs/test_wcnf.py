import random
from itertools import product

import pytest

from arcwise import ArcwiseWarning, InputError, TooLargeError, load, solve
from arcwise.plugin import MAX_VALUE, Source

pytestmark = pytest.mark.filterwarnings("error::arcwise.ArcwiseWarning")
LITERALS = [*range(-5, 0), *range(1, 6)]


def read(text, name="f.wcnf"):
    return load(Source(text, name))


def draw(seed, hard):
    """Clauses with their weights, None if hard. Large weights differ only in their last digits."""
    rng, base = random.Random(seed), [0, 0, 2**32, 2**53, MAX_VALUE // 15][seed % 5]
    soft = [
        (base + rng.randint(0, 5), rng.choices(LITERALS, k=rng.choice([0, 1, 1, 1, 2, 2, 3, 5])))
        for _ in range(rng.randint(0, 14))
    ]
    firm = [(None, rng.choices(LITERALS, k=rng.randint(1, 3))) for _ in range(hard)]
    return rng.sample(soft + firm, len(soft + firm))


def cost(clauses, values):
    """None if a hard clause is broken."""
    broken = [w for w, c in clauses if not any(values.get(f"x[{abs(v)}]") == (v > 0) for v in c)]
    return None if None in broken else sum(broken)


def text_of(clauses, style):
    top = sum(weight or 0 for weight, _ in clauses) + 1
    size = f"p wcnf 5 {len(clauses)}"
    header, hard = {"top": (f"{size} {top}", top), "no top": (size, ""), "h": ("", "h")}[style]
    lines = [" ".join(map(str, [hard if w is None else w, *c, 0])) for w, c in clauses]
    return "\n".join(["c a comment", header, *lines])


@pytest.mark.parametrize("style", ["top", "no top", "h"])
@pytest.mark.parametrize("pipeline", [None, "mac", "bt", "tabu(max-steps=50), mac"])
def test_against_brute_force(style, pipeline):
    names = [f"x[{i}]" for i in range(1, 6)]
    for seed in range(25):
        clauses = draw(seed, hard=0 if style == "no top" else seed % 8)
        rows = (dict(zip(names, row, strict=True)) for row in product([0, 1], repeat=5))
        costs = {cost(clauses, row) for row in rows} - {None}
        result = solve(read(text_of(clauses, style)), pipeline)
        expected = ("optimal", min(costs)) if costs else ("unsatisfiable", None)
        assert (result.status, result.objective) == expected, seed
        assert not costs or cost(clauses, dict(result.solution)) == min(costs), seed


@pytest.mark.parametrize("name", ["f.wcnf", "F.WCNF", "f.cnf", "unnamed"])
@pytest.mark.parametrize(
    "text",
    [
        "p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n2 -2 0\n",
        "p wcnf 2 3 10\n11 1\n2 0 3 -1 0\n2 -2",
        f"p wcnf 2 3 {2**64}\n{2**64} 1 2 0\n3 -1 0\n2 -2 0\n",
        "p wcnf 2 3\nh 1 2 0\n3 -1 0\n2 -2 0\n",
        "c hard clauses start with h\nh 1 2 0\n3 -1 0\n2 -2 0\n",
        "3 -1 0\nc the hard one last\n\n2 -2 0\n h 1 2 0",
    ],
)
def test_known_by_suffix_and_by_content(text, name):
    result = solve(read(text, name))
    assert (result.objective, dict(result.solution)) == (2, {"x[1]": 0, "x[2]": 1})


def test_bare_numbers_are_weighted_only_if_the_name_says_so():
    assert solve(read("3 1 0\n2 -1 0")).objective == 2
    with pytest.raises(InputError, match="dimacs-wcnf"):
        read("3 1 0\n2 -1 0", "unnamed")


def test_edges():
    assert solve(read("c nothing")).objective == 0
    assert solve(read("h 0")).status == "unsatisfiable"
    assert solve(read("p wcnf 1 2 5\n5 1 0\n6 -1 0")).status == "unsatisfiable"
    assert solve(read("4 0\n4 0\n1 3 0")).objective == 8
    assert solve(read(f"h 1 0\nh 2 0\n{MAX_VALUE - 1} -1 0\n1 -1 -2 0")).objective == MAX_VALUE
    assert dict(solve(read("c p show 2 0\nh 1 0\n5 -1 2 0")).solution) == {"x[2]": 1}
    with pytest.warns(ArcwiseWarning, match="declares 9 clauses, but there are 1"):
        read("p wcnf 1 9 5\n1 1 0")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p wcnf 2\n", "line 1: expected the header"),
        ("p wcnf 2 1 -5\n", "line 1: expected the header"),
        ("c\np cnf 2 1\n1 2 0", "line 2: 'p cnf' has no weights"),
        ("h 1 0\np wcnf 1 1 5", "line 2: the header must come once"),
        ("p wcnf 2 1 5\n1 3 0", "line 2: variable 3 is beyond the 2"),
        ("h 1 0\n-3 1 0", "line 2: expected 'h' or a weight, .* not '-3'"),
        ("0.5 1 0", "line 1: expected 'h' or a weight, .* not '0.5'"),
        ("h 1 x 0", "line 1: expected an integer, not 'x'"),
        ("3 1 2\n5 -1 0", "line 1: expected 0 at the end"),
        ("h 1 0\n5", "line 2: expected a clause after the weight"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError, match=f"f.wcnf, {message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{MAX_VALUE} 1 0\n1 -1 0", "line 2: the weights of soft clauses add up to more"),
        ("h 1 0\n1 99999999999 0", "line 2: .* array-size"),
        ("p wcnf 99999999999 0", "line 1: .* array-size"),
    ],
)
def test_what_is_too_large_is_refused(text, message):
    with pytest.raises(TooLargeError, match=f"f.wcnf, {message}"):
        read(text)
