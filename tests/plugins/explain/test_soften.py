from itertools import product

import numpy as np
import pytest

from arcwise import Clause, InputError, Problem, solve
from arcwise_plugins.explain import soften


@pytest.mark.parametrize(("a", "b"), list(product(range(-1, 2), repeat=2)))
def test_soft_clauses_over_integers(a, b):
    problem = Problem()
    x, y = problem.variable("x", range(-1, 2)), problem.variable("y", range(-1, 2))
    problem.add((x == a) & (y == b))
    soft = [(Clause([x], [y]), 1), (Clause([], [x]), 2), (Clause([]), 4), (Clause([y, 0], [1]), 8)]
    expected = (a == 0 and b != 0) + 2 * (a != 0) + 4 + 8 * (b == 0)
    assert solve(soften(problem, soft)).objective == expected
    assert problem.objective is None


def test_weights_in_a_dict_and_from_numpy():
    problem = Problem()
    x = problem.variable("x", [0])
    wishes = {Clause([x]): np.int8(100), Clause([x, x]): np.int8(100)}
    assert solve(soften(problem, wishes)).objective == 200
    with pytest.raises(InputError, match="a weight is an integer from 0 up"):
        soften(problem, [(x == 1, 0.5)])
