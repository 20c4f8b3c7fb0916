import random
from itertools import pairwise, product

import pytest

from arcwise import Maximum, Minimum, Problem, count, propagate, solve


def chain(length, horizon):
    problem = Problem()
    x = problem.array("x", length, range(horizon))
    links = list(pairwise(x))
    random.Random(0).shuffle(links)
    problem += [a + 2 <= b for a, b in links]
    return problem


def test_a_long_chain_settles_in_work_that_is_linear_in_its_length():
    result = propagate(chain(1000, 10_000), "ac3bit")
    assert result.stats["propagations"] < 3000
    network = result.network
    assert [(network.min(x), network.max(x)) for x in range(1000)] == [
        (2 * i, 8001 + 2 * i) for i in range(1000)
    ]


def test_a_chain_that_just_fits_and_one_that_does_not():
    assert count(chain(3000, 5999), "mac") == 1
    assert solve(chain(3000, 5998), "lcg").status == "unsatisfiable"


@pytest.mark.parametrize("pipeline", ["mac(variable=random)", "lcg(cutoff=1, max-clauses=2)"])
@pytest.mark.parametrize(("function", "meaning"), [(Maximum, max), (Minimum, min)])
def test_the_extremum_of_many_items(function, meaning, pipeline):
    for seed in range(10):
        draw, problem = random.Random(seed), Problem()
        idle = -1 if meaning is max else 9
        domains = [draw.sample(range(8), 3) for _ in range(5)] + [[idle]] * 15
        draw.shuffle(domains)
        allowed = draw.sample(range(8), 4)
        items = [problem.variable(i, domain) for i, domain in enumerate(domains)]
        problem.add(function(items) == problem.variable("result", allowed))
        assert count(problem, pipeline) == sum(meaning(v) in allowed for v in product(*domains))
