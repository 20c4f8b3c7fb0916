"""Writing models, what is refused, the kit, and the README."""

import pickle
import re
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from arcwise_reals import Interval, Reals, pave, pi, real, root, sin, sqrt

from arcwise import (
    AllDifferent,
    InputError,
    Problem,
    Solver,
    Within,
    count,
    dumps,
    propagate,
    solve,
)
from arcwise_plugins.conformance import cases

PACKAGE = Path(__file__).parents[1]


def model():
    problem = Problem()
    x, y = problem.array("x", 2, Reals(-4, 4))
    return problem, x, y, problem.variable("n", [3])


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (lambda x, n: n + x, 5),
        (lambda x, n: (n + 1) * x, 8),
        (lambda x, n: n / x, Fraction(3, 2)),
        (lambda x, n: real(n) / 9, Fraction(1, 3)),
        (lambda x, n: 0.1 * n - x, Fraction(-17, 10)),
        (lambda x, n: n // 2 + x**-2, Fraction(5, 4)),
        (lambda x, n: n**x, 9),
        (lambda x, n: (2 * x) ** 1.5, 8),
        (lambda x, n: root(-4 * x, 3) + x**0, -1),
        (lambda x, n: np.float64(0.5) * x + np.int64(2) * x, 5),
        (lambda x, n: (n == 3) * x + sin(pi / x), 3),
        (lambda x, n: sum([x] * 3000), 6000),
    ],
)
def test_terms_mix_with_integers_and_numbers(term, value):
    problem, x, y, n = model()
    problem.add([x == 2, y == 0, term(x, n) <= 10**4])
    found = solve(problem)[term(x, n)]
    assert found.low <= value <= found.high
    assert found.width < 1e-12
    assert count(pickle.loads(pickle.dumps(problem))) == 1


def test_a_decimal_means_what_it_says():
    problem, x, y, _ = model()
    problem.add([x == 0.1, 3 * y == x])
    assert Fraction(1, 30) in solve(problem)[y]
    assert Fraction(1, 10) in Reals(0, 0.1)
    assert solve(problem)["x"][0].width > 0


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda p, x, y, n: p.add(AllDifferent([x, y])), "cannot take the real variable x"),
        (lambda p, x, y, n: p.add(Within(x, range(3))), "cannot take the real"),
        (lambda p, x, y, n: p.add(lambda v: v > 0, [x]), "cannot take the real"),
        (lambda p, x, y, n: p.add((x < 0) | (y < 0)), "cannot take the real"),
        (lambda p, x, y, n: p.add(p.arrays["x"].sum() == 1), r"sum\(x\)"),
        (lambda p, x, y, n: p.add(x // 2 == n), "cannot take the real"),
        (lambda p, x, y, n: (p.add(AllDifferent([sqrt(n), n])), solve(p)), "stand for an integer"),
        (lambda p, x, y, n: x + "one", "expected a number"),
        (lambda p, x, y, n: x**n, "always positive"),
        (lambda p, x, y, n: root(x, 0.5), "whole number"),
        (lambda p, x, y, n: Reals(2, 1), "no real number"),
        (lambda p, x, y, n: 0 < x < 1, "no truth value"),
        (lambda p, x, y, n: solve(p, "mac"), "use branch-and-prune"),
        (lambda p, x, y, n: count(p, "presolve, branch-and-prune"), "use branch-and-prune"),
        (lambda p, x, y, n: Solver(p).solve(), "Solver cannot take"),
        (lambda p, x, y, n: solve(p, hint={x: 1}), "no hint"),
        (lambda p, x, y, n: dumps(p), "real"),
        (lambda p, x, y, n: pave(p, 1, propagater="hc4"), "did you mean"),
        (lambda p, x, y, n: pave(p, 1).draw(x, "z"), "no variable 'z'"),
    ],
)
def test_slips_are_refused_by_name(slip, message):
    with pytest.raises(InputError, match=message):
        slip(*model())


def test_domains_show_as_intervals():
    problem, x, y, _ = model()
    problem.add([x >= 1, x + y == 0])
    filtered = propagate(problem, "hc4")
    assert filtered.domains["x[1]"].interval == Interval(-4, -1)
    assert "[-4.0, -1.0]" in filtered._repr_html_()
    assert "[-4.0, 4.0]" in problem._repr_html_()
    assert repr(problem.constraints[1]) == "(x[0] + x[1]) == 0"


def test_a_paving_is_drawn_with_names_as_text(tmp_path):
    problem = Problem()
    x, y = problem.variable("$a_$", Reals(-2, 2)), problem.variable("<b>", Reals(-2, 2))
    problem.add(x**2 + y**2 <= 1)
    paving = pave(problem, 0.2)
    (axes,) = paving.draw(x, "<b>", tmp_path / "paving.svg").axes
    assert sum(len(drawn.get_paths()) for drawn in axes.collections) == len(paving.boxes)
    assert "&lt;b&gt;" in (tmp_path / "paving.svg").read_text()


@pytest.mark.parametrize("name", ["hc4", "box-consistency"])
def test_the_propagators_pass_the_kit(name):
    statuses = [case.run() for case in cases(name, effort=5)]
    assert [each.message for each in statuses if each.status == "failed"] == []
    assert sum(each.status == "passed" for each in statuses) > 3


def test_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (
        count(runpy.run_path(PACKAGE / "examples/robot_arm.py", run_name="__main__")["problem"])
        == 4
    )
    runpy.run_path(PACKAGE / "examples/locating.py", run_name="__main__")
    assert Path("locating.png").read_bytes().startswith(b"\x89PNG")


def test_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (PACKAGE / "README.md").read_text("utf-8"), re.S)
    assert blocks
    exec("\n".join(blocks), {})
