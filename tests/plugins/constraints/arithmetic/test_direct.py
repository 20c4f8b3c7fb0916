"""Clauses and linear comparisons, which are posted without a plan."""

import operator
import random
from functools import reduce
from itertools import product

import pytest

from arcwise import Problem, solutions

RELATIONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
DOMAINS = [range(2), range(2), range(2), [-2, 0, 1], [-1, 2, 3], range(3)]


def truth(draw, variables):
    """On the last one or two of the variables, which it uses up."""
    x = variables.pop()
    if draw.random() < 0.35:
        return ~x if draw.random() < 0.5 else x
    left = draw.choice([x, -x, 2 * x, x * -3, x + 1, 4 - x, x + x - x, (x - 1) * 2**40])
    right = variables.pop() - draw.randint(0, 1) if draw.random() < 0.3 else draw.randint(-2, 2)
    return draw.choice(RELATIONS)(*draw.sample([left, right], 2))


def shaped(draw, variables):
    first, *rest = (truth(draw, variables) for _ in range(draw.randint(2, 3)))
    junction = reduce(draw.choice([operator.or_, operator.and_]), rest)
    junction = ~junction if draw.random() < 0.3 else junction
    join = draw.choice([operator.or_, operator.eq, operator.ne, lambda a, b: a.implies(b)])
    return join(*draw.sample([first, junction], 2))


@pytest.mark.parametrize("pipeline", ["mac", "lcg"])
@pytest.mark.slow
def test_each_shape_has_the_solutions_of_its_meaning(pipeline):
    for seed in range(600):
        draw, problem = random.Random(seed), Problem()
        variables = [problem.variable(f"x{i}", domain) for i, domain in enumerate(DOMAINS)]
        constraint = problem.add(shaped(draw, draw.sample(variables, 6)))
        expected = [
            values
            for values in product(*DOMAINS)
            if constraint.satisfied_by(dict(zip(variables, values, strict=True)))
        ]
        found = sorted(tuple(solution.values()) for solution in solutions(problem, pipeline))
        assert found == expected, constraint


def test_a_part_that_doubles_at_each_step_is_not_unfolded():
    problem = Problem()
    x, y = problem.variable("x", range(2)), problem.variable("y", range(2))
    doubled = x
    for _ in range(50):
        doubled = doubled + doubled
    problem.add(doubled <= y)
    assert [solution["x"] for solution in solutions(problem, "lcg")] == [0, 0]
