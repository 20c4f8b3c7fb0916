import random

import pytest
from attrs import frozen

import arcwise as aw
from arcwise import AllDifferent, InputError, Problem, Rows, Table
from arcwise.plugin import OPERATORS, Function, Operation, evaluate
from arcwise_plugins.formats.xcsp.writer import Xcsp3Writer
from plugins.formats.xcsp.awkward import AWKWARD, PARTIAL, awkward
from plugins.formats.xcsp.forms import FORMS
from plugins.formats.xcsp.support import SAMPLES, assignments, instance, read, solutions

write = Xcsp3Writer().write


def by_position(problem):
    """Solutions as positions in the domains, since symbols may be renamed."""
    shown = [v for v in problem.variables if v not in problem.auxiliaries]
    values = [sorted(v.domain) if v.domain.numeric else list(v.domain) for v in shown]
    return {tuple(map(list.index, values, row)) for row in solutions(problem)}


def round_trip(problem):
    copy = read(write(problem))
    assert by_position(copy) == by_position(problem), (problem.constraints, write(problem))
    return copy


@pytest.mark.parametrize("name", FORMS)
def test_every_form_that_is_read_can_be_written(name):
    round_trip(read(instance(FORMS[name][0], '<array id="x" size="[4]"> -1..2 </array>')))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_samples_are_written_the_same_twice_over(path):
    problem = read(path.read_text("utf-8"))
    copy = round_trip(problem)
    assert solutions(copy)
    assert copy.arrays.keys() == problem.arrays.keys()
    assert write(problem) == write(problem)


def random_expression(pick, variables, depth):
    if depth == 0 or pick.random() < 0.2:
        return pick.choice([*variables, *variables, -2, 0, 1, 3])
    name = pick.choice(sorted(OPERATORS.keys() - {"pow"}))
    count = OPERATORS[name].most or pick.randint(OPERATORS[name].fewest, 3)
    return Operation(name, [random_expression(pick, variables, depth - 1) for _ in range(count)])


