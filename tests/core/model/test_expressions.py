import operator
import pickle
import random
from functools import reduce
from itertools import product

import pytest

from arcwise import (
    Count,
    Element,
    InputError,
    Problem,
    TooLargeError,
    Variable,
    if_then_else,
    solve,
)
from arcwise.plugin import (
    OPERATORS,
    Definition,
    Operation,
    as_constraint,
    bounds_of,
    domain_of,
    evaluate,
    join,
    split,
)

x, y = Variable("x", range(-7, 8)), Variable("y", range(-3, 4))


@pytest.mark.parametrize(
    ("a", "b", "floored", "truncated"),
    [
        (7, 2, (3, 1), (3, 1)),
        (-7, 2, (-4, 1), (-3, -1)),
        (7, -2, (-4, -1), (-3, 1)),
        (-7, -2, (3, -1), (3, -1)),
        (-(2**62) - 1, 2, (-(2**61) - 1, 1), (-(2**61), -1)),
    ],
)
def test_python_floors_and_files_truncate(a, b, floored, truncated):
    values = {x: a, y: b}
    assert (evaluate(x // y, values), evaluate(x % y, values)) == floored
    assert tuple(evaluate(Operation(name, (x, y)), values) for name in ("div", "mod")) == truncated


def test_a_division_by_zero_makes_the_nearest_comparison_false():
    values = {x: 1, y: 0}
    assert evaluate(x // y + 1, values) is None
    assert not as_constraint(x // y != 5).satisfied_by(values)
    assert as_constraint((y == 0) | (x % y == 0)).satisfied_by(values)
    assert evaluate(if_then_else(y == 0, 9, x // y), values) == 9


def test_an_undefined_function_makes_its_whole_constraint_false():
    assert not as_constraint((Element([1], x) == 1) | (x == 5)).satisfied_by({x: 5})


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: 1 if x == y else 0,
        lambda: 0 < x < 5,
        lambda: (x > 0) and (y > 0),
        lambda: not x,
        lambda: x in [1, 2],
        lambda: max(x, y),
        lambda: x == 1 | y == 2,
        lambda: bool(as_constraint(x == y)),
    ],
)
@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
def test_python_truth_raises_rather_than_drop_a_constraint(misuse):
    with pytest.raises(InputError, match="no truth value"):
        misuse()


@pytest.mark.parametrize("name", ["add", "sub", "mul", "floordiv", "mod", "lt", "ge", "ne"])
def test_a_constant_on_the_left(name):
    apply = getattr(operator, name)
    assert evaluate(apply(-7, y), {y: 2}) == apply(-7, 2)


@pytest.mark.parametrize("combine", [operator.add, lambda total, term: term - total])
def test_an_expression_of_5000_terms_prints_pickles_and_evaluates(combine):
    problem = Problem()
    terms = problem.array("t", 5000, range(5000))
    problem.add(reduce(combine, terms) == reduce(combine, range(5000)))
    problem.minimize(reduce(combine, terms))
    copy = pickle.loads(pickle.dumps(problem))
    assert repr(copy.constraints[0]).count("t[") == repr(copy.objective.term).count("t[") == 5000
    values = {variable: i for i, variable in enumerate(copy.variables)}
    assert copy.constraints[0].satisfied_by(values)
    assert not copy.constraints[0].satisfied_by({**values, copy["t[7]"]: 8})


def test_an_expression_of_5000_terms_is_solved():
    problem = Problem()
    terms = problem.array("t", 5000, range(2))
    problem.add(sum(terms) == 3)
    assert sum(solve(problem).solution[terms]) == 3


def test_shared_parts_are_evaluated_once():
    tower = x
    for _ in range(200):
        tower = tower + tower
    assert evaluate(tower, {x: 3}) == 3 * 2**200


def test_arithmetic_past_64_bits_is_exact_or_refused():
    big = Variable("big", [2**31, 2**61])
    assert evaluate(big * 4 + 1, {big: 2**61}) == 2**63 + 1
    assert not as_constraint(big * 8 == 0).satisfied_by({big: 2**61})
    assert bounds_of(big * big) == (2**62, 2**122)
    with pytest.raises(TooLargeError):
        domain_of(big * big)
    with pytest.raises(TooLargeError):
        evaluate(big**big, {big: 2**31})


@pytest.mark.parametrize("name", OPERATORS)
def test_bounds_hold_every_result(name):
    pick = random.Random(name)
    for _ in range(40):
        count = OPERATORS[name].most or pick.randint(OPERATORS[name].fewest, 3)
        lows = [pick.randint(-4, 3) for _ in range(count)]
        operands = [Variable(low, range(low, low + pick.randint(1, 4))) for low in lows]
        term = Operation(name, operands)
        low, high = bounds_of(term)
        for values in product(*(operand.domain for operand in operands)):
            result = evaluate(term, dict(zip(operands, values, strict=True)))
            assert result is None or low <= result <= high, (name, values)


def test_expressions_of_one_shape_have_equal_formulas():
    formula, arguments = split(abs(x - y) != 3)
    assert formula == split(abs(y - x) != 5)[0]
    assert repr(join(formula, arguments)) == "abs(x - y) != 3"


@pytest.mark.parametrize(
    ("term", "text"),
    [
        ((x + 1) * (y - 2), "(x + 1) * (y - 2)"),
        (x - (y - 1), "x - (y - 1)"),
        (abs((x + 1) * (y + 1)), "abs((x + 1) * (y + 1))"),
        (x.among([(1, 2)]), "in(x, (1, 2))"),
    ],
)
def test_printing_keeps_the_parentheses_that_matter(term, text):
    assert repr(term) == text


def test_an_equality_with_a_function_becomes_its_definition():
    for constraint in map(as_constraint, (Count([x], 1) == y, y == Count([x], 1))):
        assert isinstance(constraint, Definition)
        assert constraint.kind == "count"
        assert constraint.terms[-1] is y
