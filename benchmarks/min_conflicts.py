"""min-conflicts on n queens: growth in time and memory, and the ratio to python-constraint2.

    python benchmarks/min_conflicts.py [--peer-python PYTHON]

Each run has a process of its own. Times cover building the model and solving it, not imports.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
from itertools import combinations
from statistics import median
from time import perf_counter


def arcwise_queens(n, seed):
    from arcwise import AllDifferent, Problem, solve

    started, problem = perf_counter(), Problem()
    q = problem.array("q", n, range(n))
    problem.add(AllDifferent(q))
    problem.add(AllDifferent(x + i for i, x in enumerate(q)))
    problem.add(AllDifferent(x - i for i, x in enumerate(q)))
    built = perf_counter()
    solution = solve(problem, "min-conflicts", seed=seed).solution
    return started, built, solution and solution["q"]


def peer_queens(n, seed):
    """One constraint a pair: the peer's all-different takes no `x + c` terms."""
    from constraint import MinConflictsSolver, Problem

    started = perf_counter()
    problem = Problem(MinConflictsSolver(rand=random.Random(seed)))
    problem.addVariables(range(n), range(n))
    for i, j in combinations(range(n), 2):
        problem.addConstraint(lambda a, b, gap=j - i: a != b and abs(a - b) != gap, (i, j))
    built = perf_counter()
    solution = problem.getSolution()
    return started, built, solution and [solution[i] for i in range(n)]


def run_here(solver, n, seed):
    queens = {"arcwise": arcwise_queens, "peer": peer_queens}[solver]
    queens(8, seed)  # loads what is imported lazily
    started, built, columns = queens(n, seed)
    ended = perf_counter()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    lines = [{column + slope * i for i, column in enumerate(columns or ())} for slope in (0, 1, -1)]
    return {
        "solved": all(len(line) == n for line in lines),
        "model": built - started,
        "total": ended - started,
        "megabytes": peak / (2**20 if sys.platform == "darwin" else 2**10),
    }


def measure(python, solver, n, seeds):
    runs = []
    for seed in range(seeds):
        command = [python, __file__, "--run", solver, str(n), str(seed)]
        runs.append(json.loads(subprocess.check_output(command)))
    medians = {key: median(run[key] for run in runs) for key in runs[0]}
    return medians | {"solved": f"{sum(run['solved'] for run in runs)} of {seeds}"}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[12_500, 25_000, 50_000, 100_000])
    parser.add_argument("--seeds", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--peer-python", help="an interpreter that has python-constraint2")
    parser.add_argument("--peer-size", type=int, default=200)
    parser.add_argument("--run", nargs=3, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.run:
        print(json.dumps(run_here(given.run[0], *map(int, given.run[1:]))))
        return
    print("| Queens | Solved | Model (s) | Total (s) | Per queen (µs) | Peak memory (MB) |")
    print("|--:|--:|--:|--:|--:|--:|")
    for n in given.sizes:
        run = measure(sys.executable, "arcwise", n, given.seeds)
        times = f"{run['model']:.2f} | {run['total']:.2f} | {1e6 * run['total'] / n:.0f}"
        print(f"| {n:,} | {run['solved']} | {times} | {run['megabytes']:.0f} |", flush=True)
    if given.peer_python:
        ours = measure(sys.executable, "arcwise", given.peer_size, given.seeds)
        theirs = measure(given.peer_python, "peer", given.peer_size, given.seeds)
        print(f"\n| {given.peer_size} queens | Solved | Total (s) | Ratio |\n|---|--:|--:|--:|")
        for name, run in (("Arcwise", ours), ("python-constraint2", theirs)):
            ratio = run["total"] / ours["total"]
            print(f"| {name} | {run['solved']} | {run['total']:.3f} | {ratio:,.0f} |")


if __name__ == "__main__":
    main()
