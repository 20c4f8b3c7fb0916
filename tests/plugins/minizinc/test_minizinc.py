"""Through the real MiniZinc."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import arcwise_plugins.minizinc
from arcwise import Problem, load, solutions

pytestmark = pytest.mark.external
needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs minizinc on PATH")
LIBRARY = Path(arcwise_plugins.minizinc.__file__).parent / "data" / "mznlib"


def run(home, *command):
    environment = {**os.environ, "HOME": str(home)}
    settings = {"capture_output": True, "text": True, "timeout": 120}
    return subprocess.run(command, cwd=home, env=environment, **settings)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a home")
    assert run(folder, sys.executable, "-m", "arcwise", "minizinc", "install").returncode == 0
    return folder


def minizinc(home, model, *flags):
    (home / "model.mzn").write_text(model)
    return run(home, "minizinc", "--solver", "arcwise", *flags, "model.mzn")


def test_install_and_uninstall(tmp_path):
    command = sys.executable, "-m", "arcwise", "minizinc"
    run(tmp_path, *command, "install", "--directory", "solvers")
    configuration = json.loads((tmp_path / "solvers" / "arcwise.msc").read_text())
    assert os.access(configuration["executable"], os.X_OK)
    assert Path(configuration["mznlib"], "redefinitions.mzn").exists()
    run(tmp_path, *command, "uninstall", "--directory", "solvers")
    assert not list((tmp_path / "solvers").iterdir())


@needs_minizinc
def test_queens_with_data_flags_and_a_pipeline(home):
    (home / "data.dzn").write_text("n = 6;")
    model = """include "globals.mzn"; int: n; array[1..n] of var 1..n: q;
        constraint alldifferent(q) /\\ alldifferent(i in 1..n)(q[i] + i)
            /\\ alldifferent(i in 1..n)(q[i] - i);"""
    said = minizinc(home, model, "-a", "-s", "-v", "--pipeline", "ac3, fc", "data.dzn")
    assert said.stdout.count("-" * 10) == 4
    assert "q = [2, 4, 6, 1, 3, 5];" in said.stdout
    assert "=" * 10 in said.stdout
    assert "%%%mzn-stat: nodes=" in said.stdout
    assert "\nfc: " in said.stderr


@needs_minizinc
def test_sets_unbounded_integers_and_floats(home):
    sets = (
        "var set of 1..4: s; constraint card(s) = 2; solve maximize sum(i in 1..4)(i * (i in s));"
    )
    assert minizinc(home, sets).stdout.split() == ["s", "=", "3..4;", "-" * 10, "=" * 10]
    unbounded = minizinc(
        home, "var int: x; constraint x > 3; solve maximize x;", "--int-bound", "9"
    )
    assert "-" * 10 in unbounded.stdout
    assert "=" * 10 not in unbounded.stdout
    floats = minizinc(home, "var 0.0..1.0: f; constraint f > 0.5;")
    assert floats.returncode != 0
    assert "floats are not supported, and f is a float variable" in floats.stderr


X = "array[0..2] of var 0..2: x; array[0..2] of var 0..2: y; var 0..2: n; constraint "
ONE_BASED = "[x[0], x[1], x[2]]"
GLOBALS = [
    "alldifferent(x)",
    "alldifferent_except_0(x)",
    "all_equal(x)",
    f"table({ONE_BASED}, [|0,1,2|2,2,1|])",
    "table([n > 0, x[0] > 0], [|true,false|false,true|])",
    "regular(x, 2, 2, [|1,2|0,1|], 1, {1})",
    "regular(x, 2, 0..1, array2d(1..2, 0..1, [1,2,0,1]), 1, {1})",
    "regular_nfa(x, 2, 2, [|{1,2},{2}|{},{1}|], 1, {1})",
    "mdd([x[0], n], 3, [1,2,2], 4, [1,1,2,3], [{0},{1,2},{1},{0,2}], [2,3,0,0])",
    "mdd_nondet([x[0], n], 3, [1,2,2], 4, [1,1,2,3], [{0,1},{1,2},{1},{0,2}], [2,3,0,0])",
    "circuit(x)",
    "subcircuit(x)",
    "inverse(x, y)",
    "cumulative([x[0], x[1], x[2]], [2, 1, y[0]], [1, 1, y[1]], n)",
    "disjunctive(x, y)",
    "disjunctive_strict(x, y)",
    "diffn([x[0], x[1]], [y[0], y[1]], [n, 2], [2, 2])",
    "diffn_nonstrict([x[0], x[1]], [y[0], y[1]], [n, 2], [2, 2])",
    "diffn_k([|x[0], y[0]|x[1], y[1]|], [|n, 2|2, 2|])",
    "diffn_nonstrict_k([|x[0], y[0]|x[1], y[1]|], [|n, 2|2, 2|])",
    "global_cardinality(x, [0, 2], [n, y[0]])",
    "global_cardinality_closed(x, [0, 2], [n, y[0]])",
    "global_cardinality(x, [0, 2], [1, 0], [2, 1])",
    "global_cardinality_closed(x, [0, 2], [1, 0], [2, 1])",
    "count_eq(x, y[0], n)",
    "count_leq(x, y[0], n)",
    "count_geq(x, y[0], n)",
    "count_lt(x, y[0], n)",
    "count_gt(x, y[0], n)",
    "among(n, x, {0, 2})",
    "nvalue(n, x)",
    "lex_less(x, [y[0], y[1]])",
    "lex_lesseq(x, y)",
    "lex_less([v > 0 | v in x], [v > 1 | v in y])",
    "lex_lesseq([v > 0 | v in x], [v > 1 | v in y])",
    "increasing(x)",
    "increasing([v > 0 | v in x])",
    "strictly_increasing(x)",
    "value_precede(2, 0, x)",
    "value_precede_chain([2, 0, 1], x)",
    "seq_precede_chain(x)",
    f"bin_packing(3, {ONE_BASED}, [2, 2, 1])",
    f"bin_packing_capa([2, 3], {ONE_BASED}, [2, 2, 1])",
    f"bin_packing_load(y, {ONE_BASED}, [2, 1, 1])",
    "n = max(x) /\\ y[0] = min(x)",
]


def flatten(home, model, *flags):
    said = minizinc(home, f'include "globals.mzn"; include "nosets.mzn"; {model}', "-c", *flags)
    assert said.returncode == 0, said.stderr
    return (home / "model.fzn").read_text()


def independent(constraints):
    """One model with a copy of the variables for each constraint, so that it compiles once."""
    return "".join(
        re.sub(r"\b([xyn])\b", rf"\g<1>_{i}", f"{X}{constraint};\n")
        for i, constraint in enumerate(constraints)
    )


@needs_minizinc
def test_the_library_agrees_with_the_standard_decompositions(home):
    def solution_sets(*flags):
        text = flatten(home, independent(GLOBALS), *flags)
        problem = load(home / "model.fzn")
        sets = []
        for i in range(len(GLOBALS)):
            shown = [one for one in problem.notes["output"] if one.name.endswith(f"_{i}")]
            own = [problem[name] for one in sorted(shown) for name in one.members]
            part = component(problem, own)
            sets.append({tuple(s[v.name] for v in own) for s in solutions(part, "mac")})
        return text, sets

    text, ours = solution_sets()
    _, standard = solution_sets("-G", "std")
    for constraint, found, expected in zip(GLOBALS, ours, standard, strict=True):
        assert found == expected, constraint
    for file in LIBRARY.glob("fzn_*.mzn"):
        assert " =\n" in file.read_text() or f"constraint {file.stem}(" in text


def component(problem, variables):
    """The part of the problem that is connected to the variables."""
    reached, constraints, size = dict.fromkeys(variables), [], 0
    while size < len(reached):
        size = len(reached)
        constraints = [c for c in problem.constraints if any(v in reached for v in c.scope)]
        reached |= {v: None for c in constraints for v in c.scope}
    part = Problem()
    for variable in reached:
        part.adopt(variable, problem)
    part.constraints += constraints
    return part


@needs_minizinc
def test_reified_globals_still_compile(home):
    calls = ["alldifferent(x)", "count_leq(x, 1, n)", "lex_less(x, y)", "nvalue(n, x)"]
    text = flatten(home, independent(f"n = 0 \\/ {call}" for call in calls))
    assert "_reif(" in text
