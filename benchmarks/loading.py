"""How long a large model takes to reach its first node, beside a peer. Prints Markdown tables.

Usage: python benchmarks/loading.py flatzinc OURS.fzn GECODES.fzn ...   (pairs; needs fzn-gecode)
       python benchmarks/loading.py xcsp3 ACE.jar FILE.xml ...
       python benchmarks/loading.py python [CONSTRAINTS]                (needs ortools)
       python benchmarks/loading.py growth

Each figure is CPU time or peak memory, the best of three runs. A file's is for a whole process
that stops at its first node; from Python, imports are left out.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from time import process_time
from typing import Any

SOLVE = [sys.executable, "-m", "arcwise", "solve", "--node-limit", "1", "--json"]
BYTES_PER_BLOCK = 480
MOST_SECONDS, MOST_BYTES = 120, 16 * 2**30

Command = Sequence[Any]


def measured(command: Command) -> tuple[float, float, str]:
    """Seconds, MB and the output."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))

    runs = []
    for _ in range(3):
        with tempfile.TemporaryFile("w+") as output:
            child = subprocess.Popen(list(map(str, command)), stdout=output, preexec_fn=cap)
            _, status, usage = os.wait4(child.pid, 0)
            if status:
                sys.exit(f"{command} failed")
            output.seek(0)
            runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read()))
    return min(runs)


def compare(peer: str, cases: Iterable[tuple[Path, Command]]) -> None:
    print(f"| File | MB | Seconds | {peer}'s | Peak MB | {peer}'s |\n|---|--:|--:|--:|--:|--:|")
    times, peaks = [], []
    for path, command in cases:
        (seconds, peak, _), (theirs, their_peak, _) = measured([*SOLVE, path]), measured(command)
        figures = f"{seconds:.2f} | {theirs:.2f} | {peak:.0f} | {their_peak:.0f}"
        print(f"| {path.name.split('.')[0]} | {path.stat().st_size / 1e6:.1f} | {figures} |")
        times.append(seconds / theirs)
        peaks.append(peak / their_peak)
    print(f"\nTo {peer}: time {geometric_mean(times):.2f}, memory {geometric_mean(peaks):.2f}")


def mixed(count: int) -> Iterator[tuple[int, list[int], list[int]]]:
    """For each constraint its kind, five variables and five coefficients."""
    draw = random.Random(0)
    for i in range(count):
        yield i % 5, draw.sample(range(count // 5), 5), [draw.randint(1, 9) for _ in range(5)]


def in_arcwise(count: int) -> None:
    from arcwise import AllDifferent, Problem, solve

    rows, started, problem = list(mixed(count)), process_time(), Problem()
    x, b = problem.array("x", count // 5, range(1001)), problem.array("b", count // 5, range(2))
    for kind, places, weights in rows:
        i, j, k = places[:3]
        if kind == 0:
            problem.add(sum(w * x[n] for w, n in zip(weights, places, strict=True)) <= 20_000)
        elif kind == 1:
            problem.add(b[k].implies(x[i] + 3 <= x[j]))
        elif kind == 2:
            problem.add(b[i] | ~b[j] | b[k])
        else:
            problem.add(x[i] != x[j] + 1 if kind == 3 else AllDifferent([x[i], x[j], x[k]]))
    built = process_time()
    solve(problem, "lcg", node_limit=0)
    print(built - started, process_time() - started)


def in_cp_model(count: int) -> None:
    from ortools.sat.python import cp_model

    rows, started, model = list(mixed(count)), process_time(), cp_model.CpModel()
    x = [model.new_int_var(0, 1000, f"x[{i}]") for i in range(count // 5)]
    b = [model.new_bool_var(f"b[{i}]") for i in range(count // 5)]
    for kind, places, weights in rows:
        i, j, k = places[:3]
        if kind == 0:
            model.add(sum(w * x[n] for w, n in zip(weights, places, strict=True)) <= 20_000)
        elif kind == 1:
            model.add(x[i] + 3 <= x[j]).only_enforce_if(b[k])
        elif kind == 2:
            model.add_bool_or([b[i], ~b[j], b[k]])
        elif kind == 3:
            model.add(x[i] != x[j] + 1)
        else:
            model.add_all_different([x[i], x[j], x[k]])
    built, solver = process_time(), cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.cp_model_presolve = 1, False
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.stop_after_root_propagation = True
    solver.solve(model)
    print(built - started, process_time() - started)


def built(library: str, count: int) -> tuple[float, float, float]:
    """Seconds to build, seconds to build and post, and MB."""
    _, peak, output = measured([sys.executable, __file__, library, count])
    building, posting = map(float, output.split())
    return building, posting, peak


def flatzinc(megabytes: float) -> str:
    """Sums, reifications, clauses and aliases, as MiniZinc writes them."""
    rng, n = random.Random(0), int(megabytes * 1e6 / BYTES_PER_BLOCK)
    introduced = ":: var_is_introduced :: is_defined_var"
    lines = ["array [1..3] of int: c = [2,-3,1];"]
    for i in range(n):
        lines += [f"var 1..100: X_{i}_;", f"var bool: B_{i}_ {introduced};"]
        lines.append(f"var 0..1: I_{i}_ {introduced};")
    members = ",".join(f"X_{i}_" for i in range(n))
    lines.append(f"array [1..{n}] of var int: x :: output_array([1..{n}]) = [{members}];")
    for i in range(n):
        j, k = rng.sample(range(n), 2)
        lines += [
            f"constraint int_le_reif(X_{i}_,X_{j}_,B_{i}_) :: defines_var(B_{i}_);",
            f"constraint bool2int(B_{i}_,I_{i}_) :: defines_var(I_{i}_);",
            f"constraint int_lin_le(c,[X_{j}_,X_{k}_,I_{i}_],{rng.randrange(200)});",
            f"constraint bool_clause([B_{i}_,B_{j}_],[B_{k}_]);",
            f"constraint int_lin_ne([1,-1],[X_{j}_,X_{k}_],{rng.randrange(9)});",
        ]
    return "\n".join([*lines, "solve satisfy;\n"])


def growth() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, files = Path(folder, "model.fzn"), []
        for megabytes in (5, 50):
            path.write_text(flatzinc(megabytes))
            files.append(measured([*SOLVE, path])[:2])
    models = [built("arcwise", count)[1:] for count in (50_000, 500_000)]
    print("| Ten times | Time | Memory |\n|---|--:|--:|")
    for name, (small, large) in ("5 MB of FlatZinc", files), ("50,000 from Python", models):
        print(f"| {name} | {large[0] / small[0]:.1f} | {large[1] / small[1]:.1f} |")


def main() -> None:
    match sys.argv[1:]:
        case ["flatzinc", *files]:
            pairs = zip(files[::2], files[1::2], strict=True)
            compare("Gecode", [(Path(a), ["fzn-gecode", "-node", "1", b]) for a, b in pairs])
        case ["xcsp3", jar, *files]:
            ace = ["-npc", "-search=false"]
            compare("ACE", [(Path(file), ["java", "-jar", jar, file, *ace]) for file in files])
        case ["python", *count]:
            print("| | Building | And posting | Peak MB |\n|---|--:|--:|--:|")
            for library in ("arcwise", "cp_model"):
                building, posting, peak = built(library, int(count[0]) if count else 100_000)
                print(f"| {library} | {building:.2f} | {posting:.2f} | {peak:.0f} |")
        case ["growth"]:
            growth()
        case ["arcwise" | "cp_model" as library, count]:
            (in_arcwise if library == "arcwise" else in_cp_model)(int(count))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
