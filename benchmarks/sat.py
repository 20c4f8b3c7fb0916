"""`lcg` beside CaDiCaL on generated DIMACS files. Prints a Markdown table of CPU seconds.

Usage: python benchmarks/sat.py   (needs `cadical` on the PATH)
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from statistics import geometric_mean

Clauses = list[list[int]]
STATUS = {10: "satisfiable", 20: "unsatisfiable"}


def random_3sat(size: int, seed: int) -> Clauses:
    draw, names = random.Random(seed), range(1, size + 1)
    return [
        [x * draw.choice((1, -1)) for x in draw.sample(names, 3)] for _ in range(int(4.26 * size))
    ]


def pigeons(holes: int) -> Clauses:
    rows = [[1 + holes * i + j for j in range(holes)] for i in range(holes + 1)]
    return rows + [[-a[j], -b[j]] for a, b in combinations(rows, 2) for j in range(holes)]


def formulas() -> Iterator[tuple[str, Clauses]]:
    for size in (220, 250):
        for seed in range(4):
            yield f"3-SAT {size}, seed {seed}", random_3sat(size, seed)
    yield "8 holes", pigeons(8)


def timed(*command: str | Path) -> tuple[float, subprocess.CompletedProcess[str]]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done


def main() -> None:
    print("| Formula | Answer | lcg | CaDiCaL |\n|---|---|--:|--:|")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        for name, clauses in formulas():
            size = max(abs(x) for clause in clauses for x in clause)
            lines = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)
            path.write_text(f"p cnf {size} {len(clauses)}\n{lines}")
            ours, done = timed(sys.executable, "-m", "arcwise", "solve", path, "-plcg", "--json")
            theirs, peer = timed("cadical", "-q", path)
            if (status := json.loads(done.stdout)["status"]) != STATUS[peer.returncode]:
                sys.exit(f"the answers on {name} differ")
            ratios.append(ours / theirs)
            print(f"| {name} | {status} | {ours:.2f} | {theirs:.2f} |")
    print(f"\nlcg takes {geometric_mean(ratios):.1f} times CaDiCaL's time")


if __name__ == "__main__":
    main()
