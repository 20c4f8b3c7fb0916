"""What a newcomer gets wrong is refused, with the right spelling."""

import pytest

import arcwise as aw
from arcwise import AllDifferent, InputError, Problem, Table, count
from arcwise.plugin import Registry, options


def two_variables(names="xy", values=range(5)):
    problem = Problem()
    return problem, *(problem.variable(name, values) for name in names)


@pytest.mark.parametrize("values", [range(5), ["red", "blue"]])
@pytest.mark.parametrize(
    "mistake",
    [
        lambda p, x: p.add(AllDifferent(["y", "x"])),
        lambda p, x: p.add(AllDifferent([x, "y"])),
        lambda p, x: p.add(lambda a, b: a < b, ["y", "x"]),
        lambda p, x: p.add(Table([x, "y"], [(0, 1)])),
        lambda p, x: p.add(x != "y", label="apart"),
        lambda p, x: p.add(aw.Count([x, "y"], 1) + 1 > 1),
        lambda p, x: p.maximize(aw.NValues([x, "y"])),
        lambda p, x: p.minimize("y"),
    ],
)
@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
def test_a_name_cannot_stand_for_its_variable(mistake, values):
    problem, x, _ = two_variables(values=values)
    with pytest.raises(InputError, match=r"use the variable itself, problem\['y'\]"):
        mistake(problem, x)
    assert not problem.constraints
    assert problem.objective is None


@pytest.mark.parametrize("names", [(0, 1), ((0, 0), (0, 1))])
def test_nor_can_a_name_that_is_no_string(names):
    problem, *_ = two_variables(names)
    with pytest.raises(InputError, match="is the name of a variable"):
        problem.add(AllDifferent(names))


def test_a_value_may_also_be_a_name():
    problem, red, blue = two_variables(["red", "blue"], ["red", "blue", "green"])
    problem.add(blue == "red")
    problem.add(Table([red, blue], [("blue", "red"), ("green", "red"), ("red", "red")]))
    problem.add(AllDifferent([red, "blue"]))
    problem.add(lambda value, name: value != name, [problem.variable("n", range(1)), "n"])
    assert count(problem) == count(problem, "binarize, mac") == 2


@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
def test_numbers_stay_numbers_where_variables_are_numbered():
    problem, x, y = two_variables([0, 1], range(2, 5))
    for constraint in (x + 1 == y, x != 1.0, True, AllDifferent([1, 7])):
        problem.add(constraint)
    problem.minimize(0)
    assert count(problem) == 2


def test_true_division_points_to_floor_division():
    _, x, y = two_variables()
    for left, right in ((x, 2), (2, x), (x + 1, y)):
        with pytest.raises(TypeError, match="x // 2"):
            left / right


@pytest.mark.parametrize("kind", [AllDifferent, aw.AllEqual, aw.Minimum, aw.Maximum])
@pytest.mark.parametrize("size", [2, 3])
def test_terms_given_one_by_one_are_told_to_form_a_list(kind, size):
    terms = Problem().array("x", size, range(3))
    with pytest.raises(TypeError, match=rf"{kind.__name__}\(\[a, b, c\]\)"):
        kind(*terms)
    assert len(kind(terms=terms).terms) == size


@pytest.mark.parametrize("call", [aw.solve, aw.solutions, aw.count, aw.propagate])
def test_an_unknown_setting_gets_the_nearest(call):
    with pytest.raises(TypeError, match="'timeout'; did you mean 'time_limit'"):
        call(Problem(), "ac3", timeout=1)


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("backtracking", "\n  bt: Chronological"),
        ("forward_checking", "\n  fc: Forward"),
        ("arc-consistency", "\n  ac"),
        ("component", "did you mean 'components'"),
    ],
)
def test_an_unknown_stage_is_looked_for_in_the_summaries(name, hint):
    registry = Registry()
    registry.add("strategy", "broken", "no_such_module:Strategy")
    with pytest.raises(InputError, match=hint):
        aw.solve(Problem(), name, registry=registry)


def test_a_mistyped_file_name_gets_the_nearest(tmp_path):
    (tmp_path / "queens.xml").touch()
    with pytest.raises(InputError, match=r"quens\.xml: cannot read .*did you mean .*queens\.xml"):
        aw.load(tmp_path / "quens.xml")
    for path in ("zebra.xml", "nowhere/queens.xml"):
        with pytest.raises(InputError, match=r"cannot read the file: [^;]*$"):
            aw.load(tmp_path / path)


def test_option_help_has_the_right_article():
    assert options.plugin(None, "executor", "").metadata["takes"] == "an executor"
    assert options.plugins("", "observer", "").metadata["takes"].startswith("an observer or")
    assert options.plugin(None, "strategy", "").metadata["takes"] == "a strategy"
