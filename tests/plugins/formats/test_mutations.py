"""Damaged FlatZinc and DIMACS files are read or refused, and nothing else."""

import random

import pytest

from arcwise import InputError, load
from arcwise.plugin import Source

SAMPLES = {
    "a.col": "c a triangle\np edge 3 3\ne 1 2\ne 2 3\ne 1 3\n",
    "a.cnf": "c two clauses\np cnf 3 2\n1 -2 0\n2 3 -1 0\n",
    "a.wcnf": "c ind 1 2 0\np wcnf 3 2 9\n9 1 -2 0\n4 2 3 -1 0\n",
    "b.wcnf": "h 1 -2 0\n4 2 3 -1 0\n7 -3 0\n",
    "a.fzn": """array [1..2] of int: k = [1,-2];
var 1..5: x :: output_var;
var {1,3}: y :: var_is_introduced;
var bool: b = true;
array [1..2] of var int: xs :: output_array([1..2]) = [x,y];
constraint int_lin_le_reif(k,xs,3,b);
constraint array_int_element(y,[2,4,5],x) :: domain;
solve :: int_search(xs,first_fail,indomain_min,complete) minimize x;
""",
}
PIECES = ["", *"[]{}(),;:=-0 \n%x", "..", "::", "1.5", "9" * 25, "true", "var"]


@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_mutants_give_only_clear_errors(name):
    rng, text, refused = random.Random(0), SAMPLES[name], 0
    load(Source(text, name))
    for _ in range(1500):
        start = rng.randrange(len(text))
        mutant = text[:start] + rng.choice(PIECES) + text[start + rng.choice([0, 1, 4]) :]
        try:
            load(Source(mutant, name))
        except InputError:
            refused += 1
    assert 500 < refused < 1500
