import pytest

from arcwise import Balance, BinPacking, Count, Knapsack, NValues, Problem, count, propagate
from dives import Maker


def makers(total=150):
    return (Maker(seed, wide=seed % 4 == 0) for seed in range(total))


def test_count_of_constants():
    for maker in makers():
        values = maker.rng.sample(range(-1, 4), maker.rng.randint(0, 3))
        items = [*maker.variables(maker.rng.randint(0, 4), -1, 3, 3), 1]
        maker.check(Count(items, values) == maker.variable(-1, 4), "domain")


def test_count_of_variables():
    for maker in makers(60):
        values = [*maker.variables(1, 0, 3), *[2] * maker.rng.randint(0, 1)]
        maker.check(Count(maker.variables(3, 0, 3, 3), values) == maker.variable(0, 3))


def test_at_most():
    problem = Problem()
    problem.add(Count(problem.array("x", 5, ["on", "off", "idle"]), "on") <= 1)
    assert count(problem) == 2**5 + 5 * 2**4


def test_n_values():
    for maker in makers(300):
        excepting = maker.rng.sample(range(4), maker.rng.randint(0, 2))
        items = maker.variables(maker.rng.randint(0, 4), 0, 5, 3)
        maker.check(NValues(items, excepting) == maker.variable(0, 4, 3), "value")


def test_disjoint_domains_need_a_value_each():
    problem = Problem()
    items = [problem.variable(i, values) for i, values in enumerate([[1, 3], [2, 4], [5, 6]])]
    problem.add(NValues(items) == problem.variable("n", range(9)))
    assert list(propagate(problem, "ac3").domains["n"]) == [3]


@pytest.mark.parametrize("values", [(), (0, 1, 2), (1, 7)])
def test_balance(values):
    for seed in range(40):
        maker = Maker(seed)
        maker.check(Balance(maker.variables(seed % 5, 0, 3, 3), values) == maker.variable(0, 3))


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(("least", "unit"), [(0, 1), (-2, 1), (0, 67), (0, 2**58)])
def test_bin_packing(exact, least, unit):
    for maker in makers(70):
        rng = maker.rng
        bins = maker.variables(rng.randint(0, 4), rng.choice([0, 0, -1]), 2, 3)
        loads = [maker.of(sorted(unit * v for v in rng.sample(range(7), 3))) for _ in range(2)]
        sizes = [unit * rng.randint(least, 4) for _ in bins]
        if unit < 100 or not maker.wide:
            maker.check(BinPacking(bins, sizes, [*loads, 3 * unit], exact))


def test_bins_that_no_subset_fills_are_refuted_without_search():
    problem = Problem()
    problem.add(BinPacking(problem.array("x", 30, range(4)), [10] * 30, [75] * 4, exact=False))
    assert propagate(problem, "ac3").consistent is False


def test_knapsack():
    for maker in makers():
        amounts = maker.variables(3, -1, 2, 3)
        weights, profits = ([maker.rng.randint(-1, 5) for _ in amounts] for _ in range(2))
        maker.check(Knapsack(amounts, weights, maker.variable(0, 6), profits, maker.variable(0, 9)))


def test_knapsack_knows_its_linear_relaxation():
    problem = Problem()
    profit = problem.variable("profit", range(1000))
    problem.add(Knapsack(problem.array("x", 40, [0, 1]), [4] * 40, 42, [6] * 40, profit))
    assert max(propagate(problem, "ac3").domains["profit"]) <= 63
