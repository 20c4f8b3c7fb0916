"""What a second worker gains, and what an experiment of tiny runs loses to overhead.

    python benchmarks/parallel.py [--queens 14] [--repeats 3] [--runs 10000]

Whole commands are timed, start-up included.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter


def arcwise(*arguments: object) -> tuple[float, str]:
    started = perf_counter()
    command = [sys.executable, "-m", "arcwise", *map(str, arguments)]
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return perf_counter() - started, output


def speed_up(folder: Path, queens: int, repeats: int) -> None:
    file = folder / "queens.xml"
    arcwise("generate", "queens", f"n={queens}", "--out", file)
    times: dict[str, list[float]] = {"split(workers=1)": [], "split(workers=2)": [], "auto": []}
    counts = set()
    for _ in range(repeats):
        for pipeline, taken in times.items():
            seconds, output = arcwise("solve", file, "--count", "--json", "-p", pipeline)
            taken.append(seconds)
            counts.add(json.loads(output)["count"])
    if len(counts) != 1:
        sys.exit(f"the counts differ: {counts}")
    print(f"| counting {queens}-queens | seconds | times as long as two workers |\n|---|--:|--:|")
    for pipeline, taken in times.items():
        ratio = median(taken) / median(times["split(workers=2)"])
        print(f"| `{pipeline}` | {median(taken):.2f} | {ratio:.2f} |")


def overhead(folder: Path, runs: int) -> None:
    """Overhead is all of the workers' time that is not inside a run."""
    (folder / "tiny.toml").write_text(
        f"""instances = [{{ use = "queens", n = 8 }}]
        seeds = {{ from = 1, to = {runs // 2} }}
        goal = "count"
        pipelines = ["fc", "mac"]"""
    )
    print(f"\n| {runs:,} counts of 8-queens | seconds | a run (ms) | overhead |\n|---|--:|--:|--:|")
    for workers, report in product((1, 2), ("--no-report", "--report")):
        out = folder / f"tiny-{workers}{report}"
        seconds, _ = arcwise("compare", folder / "tiny.toml", "--out", out, "-j", workers, report)
        with open(out / "results.csv", newline="") as file:
            inside = sum(float(row["seconds"]) for row in csv.DictReader(file))
        share = 1 - inside / (workers * seconds)
        figures = f"{seconds:.1f} | {1000 * inside / runs:.2f} | {share:.0%}"
        print(f"| `-j {workers} {report}` | {figures} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("--queens", 14), ("--repeats", 3), ("--runs", 10_000)):
        parser.add_argument(name, type=int, default=default)
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        speed_up(Path(scratch), chosen.queens, chosen.repeats)
        overhead(Path(scratch), chosen.runs)
