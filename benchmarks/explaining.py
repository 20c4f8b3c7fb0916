"""How many solver calls an explanation takes, and whether a peer agrees with it.

    python benchmarks/explaining.py [FILE ...]

Explains 5 constraints planted among 2,000, then each unsatisfiable FILE. Needs
contrib/arcwise-peers with cosoco, which is asked to refute each conflict.
"""

import random
import sys
from time import perf_counter

from arcwise import Problem, load, solve
from arcwise_plugins.explain import explain


def planted(seed):
    problem, rng = Problem(f"planted, seed {seed}"), random.Random(seed)
    x, ring = problem.array("x", 200, range(10)), problem.array("ring", 5, range(10))
    for _ in range(1995):
        first, second = rng.sample([*x, *ring], 2)
        problem.add(first + second != rng.randint(1, 17))
    for i in range(5):
        problem.add(ring[i] < ring[i - 1])
    rng.shuffle(problem.constraints)
    return problem


if __name__ == "__main__":
    print("| Problem | Constraints | Conflict | Retract | Solver calls | Seconds | cosoco says |")
    print("|---|---|---|---|---|---|---|")
    for problem in (*map(planted, range(3)), *map(load, sys.argv[1:])):
        started = perf_counter()
        answer = explain(problem)
        taken = f"{perf_counter() - started:.1f}"
        verdict = solve(problem.copy(answer.conflict), "cosoco").status
        sizes = map(len, (problem.constraints, answer.conflict, answer.retract))
        print("", problem.name, *sizes, answer.solver_calls, taken, verdict, "", sep=" | ")
