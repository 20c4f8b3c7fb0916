"""The consistency algorithms side by side, against NumPy, and as the network grows.

python benchmarks/consistency.py [numpy] [side-by-side] [scaling] [--small]

`numpy` needs NumPy; run it with OPENBLAS_NUM_THREADS=1 to compare one core with one core.
"""

import argparse
import random
from itertools import combinations, product
from math import log10
from time import process_time
from typing import NamedTuple

from arcwise import Problem, Table, TooLargeError, propagate
from arcwise.plugin import Context

NAMES = (
    *("ac1", "ac3", "ac3rm", "ac3bit", "ac4", "ac6", "ac2001", "dac1", "rpc", "maxrpc", "sac"),
    *("dpc1", "pc1", "pc2", "pc4", "pc5", "i-consistency", "adaptive"),
)


class Measure(NamedTuple):
    seconds: float
    memory: int
    """Bytes in the algorithm's own tables and in the relations that it wrote to."""
    values_removed: int
    counters: dict


def model_b(n, d, density, tightness):
    rng, problem = random.Random(0), Problem()
    edges = list(combinations(problem.array("x", n, range(d)), 2))
    pairs = list(product(range(d), repeat=2))
    for edge in rng.sample(edges, round(density * len(edges))):
        problem.add(Table(edge, rng.sample(pairs, round(tightness * d * d)), allowed=False))
    return problem


def domino(n, d):
    """A ring in which values fall one at a time: the worst case of most of the algorithms."""
    problem = Problem()
    x = problem.array("x", n, range(d))
    for i in range(n - 1):
        problem.add(x[i] == x[i + 1])
    problem.add(Table([x[0], x[-1]], [(v, min(v + 1, d - 1)) for v in range(d)]))
    return problem


def band(n, d):
    """Each variable differs from the two before it, so the induced width is 2 at any size."""
    problem = Problem()
    x = problem.array("x", n, range(d))
    for i, gap in product(range(n), (1, 2)):
        if i >= gap:
            problem.add(x[i] != x[i - gap])
    return problem


def measure(problem, name):
    """The best of a few runs, without the time to build the network."""
    runs = []
    while len(runs) < 20 and sum(run.seconds for run in runs) < 0.5:
        context = Context()
        network = context.network(problem)
        variables, memory = range(network.variable_count), context.stats.memory
        values = sum(map(network.size, variables))
        context.lookup("propagator", name)
        with network.scope(keep=True):
            start = process_time()
            network.maintain([name])
            consistent = network.propagate()
            seconds, memory = process_time() - start, context.stats.memory - memory
        assert consistent, f"{name} refutes the benchmark's network"
        removed = values - sum(map(network.size, variables))
        runs.append(Measure(seconds, memory, removed, context.stats.counters()))
        del network
    return min(runs, key=lambda run: run.seconds)


def table(title, headings, rows):
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def as_matrices(filtering, n, d):
    """One matrix of n by n blocks; block (i, i) holds the domain of i on its diagonal."""
    import numpy as np

    blocks = np.zeros((n, d, n, d), dtype=np.float32)
    for i, j in product(range(n), repeat=2):
        for a, b in filtering.relation(f"x[{i}]", f"x[{j}]") if i <= j else ():
            blocks[i, a, j, b] = blocks[j, b, i, a] = 1
    return blocks


def pc1_by_path(blocks):
    """PC-1 as the textbook has it: one product for each path, with i <= j."""
    n, size = len(blocks), None
    while size != (size := blocks.sum(dtype=float)):
        for k, i in product(range(n), repeat=2):
            inward = blocks[i, :, k] @ blocks[k, :, k]
            for j in range(i, n):
                blocks[i, :, j] *= inward @ blocks[k, :, j] > 0
                blocks[j, :, i] = blocks[i, :, j].T


def pc1_by_variable(blocks):
    """PC-1 at NumPy's best: one large product revises all the paths through k."""
    n, d, size = *blocks.shape[:2], None
    whole = blocks.reshape(n * d, n * d)
    while size != (size := whole.sum(dtype=float)):
        for k in range(n):
            whole *= (whole[:, k * d : k * d + d] @ blocks[k, :, k]) @ whole[k * d : k * d + d] > 0


