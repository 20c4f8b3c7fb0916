"""Damaged files are solved or refused, and nothing else. MUTANTS=50000 makes a longer run."""

import os
import random

import pytest

from arcwise import InputError, load, solve
from arcwise.plugin import Source
from problems import ROOT

MUTANTS = int(os.environ.get("MUTANTS", "600"))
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
    "a.xml": (ROOT / "docs/examples/australia.xml").read_text(),
    "b.xml": """<instance format="XCSP3" type="COP">
<variables><array id="x" size="[3]"> 0..4 </array></variables>
<constraints><intension> le(add(x[0],2),x[1]) </intension><allDifferent> x[] </allDifferent>
<extension><list> x[1] x[2] </list><supports> (2,1)(4,*) </supports></extension></constraints>
<objectives><minimize type="sum"><list> x[] </list></minimize></objectives></instance>""",
}
PIECES = ["", *'[]{}(),;:=-0 \n%x<>*"\0é', "..", "::", "1.5", "9" * 25, "true", "var"]


@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_mutants_give_only_clear_errors(name):
    rng, text, refused = random.Random(0), SAMPLES[name], 0
    load(Source(text, name))
    for _ in range(MUTANTS):
        start = rng.randrange(len(text))
        mutant = text[:start] + rng.choice(PIECES) + text[start + rng.choice([0, 1, 4]) :]
        try:
            solve(load(Source(mutant, name)), node_limit=50)
        except InputError:
            refused += 1
    assert MUTANTS // 3 < refused < MUTANTS
