"""How often a pipeline is found to differ from itself, on a quiet machine and on a busy one.

    python benchmarks/self_comparison.py [--experiments 200]

The busy machine has a process for each core, which spins and sleeps at random.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from arcwise_plugins.lab import compare
from arcwise_plugins.lab._statistics import interval  # as the tables have it, but unrounded

EXPERIMENT = """pipelines = {one = "mac", other = "mac"}
effort = "seconds"
instances = [{use = "model-b", n = 22, d = 10, density = 0.5, tightness = 0.35, samples = 12}]
"""
LOAD = """import random, time
while True:
    end = time.monotonic() + random.expovariate(20)
    while time.monotonic() < end: pass
    time.sleep(random.expovariate(40))
"""


class Outcome(NamedTuple):
    differs: bool
    is_called_busy: bool


@contextmanager
def loaded(processes: int) -> Iterator[None]:
    started = [subprocess.Popen([sys.executable, "-c", LOAD]) for _ in range(processes)]
    try:
        yield
    finally:
        for process in started:
            process.kill()
            process.wait()


def experiment(workers: int) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "twins.toml")).write_text(EXPERIMENT)
        found = compare(file, folder, executor=f"local(workers={workers})", report=False)
    ones, others = found.rows[::2], found.rows[1::2]
    low, high = interval([b.seconds / a.seconds for a, b in zip(ones, others, strict=True)])
    return Outcome(not low <= 1 <= high, any("busy" in caution for caution in found.cautions))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--experiments", type=int, default=200)
    number = parser.parse_args().experiments
    print("| Machine | Workers | The 95% interval misses 1 | Called busy |\n|---|--:|--:|--:|")
    for name, processes in (("quiet", 0), ("busy", os.cpu_count() or 1)):
        for workers in (1, 2):
            with loaded(processes):
                outcomes = [experiment(workers) for _ in range(number)]
            differs, busy = map(sum, zip(*outcomes, strict=True))
            print(f"| {name} | {workers} | {differs} of {number} | {busy} |", flush=True)