def against_numpy(small):
    n, d, density, tightness = (20, 20, 0.3, 0.5) if small else (100, 20, 0.5, 0.4)
    problem = model_b(n, d, density, tightness)
    ours, filtered = measure(problem, "pc2"), as_matrices(propagate(problem, "pc2"), n, d)
    assert ours.counters["pairs_removed"] > 0

    def rows():
        yield "`pc2`", f"{ours.seconds:.3f}", "1"
        for name, peer in (("path", pc1_by_path), ("middle variable", pc1_by_variable)):
            blocks, start = as_matrices(propagate(problem, "nc"), n, d), process_time()
            peer(blocks)
            seconds = process_time() - start
            assert (blocks == filtered).all(), "the two disagree"
            ratio = seconds / ours.seconds
            yield f"PC-1 in NumPy, a product for each {name}", f"{seconds:.3f}", f"{ratio:.1f}"

    title = f"Model B <{n}, {d}, {density}, {tightness}>; "
    title += f"pc2 removes {ours.counters['pairs_removed']:,} pairs."
    table(title, ["Algorithm", "Seconds", "Times pc2"], rows())


def side_by_side(small):
    shape = (12, 8, 0.3, 0.5) if small else (40, 12, 0.12, 0.58)
    problem, counters = model_b(*shape), ("pairs_removed", "checks", "words", "revisions")

    def row(name):
        try:
            run = measure(problem, "adaptive(order=min-width)" if name == "adaptive" else name)
        except TooLargeError:
            return [f"`{name}`", "refused", *[""] * 6]
        figures = [run.values_removed, *(run.counters[counter] for counter in counters)]
        cost = [f"{1000 * run.seconds:,.2f}", f"{run.memory / 1024:,.0f}"]
        return [f"`{name}`", *cost, *(f"{figure:,}" for figure in figures)]

    headings = ["Name", "ms", "KiB", "Values removed", "Pairs removed", "Checks", "Words"]
    table(f"Model B {shape}.", [*headings, "Revisions"], map(row, NAMES))


def scaling(small):
    """The exponents seen from one size to ten times that size, beside the stated bounds."""
    # name, problem, (n, d), then the bounds on time and memory as powers of n and of d
    cases = [
        ("ac1", domino, (10, 20), (2, 0), (4, 0)),
        ("ac3", domino, (50, 40), (1, 1), (3, 0)),
        ("ac3rm", domino, (50, 40), (1, 1), (3, 1)),
        ("ac4", domino, (50, 40), (1, 1), (2, 2)),
        *((name, domino, (50, 40), (1, 1), (2, 1)) for name in ("ac6", "ac2001")),
        ("dac1", domino, (50, 40), (1, 1), (2, 0)),
        ("rpc", band, (50, 40), (2, 1), (3, 2)),
        ("maxrpc", band, (50, 40), (2, 1), (3, 1)),
        ("sac", band, (50, 20), (3, 1), (4, 0)),
        ("dpc1", domino, (50, 20), (3, 2), (3, 2)),
        ("pc1", domino, (10, 10), (5, 2), (5, 2)),
        ("pc2", domino, (10, 10), (3, 3), (5, 2)),
        *((name, domino, (5, 6), (3, 3), (3, 2)) for name in ("pc4", "pc5")),
        ("i-consistency", domino, (10, 10), (4, 2), (4, 2)),
        ("adaptive", band, (50, 20), (1, 1), (3, 2)),
    ]

    def row(name, make, size, by_n, by_d):
        n, d = (4, 4) if small else size
        base, cells = measure(make(n, d), name), [f"`{name}`", f"{make.__name__}({n}, {d})"]
        for bounds, larger in ((by_n, make(10 * n, d)), (by_d, make(n, 10 * d))):
            run = measure(larger, name)
            growth = run.seconds / base.seconds, (run.memory + 1) / (base.memory + 1)
            cells += [f"{log10(g):.1f} ({bound})" for g, bound in zip(growth, bounds, strict=True)]
        return cells

    headings = ["Name", "From", "Time in n", "Memory in n", "Time in d", "Memory in d"]
    title = "Exponent measured over a tenfold growth (and its bound)."
    table(title, headings, (row(*case) for case in cases))


if __name__ == "__main__":
    parts = {"numpy": against_numpy, "side-by-side": side_by_side, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--small", action="store_true", help="only see that it runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no part is named {min(unknown)!r}")
    for part in arguments.parts or parts:
        parts[part](arguments.small)
