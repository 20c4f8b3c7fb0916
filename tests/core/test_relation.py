import random
from itertools import product

import pytest

from arcwise import InputError, Limits, Problem, Relation, TooLargeError, propagate


def random_relation(rng):
    rows, columns = (rng.sample(range(90), rng.choice([0, 3, 70])) for _ in range(2))
    pairs = {pair for pair in product(rows, columns) if rng.random() < 0.1}
    return Relation(rows, columns, pairs), pairs


@pytest.mark.parametrize("seed", range(25))
def test_the_algebra_is_that_of_sets_of_pairs(seed):
    rng = random.Random(seed)
    (r, left), (s, right) = random_relation(rng), random_relation(rng)
    assert (set(r), len(r)) == (left, len(left))
    assert set(r & s) == left & right
    assert set(r | s) == left | right
    assert set(r @ s) == {(a, d) for a, b in left for c, d in right if b == c}
    assert set(r.transpose()) == {(b, a) for a, b in left}
    assert (r @ s).transpose() == s.transpose() @ r.transpose()
    assert (r == s, r <= s) == (left == right, left <= right)
    assert len({r, r.transpose().transpose()}) == 1


def test_it_prints_as_a_matrix():
    relation = Relation(["red", "blue"], [1, 20], [("red", 20), ("blue", 1)])
    assert relation.matrix == [[0, 1], [1, 0]]
    assert str(relation) == "     1 20\n red 0  1\nblue 1  0"
    assert eval(repr(relation)) == relation
    assert [pair in relation for pair in [("red", 20), ("red", 1), (0, 0)]] == [True, False, False]


def test_a_pair_outside_the_values_is_refused():
    with pytest.raises(InputError, match=r"\(1, 3\) is not a pair"):
        Relation([1], [2], [(1, 3)])


@pytest.mark.parametrize("limits", [Limits(), Limits(relation_cells=0)])
def test_a_filtering_gives_the_relation_of_any_two_variables(limits):
    problem = Problem()
    x, y, z = (problem.variable(name, range(4)) for name in "xyz")
    problem.add(x < y)
    problem.add(y < z)
    problem.variable("wide", range(10**9))
    result = propagate(problem, "ac3", limits=limits)
    assert set(result.relation("x", y)) == {(0, 1), (0, 2), (1, 2)}
    assert result.relation(y, x) == result.relation(x, y).transpose()
    assert result.relation(x, z).matrix == [[1, 1], [1, 1]]
    assert result.relation(x, x).matrix == [[1, 0], [0, 1]]
    composed = result.relation(x, y) @ result.relation(y, z)
    assert composed == propagate(problem, "pc2").relation(x, z)
    with pytest.raises(TooLargeError, match="x and wide"):
        result.relation(x, "wide")
