import random
from itertools import product

import pytest

from arcwise import ANY, Limits, Problem, Table, TooLargeError, count, propagate
from arcwise.plugin import OPERATORS, Context, Operation, evaluate


def random_expression(rng, leaves, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([*leaves, *leaves, rng.randint(-3, 3)])
    name = rng.choice(sorted(OPERATORS))
    operator = OPERATORS[name]
    arity = rng.randint(operator.fewest, operator.most or 3)
    return Operation(
        name, [random_expression(rng, leaves, (depth - 1) * (name != "pow")) for _ in range(arity)]
    )


def test_compiled_formulas_mean_what_the_model_says():
    rng, tabulated = random.Random(0), 0
    for _ in range(1500):
        problem = Problem()
        x, y = problem.variable("x", range(-3, 4)), problem.variable("y", [-4, -1, 0, 1, 2])
        expression = Operation("and", [random_expression(rng, [x, y], 3)])
        if len(problem.add(rng.choice([expression, expression.operands[0] + 0 * x])).scope) < 2:
            continue
        term, pairs = problem.constraints[0].expression, list(product(x.domain, y.domain))
        expected = [(v, w) for v, w in pairs if evaluate(term, {x: v, y: w})]
        assert Context().network(problem).pairs(0, 1) == expected, term
        apart = Context(limits=Limits(relation_cells=0)).network(problem)
        step = 1 if apart.constraints[0].scope[0] is x else -1
        assert [pair for pair in pairs if apart.satisfies(0, pair[::step])] == expected, term
        tabulated += 1
    assert tabulated > 500


@pytest.mark.parametrize("sizes", [(3, 5), (64, 65), (130, 70)])
def test_constraints_on_a_pair_merge_and_the_reverse_arc_is_the_transpose(sizes):
    problem = Problem()
    x, y = (problem.variable(i, range(size)) for i, size in enumerate(sizes))
    problem.add((3 * y + x) % 4 != 0)
    problem.add(Table([y, x], [(1, ANY), (2, 0), (999, 1)], allowed=False))
    problem.add(lambda v, w: v != w, [x, y])
    network = Context().network(problem)
    expected = [
        (v, w)
        for v, w in product(*map(range, sizes))
        if (3 * w + v) % 4 and w != 1 and (w, v) != (2, 0) and v != w
    ]
    assert (network.pairs(0, 1), network.constraints) == (expected, [])
    assert network.pairs(1, 0) == sorted((w, v) for v, w in expected)


def test_a_distinct_relation_is_worked_out_once():
    problem, calls = Problem(), []
    xs = problem.array("x", 20, range(3))

    def differ(v, w):
        calls.append((v, w))
        return v != w

    for i in range(19):
        problem.add(differ, [xs[i], xs[i + 1]])
    Context().network(problem)
    assert len(calls) == 9


def test_a_write_leaves_equal_relations_alone_and_is_undone():
    problem = Problem()
    a, b, c = problem.array("x", 3, range(3))
    problem.add(a != b)
    problem.add(b != c)
    network = Context().network(problem)
    before = network.pairs(0, 1)
    for _ in range(2):
        network.push()
        assert network.forbid(1, 2, 0, 1)
        assert not network.forbid(0, 1, 1, 2)
        assert network.forbid(0, 0, 2, 0)
        assert set(before) - set(network.pairs(0, 1)) == {(1, 2)}
        assert network.pairs(1, 2) == before
        assert (network.neighbours(2), len(network.pairs(2, 0))) == ([1, 0], 8)
        network.pop()
        assert (network.pairs(0, 1), network.neighbours(2)) == (before, [1])


def test_arithmetic_past_64_bits_is_exact():
    problem = Problem()
    x, y = problem.array("x", 2, [2**32, 2**33, 2**61])
    problem.add(x * y == 2**65)
    assert count(problem) == 2


def test_a_relation_over_the_cell_limit_stays_a_constraint():
    problem = Problem()
    x, y = problem.array("x", 2, range(10))
    problem.add(x + 8 < y)
    result = propagate(problem, "ac3", limits=Limits(relation_cells=99))
    assert (result.network.neighbours(0), result.domains) == ([], {"x[0]": [0], "x[1]": [9]})
    assert result.relations == {("x[0]", "x[1]"): [(0, 9)]}
    assert "expression" in result.stages[0].details["constraints"]


def test_relations_over_the_memory_limit_are_refused():
    problem = Problem()
    x, y = problem.array("x", 2, range(1000))
    problem.add(x != y)
    with pytest.raises(TooLargeError, match="--limit memory"):
        propagate(problem, "ac3", limits=Limits(memory=50_000))