def random_constraint(pick, variables):
    def term():
        odd = [pick.randint(0, 2), variables[0] - 1, 2 // variables[1], variables[2] > 0]
        return pick.choice(odd if pick.random() < 0.2 else variables)

    def terms(count=None):
        return [term() for _ in range(size if count is None else count)]

    def numbers(count=None):
        return [pick.randint(-1, 2) for _ in range(size if count is None else count)]

    def rows():
        return [terms(2) for _ in range(size)]

    size, flag, order = pick.choice([0, 1, 2, 2, 3, 3]), pick.random() < 0.5, pick.choice("<>")
    arcs = [((pick.randint(0, 1),), v, (pick.randint(0, 2),)) for v in numbers(6)]
    counts = [pick.choice([term(), range(2), range(0, 3, 2), range(0)]) for _ in range(2)]
    return pick.choice([
        lambda: AllDifferent(terms(), numbers(flag)),
        lambda: aw.AllDifferentLists(rows(), [numbers(2)]),
        lambda: aw.AllDifferentMatrix(rows(), numbers(flag)),
        lambda: aw.AllEqual(terms()),
        lambda: aw.Balance(terms(), numbers(2 * flag)) == term(),
        lambda: aw.BinPacking(terms(), numbers(), terms(2), flag),
        lambda: aw.Cardinality(terms(), numbers(2), counts, flag),
        lambda: aw.Channel(terms(), term(), *numbers(1)),
        lambda: aw.Circuit(terms(), -flag, pick.random() < 0.5),
        lambda: aw.Clause(terms(), terms(flag)),
        lambda: aw.Count(terms(), terms(2)) <= term(),
        lambda: aw.Cumulative(terms(), terms(), terms(), term()),
        lambda: (aw.Element(terms(), term()) > 0) | (term() == variables[0]),
        lambda: aw.Inverse(terms(), terms(size + flag), *numbers(2)),
        lambda: aw.Knapsack(terms(), numbers(), term(), numbers(), term()),
        lambda: aw.Lex(rows(), order),
        lambda: aw.Linear(terms(), numbers(), order, 1, term() if flag else None),
        lambda: aw.Maximum([aw.Minimum(terms(2)), *terms()]) == term(),
        lambda: aw.Mdd(terms(), [(0, 0, 1), (0, 1, 2), (1, 1, 2)]),
        lambda: aw.NoOverlap(terms(), terms(), flag),
        lambda: aw.NoOverlapBoxes(rows(), rows(), flag),
        lambda: aw.NValues(terms(), numbers(flag)) != term(),
        lambda: aw.Ordered(terms(), order, terms(max(size - 1, 0) * flag)),
        lambda: aw.Precedence(terms(), numbers(), flag),
        lambda: aw.Regular(terms(), arcs, (0,), [(1,), (2,)][:size]),
        lambda: aw.Within(term(), [*numbers(), "a"] if flag else range(1, 10**12)),
        lambda: Table(terms(1 + flag), [[1, aw.ANY][: 1 + flag], [aw.ANY, "a"][: 1 + flag]][:size],
                      order == "<"),
    ])()  # fmt: skip


@pytest.mark.filterwarnings("ignore:an Element keeps its index")
@pytest.mark.parametrize("seed", range(8))
def test_random_models(seed):
    pick = random.Random(seed)
    for _ in range(50):
        problem = Problem()
        problem.add(random_constraint(pick, list(problem.array("x", 3, range(-1, 3)))))
        round_trip(problem)


@pytest.mark.parametrize("seed", range(4))
def test_random_expressions(seed):
    pick = random.Random(seed)
    for _ in range(50):
        problem = Problem()
        x = [problem.variable("a", range(-3, 4)), problem.variable("b", range(3))]
        value = random_expression(pick, x, 3)
        problem.add(pick.choice([value > x[0], x[1] == value, Operation("neg", [value])]))
        round_trip(problem)


def test_floor_division_is_not_written_as_truncation():
    problem = Problem()
    a, b, quotient, remainder = problem.array("x", 4, range(-3, 4))
    problem.add((a // b == quotient) & (a % b == remainder))
    expected = {(a, b, *divmod(a, b)) for a in range(-3, 4) for b in range(-3, 4) if b}
    assert solutions(round_trip(problem)) == expected


def test_any_name_can_be_written():
    names = [1, "1", ("a", 2), "a_2", "x[0]", "add", '<&">\n\0', "é", "", None, "red", "aux"]
    problem = Problem()
    variables = [problem.variable(name, [position]) for position, name in enumerate(names)]
    problem.add(problem.variable("colour", ["red", "blue"]) != "red", label="</intension>")
    problem.add(aw.Maximum(variables) + 1 > 0, label="kept")
    copy = round_trip(problem)
    assert [list(copy[name].domain) for name in ("a_2", "red", "aux")] == [[3], [10], [11]]
    assert copy.constraints[1].label == "kept"


@pytest.mark.parametrize(
    "constrain",
    [
        lambda s, t, mixed, n: s != t,
        lambda s, t, mixed, n: s < t,
        lambda s, t, mixed, n: s + t == "ab",
        lambda s, t, mixed, n: (s == "nowhere") | (n == 1),
        lambda s, t, mixed, n: mixed == n,
        lambda s, t, mixed, n: mixed != 1,
        lambda s, t, mixed, n: n * 0.5 < 1,
        lambda s, t, mixed, n: AllDifferent([s, t, mixed], ["b", 7]),
        lambda s, t, mixed, n: AllDifferent([mixed, n]),
        lambda s, t, mixed, n: aw.Element([s, "other", 1], n) == mixed,
        lambda s, t, mixed, n: aw.Element([s, "b", "other"], n) == t,
        lambda s, t, mixed, n: aw.Count([s, t], ["b", "nowhere"]) == n,
        lambda s, t, mixed, n: aw.Element([None, 1], n) == mixed,
        lambda s, t, mixed, n: (s == "a") != t,
        lambda s, t, mixed, n: aw.Lex([[s], [t]]),
        lambda s, t, mixed, n: Table([s, mixed], [("a", 1), ("light blue", (0, 1)), (5, None)]),
    ],
)
def test_values_that_are_not_integers(constrain):
    problem = Problem()
    s, t = problem.array("s", 2, ["a", "b", "light blue"])
    mixed, n = problem.variable("m", [None, 1, (0, 1), "a"]), problem.variable("n", [False, 1, 2.0])
    problem.add(constrain(s, t, mixed, n))
    assert solutions(round_trip(problem))


@frozen(eq=False, slots=False, repr=False)
class AlmostDifferent(AllDifferent):
    def holds(self, values):
        return len(set(values)) == len(values) - 1


def test_predicates_and_foreign_constraints_become_tables():
    problem = Problem()
    x = problem.array("x", 3, range(4))
    problem.add(lambda a, b: bin(a + b).count("1") == 1, x[:2])
    problem.add(AlmostDifferent(x))
    assert [type(constraint) for constraint in round_trip(problem).constraints] == [Table, Table]


def test_a_predicate_too_large_to_tabulate_is_refused():
    problem = Problem()
    problem.add(max, problem.array("x", 30, range(10)))
    with pytest.raises(InputError, match=r"cannot write max\(x\[0\].*combinations"):
        write(problem)


def test_auxiliaries_stay_out_of_solutions():
    problem = Problem()
    x = problem.variable("x", range(3))
    problem.add(x < problem.auxiliary(range(3)))
    copy = round_trip(problem)
    assert solutions(copy) == {(0,), (1,)}
    assert list(copy.auxiliaries.values()) == [False]


def test_shared_rows_are_written_once():
    problem, rows = Problem(), Rows.of([(0, 1), (1, 2)], 2)
    x = problem.array("x", 3, range(3))
    problem.add(Table(x[:2], rows))
    problem.add(Table(x[1:], rows))
    assert write(problem).count("(1,2)") == 1
    assert solutions(round_trip(problem)) == {(0, 1, 2)}


def test_a_sum_of_5000_terms_is_flat_and_a_shared_tower_is_tabulated():
    problem = Problem()
    x = tower = problem.variable("x", range(3))
    problem.add(sum([x] * 5000) > 0)
    for _ in range(80):
        tower = tower + tower
    problem.add(tower < 2**81)
    assert write(problem).count("add(") == 1
    assert solutions(round_trip(problem)) == {(1,)}


@pytest.mark.parametrize(
    "goal",
    [
        lambda x: x[0],
        lambda x: 3,
        lambda x: x[0] // 2 - aw.Count(x, 1),
        lambda x: aw.Maximum([x[0] + 1, x[1]]),
        lambda x: aw.NValues(x, [0]),
        lambda x: sum([2 * x[0], x[1] * -3, x[0] * x[1], 4]),
    ],
)
def test_objective(goal):
    def costs(problem):
        x, term = problem.arrays["x"], problem.objective.term
        return {(found[x[0]], found[x[1]], evaluate(term, found)) for found in assignments(problem)}

    problem = Problem()
    problem.maximize(goal(problem.array("x", 2, range(-2, 2))))
    copy = round_trip(problem)
    assert not copy.objective.minimize
    assert costs(copy) == costs(problem)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_models_keep_their_solutions_and_symbols(name):
    problem = awkward([name])
    copy = read(write(problem))
    found = [tuple(solution.items()) for solution in aw.solutions(copy)]
    assert found
    assert sorted(found) == sorted(tuple(one.items()) for one in aw.solutions(problem))


@frozen(eq=False, slots=False, repr=False)
class Half(Function):
    kind = "half"
    terms: tuple

    def compute(self, values):
        return None if values[0] % 2 else values[0] // 2

    def image(self):
        return aw.Domain.of(range(2))


@pytest.mark.parametrize("minimize", [True, False])
@pytest.mark.parametrize(
    "goal", [*PARTIAL.values(), lambda x: Half((x[0],)) + x[1], lambda x: aw.Element([], x[0])]
)
def test_an_objective_that_may_be_undefined_rules_nothing_out(goal, minimize):
    def costs(problem):
        x, term = problem.arrays["x"], problem.objective.term
        return {(s[x[0]], s[x[1]]): s[term] for s in aw.solutions(without_objective(problem))}

    def without_objective(problem):
        plain = problem.copy()
        plain.objective = None
        return plain

    problem = Problem()
    (problem.minimize if minimize else problem.maximize)(goal(problem.array("x", 2, range(3))))
    copy = read(write(problem))
    assert None in costs(problem).values()
    assert costs(copy) == costs(problem)
    assert aw.count(copy) == 9
    assert aw.solve(copy).objective == aw.solve(problem).objective


def test_an_empty_domain_is_written_as_a_contradiction():
    problem = Problem()
    problem.variable("x", [])
    copy = read(write(problem))
    assert all(variable.domain.size for variable in copy.variables)
    assert aw.count(copy) == 0


def test_a_variable_that_simplifying_drops_stays_in_a_constraint():
    problem = Problem()
    x, y = problem.array("x", 2, range(3))
    problem.add(aw.Linear([x, y], [0, 1], "<", 2))
    assert {v.name for c in round_trip(problem).constraints for v in c.scope} == {"x[0]", "x[1]"}


def test_large_globals_are_not_split_into_pairs():
    problem = Problem()
    problem.add(aw.NoOverlap(problem.array("x", 50, range(99)), [0, 1] * 25, ignore_empty=False))
    (copy,) = read(write(problem)).constraints
    assert (type(copy), copy.ignore_empty) == (aw.NoOverlap, False)


@pytest.mark.parametrize("note", ["a=0", "a=0 a=1", "a=0 b=2", "a b"])
def test_a_wrong_legend_of_codes_is_refused(note):
    with pytest.raises(InputError, match="a note that names each value"):
        read(instance("", f'<var id="s" class="arcwise_coded" note="{note}"> 0 1 </var>'))
