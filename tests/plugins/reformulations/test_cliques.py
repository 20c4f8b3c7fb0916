import random
from itertools import combinations, product

import pytest

from arcwise import ANY, AllDifferent, Linear, Problem, Table, load, solutions, solve
from arcwise.plugin import Context, Operation
from arcwise_plugins.reformulations import _graph
from problems import SHARED, as_tuples, brute_force, pigeons, queens, random_problem


def reformulated(problem, spec="cliques"):
    context = Context()
    plugin = context.create("reformulation", spec)
    result = plugin.reformulate(problem, context)
    assert plugin.applies(problem, context) == (result is not problem)
    return result


def sizes(problem):
    return sorted(len(constraint.scope) for constraint in problem.constraints)


def unequal(x, y):
    return [(v, w) for v, w in product(x.domain, y.domain) if v != w]


FORMS = {
    "expression": lambda x, y: x != y,
    "negation": lambda x, y: ~(x == y),
    "distance": lambda x, y: abs(x - y) > 0,
    "dist": lambda x, y: Operation("dist", [x, y]) > 0,
    "gap": lambda x, y: x - y != 0,
    "either": lambda x, y: (x < y) | (x > y),
    "conflicts": lambda x, y: Table([x, y], [(v, v) for v in range(-1, 9)], allowed=False),
    "supports": lambda x, y: Table([x, y], [*unequal(x, y), (9, 9)]),
    "linear": lambda x, y: Linear([x, y], [2, -2], "!=", 0),
    "pair": lambda x, y: AllDifferent([x, y]),
}
NEAR_MISSES = [
    lambda x, y: x != y + 1,
    lambda x, y: x < y,
    lambda x, y: abs(x - y) > 1,
    lambda x, y: x - y != 1,
    lambda x, y: Table([x, y], [(0, 0), (0, 0), (1, 1)], allowed=False),
    lambda x, y: Table([x, y], [(0, 0), (1, 1), (2, 2), (3, 3), (0, 1)], allowed=False),
    lambda x, y: Table([x, y], unequal(x, y)[1:] * 2),
    lambda x, y: Table([x, y], [(0, ANY)], allowed=False),
    lambda x, y: Linear([x, y], [1, 1], "!=", 0),
    lambda x, y: Linear([x, y], [1, -1], "!=", 1),
    lambda x, y: Linear([x, y], [1, -1], "!=", 0, truth=0),
    lambda x, y: AllDifferent([x, y], excepting=[0]),
]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_difference_is_recognised(form):
    problem = Problem()
    xs = [problem.variable(i, values) for i, values in enumerate([range(4), [1], [2], [0, 2, 3]])]
    for x, y in combinations(xs, 2):
        problem.add(FORMS[form](x, y))
    assert sizes(reformulated(problem)) == [4]


@pytest.mark.parametrize("form", ["expression", "negation", "distance", "dist", "gap", "linear"])
def test_the_usual_spellings_are_known_on_wide_domains(form):
    problem = Problem()
    for x, y in combinations(problem.array("x", 3, range(10**9)), 2):
        problem.add(FORMS[form](x, y))
    assert sizes(reformulated(problem)) == [3]


@pytest.mark.parametrize("seed", range(150))
def test_the_solutions_stay_the_same(seed):
    rng, problem = random.Random(seed), Problem()
    xs = [problem.variable(i, rng.sample(range(5), rng.choice([1, 3, 4, 4]))) for i in range(5)]
    for pair in combinations(xs, 2):
        forms = NEAR_MISSES if rng.random() < 0.15 else list(FORMS.values())
        for _ in range(rng.choice([0, 1, 1, 1, 1, 2])):
            problem.add(rng.choice(forms)(*rng.sample(pair, 2)))
    assert brute_force(reformulated(problem)) == brute_force(problem)


@pytest.mark.parametrize("form", NEAR_MISSES)
def test_near_misses_are_left_alone(form):
    problem = Problem()
    for x, y in combinations(problem.array("x", 4, range(4)), 2):
        problem.add(form(x, y))
    assert reformulated(problem) is problem


def test_it_runs_as_a_stage():
    for problem in [queens(5), *map(random_problem, range(30))]:
        assert as_tuples(solutions(problem, "cliques, mac")) == sorted(brute_force(problem))
    assert solve(pigeons(5), "cliques, mac").stages[0].details["replaced"] == 10


def test_small_cliques_are_left_alone():
    problem = pigeons(4)
    assert reformulated(problem, "cliques(min-size=5)") is problem
    assert sizes(reformulated(problem, "cliques(min-size=4)")) == [4]


def test_a_sudoku_gets_its_rows_columns_and_boxes():
    problem = Problem()
    x = problem.array("x", (9, 9), range(9))
    for (a, b), (c, d) in combinations(product(range(9), repeat=2), 2):
        if a == c or b == d or (a // 3, b // 3) == (c // 3, d // 3):
            problem.add(x[a][b] != x[c][d])
    assert sizes(reformulated(problem)) == [9] * 27


def test_a_large_graph_is_covered_in_pieces(monkeypatch):
    monkeypatch.setattr(_graph, "MOST_VERTICES", 10)
    problem = Problem()
    xs = problem.array("x", 20, range(4))
    for start in range(5):
        for x, y in combinations(xs[start::5], 2):
            problem.add(x != y)
    assert sizes(reformulated(problem)) == [2] * 6 + [4] * 4


def test_a_latin_square_in_tables():
    path = SHARED / "corpus/xcsp3/binary/qcp-10-67-00_X2.xml"
    if not path.exists():
        pytest.skip("the corpus is absent")
    assert sizes(reformulated(load(path))) == [10] * 20
