"""The solver library against the standard decompositions, on an old and a current MiniZinc."""

import json
import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest

import arcwise_plugins.minizinc
from arcwise import Problem, load, solutions
from arcwise.plugin import Source

pytestmark = pytest.mark.external
HERE = Path(__file__).parent
LIBRARY = Path(arcwise_plugins.minizinc.__file__).parent / "data" / "mznlib"
WASM = HERE.parents[2] / "build/minizinc/node_modules/minizinc/dist"


def job(model, library):
    """The files and arguments that compile a model, with our library or with none."""
    solver = {"id": "org.example.test", "name": "Test", "version": "1", "executable": "test.msc"}
    files = {f"lib/{file.name}": file.read_text() for file in LIBRARY.iterdir()}
    files["test.msc"] = json.dumps(solver | ({"mznlib": "./lib"} if library else {}))
    files["model.mzn"] = f'include "globals.mzn"; include "nosets.mzn"; {model}'
    return files, ["--solver", "./test.msc", "-c", "model.mzn", "--fzn", "model.fzn"]


def native(folder):
    if not shutil.which("minizinc"):
        pytest.skip("needs minizinc on PATH")
    (folder / "lib").mkdir()

    def flatten(model, library=True):
        files, arguments = job(model, library)
        for name, text in files.items():
            (folder / name).write_text(text)
        settings = {"cwd": folder, "capture_output": True, "text": True, "timeout": 120}
        said = subprocess.run(["minizinc", *arguments], **settings)
        assert said.returncode == 0, said.stderr
        assert not library or "lib/" not in said.stderr
        return (folder / "model.fzn").read_text()

    yield flatten


def webassembly(folder):
    if not (shutil.which("node") and WASM.exists()):
        pytest.skip("needs node, and the MiniZinc that `make current-minizinc` installs")
    command = "node", HERE / "wasm_worker.cjs", WASM
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, **pipes) as worker:

        def flatten(model, library=True):
            files, arguments = job(model, library)
            message = {"args": arguments, "files": files, "outputFiles": ["model.fzn"]}
            print(json.dumps(message), file=worker.stdin, flush=True)
            reply = json.loads(worker.stdout.readline())
            assert reply["code"] == 0, reply.get("stderr") or reply
            assert not library or "lib/" not in reply.get("stderr", "")
            return reply["outputFiles"]["model.fzn"]

        yield flatten


@pytest.fixture(scope="module", params=[native, webassembly])
def flatten(request, tmp_path_factory):
    """Compiles a model, and fails if there is a warning about our library."""
    yield from request.param(tmp_path_factory.mktemp("minizinc"))


# An array keeps its name in current FlatZinc only if it is numbered from 1, as `row` is.
X = """array[1..7] of var 0..2: row; var int: n = row[7];
    array[0..2] of var int: x = array1d(0..2, row[1..3]);
    array[0..2] of var int: y = array1d(0..2, row[4..6]); constraint """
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


def independent(constraints):
    """One model with a copy of the variables for each constraint, so that it compiles once."""
    return "".join(
        re.sub(r"\b([xyn]|row)\b", rf"\g<1>_{i}", f"{X}{constraint};\n")
        for i, constraint in enumerate(constraints)
    )


def solution_sets(text, constraints):
    """The values of (*x, *y, n) that satisfy each constraint of an `independent` model."""
    problem, sets = load(Source(text, "model.fzn")), {}
    for i, constraint in enumerate(constraints):
        own = problem.arrays[f"row_{i}"]
        part = component(problem, own)
        sets[constraint] = {tuple(s[v.name] for v in own) for s in solutions(part, "mac")}
    return sets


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


def test_the_library_agrees_with_the_standard_decompositions(flatten):
    text = flatten(independent(GLOBALS))
    ours = solution_sets(text, GLOBALS)
    standard = solution_sets(flatten(independent(GLOBALS), library=False), GLOBALS)
    for constraint in GLOBALS:
        assert ours[constraint] == standard[constraint] != set(), constraint
    claimed = "".join(file.read_text() for file in LIBRARY.glob("[af]*.mzn"))
    for name in re.findall(r"predicate (\w+)\([^()]*\);", claimed):
        assert f"constraint {name}(" in text


def accepts(word, first_letter):
    """The automaton of the `regular` calls in GLOBALS."""
    state, moves = 1, {(1, 0): 1, (1, 1): 2, (2, 1): 1}
    for letter in word:
        state = moves.get((state, letter - first_letter))
    return state == 1


# Where the standard library of some version has no answer to compare with, or another one.
MEANINGS = {
    "n = 0 <-> regular(x, 2, 2, [|1,2|0,1|], 1, {1})": lambda x, y, n: (n == 0) == accepts(x, 1),
    "n = 0 <-> regular(x, 2, 0..1, array2d(1..2, 0..1, [1,2,0,1]), 1, {1})":
        lambda x, y, n: (n == 0) == accepts(x, 0),
    "n = 0 \\/ regular([3 * x[0] - 2, x[1]], 2, 2, [|1,2|0,1|], 1, {1})":
        lambda x, y, n: n == 0 or accepts([3 * x[0] - 2, x[1]], 1),
    "n = 0 \\/ table([x[0], x[1]], [|0,1|2,2|])":
        lambda x, y, n: n == 0 or x[:2] in {(0, 1), (2, 2)},
    "n = 0 \\/ alldifferent(x)": lambda x, y, n: n == 0 or len(set(x)) == 3,
    "n = 0 \\/ count_leq(x, 1, n)": lambda x, y, n: n <= x.count(1),
    "n = 0 \\/ lex_less(x, y)": lambda x, y, n: n == 0 or x < y,
    "n = 0 \\/ nvalue(n, x)": lambda x, y, n: n in (0, len(set(x))),
    "global_cardinality(x, [1, 1], [n, y[0]])": lambda x, y, n: x.count(1) == n == y[0],
    "global_cardinality_closed(x, [1, 1, 2], [n, y[0], y[1]])":
        lambda x, y, n: 0 not in x and x.count(1) == n == y[0] and x.count(2) == y[1],
    "global_cardinality(x, [1, 1], [1, 0], [3, 2])": lambda x, y, n: 1 <= x.count(1) <= 2,
    "global_cardinality_closed(x, [1, 1, 2], [2, 2, 0], [3, 3, 3])":
        lambda x, y, n: 0 not in x and x.count(1) >= 2,
}  # fmt: skip


def test_reified_globals_and_repeated_values_against_brute_force(flatten):
    found = solution_sets(flatten(independent(MEANINGS)), MEANINGS)
    for constraint, holds in MEANINGS.items():
        rows = product(range(3), repeat=7)
        assert found[constraint] == {r for r in rows if holds(r[:3], r[3:6], r[6])}, constraint
