"""What Arcwise costs besides its algorithms: start-up, the bus, and writing a plugin in Python.

    python benchmarks/overhead.py

The share of the bus is sampled with Linux's `perf`, and left out where that is missing.
"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path
from statistics import median
from time import perf_counter

from arcwise import AllDifferent, Limits, Ordered, Problem, Run, Spec, dumps
from arcwise.plugin import Context, default_registry

ARCWISE = str(Path(sys.executable).with_name("arcwise"))
TINY = Path(__file__).resolve().parent.parent / "docs/examples/australia.xml"
# The bus, the fixpoint loop that calls plugins, and the plugins' ends of both.
BOUNDARY = re.compile(r"_\d+Bus_|Network_propagate|_domain_changed|_abandon|Subscriber_")
# Stores the new bounds of a domain, and also tests whether anyone watches them.
PUBLISHING = re.compile(r"domains_publish")


def generated(name, **parameters):
    return (
        Context().create("generator", Spec(name, parameters)).generate(random.Random(1), Limits())
    )


def seconds(command):
    started = perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return perf_counter() - started


def start_up():
    commands = [sys.executable, "-c", "import attrs, click, pluggy"], [ARCWISE, "solve", TINY]
    rounds = [[seconds(command) for command in commands] for _ in range(21)]
    imports, solving = map(median, zip(*rounds, strict=True))
    print(f"| start-up | {solving:.3f} s against {imports:.3f} s | {solving / imports:.2f} |")


def shares(command, samples):
    """Of one run's samples, the percentages in the boundary and in publishing changes."""
    seconds(["perf", "record", "-q", "-o", samples, *command])
    report = ["perf", "report", "-i", samples, "--stdio", "--sort", "symbol"]
    lines = subprocess.run(report, capture_output=True, text=True, check=True).stdout.splitlines()
    return [
        sum(float(line.partition("%")[0]) for line in lines if symbols.search(line))
        for symbols in (BOUNDARY, PUBLISHING)
    ]


def bus_share(label, problem, pipeline):
    with tempfile.TemporaryDirectory() as folder:
        file, samples = Path(folder, "problem.xml"), Path(folder, "samples")
        file.write_text(dumps(problem))
        command = [ARCWISE, "solve", file, "--count", "-p", pipeline, "--time-limit", "2"]
        runs = [shares(command, samples) for _ in range(3)]
    bus, publishing = map(median, zip(*runs, strict=True))
    print(f"| bus and boundary, {label} | `{pipeline}` | {bus:.1f}% (+{publishing:.1f}%) |")


def golomb(marks, length):
    problem = Problem()
    x = problem.array("x", marks, range(length + 1))
    problem.add(Ordered(x, "<"))
    problem.add(AllDifferent([b - a for a, b in combinations(x, 2)]))
    return problem


class PythonAC3:
    """The algorithm of `ac3`, in plain Python on the public API."""

    covers = ("relations",)
    idempotent = True

    def subscribe(self, network):
        self.network, self.queue = network, {}
        network.watch_domains()
        for x in range(network.variable_count):
            self.domain_changed(x)

    def domain_changed(self, x, skipped=None):
        self.queue.update({(y, x): None for y in self.network.neighbours(x) if y != skipped})

    def abandon(self):
        self.queue.clear()

    def propagate(self, network):
        while self.queue:
            x, y = arc = next(iter(self.queue))
            del self.queue[arc]
            others, size = network.values(y), network.size(x)
            for v in network.values(x):
                supported = any(network.compatible(x, v, y, w) for w in others)
                if not supported and not network.remove(x, v):
                    return False
            if network.size(x) < size:
                self.domain_changed(x, y)
        return True


class WrappedAC3(default_registry().get("propagator", "ac3")):
    def propagate(self, network):
        return super().propagate(network)


def python_cost(problem):
    def search(propagator):
        pipeline = Spec("mac", {"propagator": propagator, "variable": "dom"})
        runs = [Run(problem, pipeline, node_limit=1500).count() for _ in range(3)]
        return median(run.stages[0].stats["seconds"] for run in runs)

    compiled = search("ac3")
    for label, plugin in (
        ("a Python subclass of `ac3`", WrappedAC3),
        ("AC-3 in Python", PythonAC3),
    ):
        taken = search(plugin)
        print(f"| {label} | {taken:.3f} s against {compiled:.3f} s | {taken / compiled:.2f} |")


if __name__ == "__main__":
    network = generated("model-b", n=45, d=16, density=0.3, tightness=0.33)
    print("| Cost of | Measured | Ratio or share |\n|---|---|---|")
    start_up()
    if shutil.which("perf"):
        for pipeline in ("auto", "mac", "mac(propagator=ac3)"):
            bus_share("Model B", network, pipeline)
        bus_share("14 queens", generated("queens", n=14), "auto")
        bus_share("Golomb rulers", golomb(10, 54), "auto")
    python_cost(network)
