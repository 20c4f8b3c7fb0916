"""Is reading FlatZinc linear in the file's size? Prints a Markdown table.

Usage: python benchmarks/flatzinc_reading.py [MEGABYTES ...]   (by default 5 and 50)

If Gecode's `fzn-gecode` is on the PATH, it reads the same files, which fail at the root.
"""

import random
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BYTES_PER_BLOCK = 480
READ = """import arcwise, gc, os, sys
gc.set_threshold(200_000, 20, 20)  # as the command line does
arcwise.load(sys.argv[1])
os._exit(0)"""


def flatzinc(megabytes: float) -> str:
    """Sums, reifications, clauses and aliases, as MiniZinc writes them."""
    rng, n = random.Random(0), max(int(megabytes * 1e6 / BYTES_PER_BLOCK), 3)
    introduced = ":: var_is_introduced :: is_defined_var"
    lines = ["array [1..3] of int: c = [2,-3,1];"]
    for i in range(n):
        lines += [f"var 1..100: X_{i}_;", f"var bool: B_{i}_ {introduced};"]
        lines.append(f"var 0..1: I_{i}_ {introduced};")
    members = ",".join(f"X_{i}_" for i in range(n))
    lines.append(f"array [1..{n}] of var int: x :: output_array([1..{n}]) = [{members}];")
    for i in range(n):
        j, k = rng.randrange(n), rng.randrange(n)
        lines += [
            f"constraint int_le_reif(X_{i}_,X_{j}_,B_{i}_) :: defines_var(B_{i}_);",
            f"constraint bool2int(B_{i}_,I_{i}_) :: defines_var(I_{i}_);",
            f"constraint int_lin_le(c,[X_{j}_,X_{k}_,I_{i}_],{rng.randrange(200)});",
            f"constraint bool_clause([B_{i}_,B_{j}_],[B_{k}_]);",
            f"constraint int_lin_ne([1,-1],[X_{i}_,X_{k}_],{rng.randrange(9)});",
        ]
    return "\n".join([*lines, "constraint bool_eq(false,true);", "solve satisfy;\n"])


def cpu_seconds(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    peer, first = shutil.which("fzn-gecode"), None
    print("| MB | CPU seconds | per MB | per MB, to the first row | to fzn-gecode |")
    print("|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        path.write_text(flatzinc(0))
        start_up = cpu_seconds(sys.executable, "-c", READ, path)
        for megabytes in map(float, sys.argv[1:] or (5, 50)):
            size = path.write_text(flatzinc(megabytes)) / 1e6
            seconds = cpu_seconds(sys.executable, "-c", READ, path) - start_up
            rate = seconds / size
            first = first or rate
            ratio = f"{seconds / cpu_seconds(peer, path):.1f}" if peer else ""
            print(f"| {size:.1f} | {seconds:.2f} | {rate:.3f} | {rate / first:.2f} | {ratio} |")


if __name__ == "__main__":
    main()
