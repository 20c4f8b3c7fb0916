"""The solver library against the standard decompositions, on an old and a current MiniZinc."""

import json
import re
import shutil
import subprocess
from itertools import combinations, product
from pathlib import Path

import pytest

import arcwise_plugins.minizinc
from arcwise import Problem, load, solutions, solve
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


@pytest.mark.slow
def test_the_library_agrees_with_the_standard_decompositions(flatten):
    text = flatten(independent(GLOBALS))
    ours = solution_sets(text, GLOBALS)
    standard = solution_sets(flatten(independent(GLOBALS), library=False), GLOBALS)
    for constraint in GLOBALS:
        assert ours[constraint] == standard[constraint] != set(), constraint
    text += flatten(with_optional_tasks(OPTIONAL))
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


def apart(tasks, strict=False):
    present = [(s, d) for s, d in tasks if s is not None and (strict or d)]
    return all(s + d <= t or t + e <= s for (s, d), (t, e) in combinations(present, 2))


def fits(tasks, heights, capacity):
    present = [(s, d, h) for (s, d), h in zip(tasks, heights, strict=True) if s is not None]
    return all(sum(h for s, d, h in present if s <= t < s + d) <= capacity for t in range(-2, 9))


def spans(whole, tasks):
    present = [(s, s + d) for s, d in tasks if s is not None]
    if not present:
        return whole == (None, 0)
    starts, ends = zip(*present, strict=True)
    return whole == (min(starts), max(ends) - min(starts))


def is_one_of(whole, tasks):
    return spans(whole, tasks) and sum(s is not None for s, _ in tasks) <= 1


def is_a_tour(successors):
    toured = {i: j for i, j in enumerate(successors, 1) if j is not None}
    return sorted(toured) == sorted(toured.values()) and all(i != j for i, j in toured.items())


# Each meaning takes three tasks, as pairs of a start (None if absent) and a duration.
OPTIONAL = {
    "disjunctive(s, d)": lambda *tasks: apart(tasks),
    "disjunctive_strict(s, d)": lambda *tasks: apart(tasks, strict=True),
    "disjunctive(s, [2, 1, 1])":
        lambda a, b, c: apart([(a[0], 2), (b[0], 1), (c[0], 1)]),
    "disjunctive_strict([s[1], <>, 1, s[2]], [d[1], 2, 0, 2])":
        lambda a, b, c: apart([a, (1, 0), (b[0], 2)], strict=True),
    "disjunctive_strict(array1d(0..2, s), array1d(0..2, [d[1] - 1, 2, 0]))":
        lambda a, b, c: a[1] > 0 and apart([(a[0], a[1] - 1), (b[0], 2), (c[0], 0)], strict=True),
    "cumulative(s, d, [1, 2, 3], 2)": lambda *tasks: fits(tasks, [1, 2, 3], 2),
    "cumulative([s[1], <>, s[2], 1], [2, 2, d[2], 1], [d[1], 9, 1, 1], d[3])":
        lambda a, b, c: fits([(a[0], 2), b, (1, 1)], [a[1], 1, 1], c[1]),
    "span(s[1], d[1], s[2..3], d[2..3])": lambda a, *rest: spans(a, rest),
    "span(s[1], d[1], [<>, 1, s[2]], [2, d[3], d[2] - 1])":
        lambda a, b, c: spans(a, [(1, c[1]), (b[0], b[1] - 1)]),
    "span(1, d[1], s[2..3], d[2..3])": lambda a, *rest: spans((1, a[1]), rest),
    "span(s[1], d[1], [s[i] | i in 1..0], [])": lambda a, b, c: spans(a, []),
    "alternative(s[1], d[1], s[2..3], d[2..3])": lambda a, *rest: is_one_of(a, rest),
    "alternative(1, d[1], [s[2], <>, s[3]], [1, 0, 2])":
        lambda a, b, c: is_one_of((1, a[1]), [(b[0], 1), (c[0], 2)]),
    "disjunctive([s[2], 1], [d[2], 1]) /\\ alternative(s[1], d[1], s[2..3], d[2..3]) /\\ "
    "cumulative([s[3], 2], [d[3], 1], [1, 1], 1)":
        lambda a, b, c: is_one_of(a, [b, c]) and apart([b, (1, 1)]) and apart([c, (2, 1)]),
    "circuit(s)": lambda *tasks: is_a_tour([s for s, _ in tasks]),
    "d[3] = 0 \\/ disjunctive_strict(s, d)": lambda *tasks: not tasks[2][1] or apart(tasks, True),
    "d[3] = 0 \\/ cumulative(s, d, [1, 2, 1], 2)":
        lambda *tasks: not tasks[2][1] or fits(tasks, [1, 2, 1], 2),
}  # fmt: skip
ABSENT = 9


