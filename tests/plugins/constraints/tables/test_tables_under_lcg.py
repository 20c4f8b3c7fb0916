import random
from itertools import product

import pytest

from arcwise import ANY, Problem, Table, solutions


def chained_tables(seed, scale, most_rows):
    """Overlapping tables. A large scale makes the domains wide, and full of holes."""
    draw, problem = random.Random(seed), Problem()
    values = [scale * v for v in range(5)]
    x = problem.array("x", 5, range(values[-1] + 1))
    for scope in ([0, 1, 2], [2, 3, 4], [4, 0, 3], [1, 3, 0]):
        rows = draw.sample(list(product(values, repeat=3)), draw.randint(most_rows - 30, most_rows))
        problem.add(Table([x[i] for i in scope], rows))
    starred = [[draw.choice([ANY, *values]) for _ in range(3)] for _ in range(6)]
    problem.add(Table([x[1], x[4], x[2]], starred, allowed=seed % 2 == 0))
    return problem, values


@pytest.mark.parametrize("most_rows", [60, 100], ids=["clauses", "compact"])
@pytest.mark.parametrize("scale", [1, 3000], ids=["narrow", "wide"])
def test_lcg_finds_the_solutions_of_tables(scale, most_rows):
    total = 0
    for seed in range(6):
        problem, values = chained_tables(seed, scale, most_rows)
        expected = [
            row
            for row in product(values, repeat=5)
            if all(
                c.satisfied_by(dict(zip(problem.variables, row, strict=True)))
                for c in problem.constraints
            )
        ]
        found = solutions(problem, "lcg(cutoff=1, max-clauses=2)")
        assert sorted(tuple(solution.values()) for solution in found) == expected
        total += len(expected)
    assert total > 100
