"""How `tree` and `tree-clustering` grow with n, beside `mac` on the same problems.

Linear time shows as a steady time per variable. Usage: structure.py [--largest N]
"""

import argparse
import random
from itertools import product
from time import process_time

from arcwise import Problem, Rows, Run, Table, solve

VALUES = 4
PATIENCE = 20


def relations(rng, count):
    """For each pair of values, those of `count` random relations that allow it: one at least."""
    pairs = list(product(range(VALUES), repeat=2))
    drawn = [pairs[:11], pairs[-11:], *(rng.sample(pairs, 11) for _ in range(count - 2))]
    tables = [(rows, Rows.of(rows, 2)) for rows in drawn]
    return {pair: [table for rows, table in tables if pair in rows] for pair in pairs}


def k_tree(n, width, distinct):
    """Each variable is tied to `width` variables of an earlier clique: a tree at width 1."""
    rng, problem = random.Random(n), Problem()
    x, tables = problem.array("x", n, range(VALUES)), relations(rng, distinct)
    planted = rng.choices(range(VALUES), k=n)  # so that there is a solution
    cliques = [list(range(width))]
    for i in range(width, n):
        earlier = rng.sample(rng.choice(cliques), width)
        cliques.append([*earlier, i])
        for j in earlier:
            problem.add(Table([x[j], x[i]], rng.choice(tables[planted[j], planted[i]])))
    return problem


def timed(work, *arguments, **settings):
    start = process_time()
    return work(*arguments, **settings), process_time() - start


def report(pipeline, width, distinct, sizes):
    print(f"\n`{pipeline}`, width {width}, {distinct} distinct relations\n")
    print("| n | solve, s | µs a variable | growth | failures | count, s | mac / solve |")
    print("|---:|---:|---:|---:|---:|---:|---:|")
    first = None
    for n in sizes:
        problem = k_tree(n, width, distinct)
        result, seconds = timed(solve, problem, pipeline)
        counted, counting = timed(Run(problem, pipeline).count)
        peer, searching = timed(solve, problem, "mac", time_limit=PATIENCE)
        if result.status != "satisfiable" or not counted.complete:
            raise SystemExit(f"{pipeline} did not solve the problem of {n} variables")
        first = first or seconds / n
        # The failures of tree-clustering are those of its inner search, within the clusters.
        print(
            f"| {n:,} | {seconds:.2f} | {seconds / n * 1e6:.0f} | {seconds / n / first:.2f} "
            f"| {result.stats['failures']:,} | {counting:.2f} "
            f"| {'over ' * (peer.status == 'unknown')}{searching / seconds:.2f} |"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=100_000)
    largest = parser.parse_args().largest
    sizes = [largest // share for share in (8, 4, 2, 1)]
    solve(k_tree(9, 1, 2), "tree"), solve(k_tree(9, 1, 2), "tree-clustering")  # imports
    report("tree", 1, 50, sizes)
    report("tree-clustering", 2, 2, sizes)
    report("tree-clustering", 3, 50, [n // 5 for n in sizes])  # hardly two clusters are alike


if __name__ == "__main__":
    main()