def with_optional_tasks(constraints, first=1):
    declarations = f"""array[1..3] of var opt {first}..{first + 2}: s; array[1..3] of var 0..2: d;
        array[1..6] of var {first}..{ABSENT} union 0..2: row;
        constraint forall(i in 1..3)(row[i] = (s[i] default {ABSENT}) /\\ row[3 + i] = d[i]);"""
    return "".join(
        re.sub(r"\b([sd]|row)\b", rf"\g<1>_{i}", f"{declarations} constraint {constraint};\n")
        for i, constraint in enumerate(constraints)
    )


@pytest.mark.parametrize("first", [1, 0, -1])  # MiniZinc marks absence by 0 where it can
@pytest.mark.slow
def test_optional_tasks_against_brute_force(flatten, first):
    found = solution_sets(flatten(with_optional_tasks(OPTIONAL, first)), OPTIONAL)
    rows = list(product(*[[ABSENT, *range(first, first + 3)]] * 3, *[range(3)] * 3))
    for constraint, holds in OPTIONAL.items():
        expected = {
            row
            for row in rows
            if holds(*[(None if row[i] == ABSENT else row[i], row[3 + i]) for i in range(3)])
        }
        assert found[constraint] == expected != set(), constraint


@pytest.mark.slow
def test_optional_tasks_agree_with_the_standard_decompositions(flatten):
    # MiniZinc 2.6.4 aborts on its own span over no tasks, or over a constant absent one.
    cases = [c for c in OPTIONAL if not re.match(r"(span|alternative).*(<>|\[\])", c)]
    model = with_optional_tasks(cases)
    ours, standard = (solution_sets(flatten(model, library), cases) for library in (True, False))
    for constraint in cases:
        assert ours[constraint] == standard[constraint], constraint


@pytest.mark.parametrize(("name", "longest"), [("span", 7), ("alternative", 3)])
def test_optional_tasks_need_no_declared_bounds(flatten, name, longest):
    model = f"""array[1..2] of var opt int: s; var int: s0; var 0..9: d0;
        constraint forall(x in s)(absent(x) \\/ deopt(x) in 1..5);
        constraint {name}(s0, d0, s, [2, 3]) /\\ disjunctive(s, [2, 3]); solve maximize d0;"""
    assert solve(load(Source(flatten(model), "model.fzn"))).objective == longest


def test_a_flexible_shop_is_a_no_overlap_on_the_starts_of_its_jobs(flatten):
    model = """array[1..3] of var 0..9: start; array[1..3] of var int: size;
        array[1..3, 1..2] of var opt 0..9: on; array[1..3, 1..2] of int: takes = [|2,3|4,6|5,3|];
        constraint forall(j in 1..3)(alternative(start[j], size[j], on[j, ..], takes[j, ..]));
        constraint forall(m in 1..2)(disjunctive(on[.., m], takes[.., m]));
        solve minimize max(j in 1..3)(start[j] + size[j]);"""
    problem = load(Source(flatten(model), "model.fzn"))
    machines = [c for c in problem.constraints if c.kind == "no-overlap"]
    assert [list(map(id, c.starts)) for c in machines] == [[*map(id, problem.arrays["start"])]] * 2
    result = solve(problem)
    assert (result.status, result.objective) == ("optimal", 6)


def test_optional_successors_reach_the_circuit_constraint(flatten):
    text = flatten("array[1..4] of var opt 1..4: next; constraint circuit(next);")
    assert "constraint arcwise_subcircuit(" in text
