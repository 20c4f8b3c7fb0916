"""Random job shops: each way to solve them, beside cosoco if it is on the PATH.

Usage: python benchmarks/scheduling.py [--sizes 8 10] [--limit 60]
"""

import argparse
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from arcwise import Maximum, NoOverlap, Ordered, Problem, dumps

MAC = "restarts=geometric, cutoff=30, last-conflict=2, save-solution=true"
PIPELINES = {
    "auto": "auto",
    "no edge finding": f"mac(propagator=[ac3bit, no-overlap(edge-finding=false)], {MAC})",
    "lns": "lns",
}


def job_shop(size):
    rng, problem = random.Random(1), Problem()
    machines, ends = [{} for _ in range(size)], []
    for starts in problem.array("s", (size, size), range(50 * size * size)):
        lengths = [rng.randint(1, 99) for _ in starts]
        problem.add(Ordered(starts, "<=", lengths[:-1]))
        ends.append(starts[-1] + lengths[-1])
        for machine, start, length in zip(rng.sample(machines, size), starts, lengths, strict=True):
            machine[start] = length
    for machine in machines:
        problem.add(NoOverlap(machine.keys(), machine.values()))
    problem.minimize(Maximum(ends))
    return problem


def measure(command, limit):
    """The best makespan, whether it was proved, and the seconds taken."""
    started = time.monotonic()
    output = subprocess.run(
        ["timeout", str(limit), *command], capture_output=True, text=True
    ).stdout
    best = min(map(int, re.findall(r"^o (\d+)", output, re.M)), default=None)
    return best, "OPTIMUM" in output, time.monotonic() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[8, 10])
    parser.add_argument("--limit", type=float, default=60)
    arguments = parser.parse_args()
    print("| Size | Solver | Makespan | Proved | Seconds | Time against the first |")
    print("|---|---|---|---|---|---|")
    for size in arguments.sizes:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "shop.xml")
            file.write_text(dumps(job_shop(size), "xcsp3"))
            commands = {"cosoco": ["cosoco", file, "-colors=0"]} if shutil.which("cosoco") else {}
            ours = [sys.executable, "-m", "arcwise", "solve", file, "--output", "xcsp", "-p"]
            commands |= {name: [*ours, pipeline] for name, pipeline in PIPELINES.items()}
            first = None
            for name, command in commands.items():
                best, proved, seconds = measure(command, arguments.limit)
                first = first or seconds
                cells = [size, name, best, proved, f"{seconds:.2f}", f"{seconds / first:.2f}"]
                print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
