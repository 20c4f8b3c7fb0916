import operator
import random
from itertools import product

import pytest

from arcwise import Linear, Problem, count, solve

RELATIONS = {"<=": operator.le, ">": operator.gt, "==": operator.eq}


def long_sum(seed, scale):
    """120 terms, of which six are open."""
    draw, problem = random.Random(seed), Problem()
    domains = [draw.sample(range(-3, 5), 3) for _ in range(6)] + [[1]] * 114
    draw.shuffle(domains)
    x = [problem.variable(f"x{i}", domain) for i, domain in enumerate(domains)]
    weights = [scale * draw.choice([-5, -2, -1, 1, 2, 7]) + (i == 0) for i in range(120)]
    totals = [sum(map(operator.mul, weights, values)) for values in product(*domains)]
    return problem, x, weights, totals, draw.choice(totals)


@pytest.mark.parametrize("pipeline", ["mac", "lcg(cutoff=1, max-clauses=2)", "sac, mac"])
@pytest.mark.parametrize("scale", [1, 2**54], ids=["small", "beyond 64 bits"])
@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.slow
def test_a_long_sum_has_the_solutions_that_it_should(relation, scale, pipeline):
    for seed in range(5):
        problem, x, weights, totals, bound = long_sum(seed, scale)
        expected = sum(RELATIONS[relation](total, bound) for total in totals)
        plain = problem.copy([Linear(x, weights, relation, bound)])
        assert count(plain, pipeline) == expected
        flag = problem.variable("flag", range(2))
        problem.add(Linear(x, weights, relation, bound, flag))
        assert count(problem, pipeline) == len(totals)
        problem.add(flag == 0)
        assert count(problem, pipeline) == len(totals) - expected


def test_a_decision_wakes_a_long_sum_only_when_it_can_narrow():
    problem = Problem()
    problem.add(sum(problem.array("x", 6000, range(2))) == 3000)
    result = solve(problem)
    assert sum(result.solution.values()) == 3000
    assert result.stats["propagations"] < 20
