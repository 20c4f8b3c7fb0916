import subprocess
import sys
from itertools import combinations, product
from pathlib import Path

import pytest

from arcwise import Run, load, solutions
from arcwise.plugin import Source
from arcwise_plugins.minizinc.backend import backend
from arcwise_plugins.minizinc.orders import BRANCHES, PICKS

PAIR = """var 1..3: x :: output_var; var 1..3: y; var bool: b :: output_var;
array [1..2] of var int: a :: output_array([0..0, 2..3]) = [y, 7];
array [1..0] of var bool: none :: output_array([1..0]) = [];
constraint int_lt(x, y); constraint int_eq_reif(y, 3, b);
solve :: int_search([x, y], input_order, indomain_min, complete) {};"""


def pigeons(n, goal, holes):
    lines = [f"var 1..{holes}: p{i};" for i in range(n)]
    lines += [f"var 1..{holes}: top :: output_var;"]
    lines += [f"constraint int_ne(p{i}, p{j});" for i, j in combinations(range(n), 2)]
    lines += [f"constraint int_le(p{i}, top);" for i in range(n)]
    return "\n".join([*lines, f"solve {goal};"])


@pytest.fixture
def fzn(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "m.fzn").write_text(text)
        assert backend.main([*flags, str(tmp_path / "m.fzn")], standalone_mode=False) == 0
        return capsys.readouterr()

    return run


def test_one_solution(fzn):
    assert fzn(PAIR.format("satisfy")).out.splitlines() == [
        "x = 1;",
        "b = false;",
        "a = array2d(0..0, 2..3, [2, 7]);",
        "none = array1d(1..0, []);",
        "----------",
    ]


@pytest.mark.parametrize(
    ("goal", "flags", "printed", "exhausted"),
    [
        ("satisfy", "-a", 3, True),
        ("satisfy", "-a -f -p 2 -r 5 -t 100000", 3, True),
        ("satisfy", "-i", 1, False),
        ("satisfy", "-n 2", 2, False),
        ("satisfy", "-a -n 2", 2, False),
        ("satisfy", "-n 4", 3, True),
        ("satisfy", "-n 0", 3, True),
        ("maximize y", "", 1, True),
        ("maximize y", "-a", 2, True),
        ("maximize y", "-i", 2, True),
        ("minimize 4", "-a", 1, True),
    ],
)
def test_flags(fzn, goal, flags, printed, exhausted):
    lines = fzn(PAIR.format(goal), *flags.split()).out.splitlines()
    assert lines.count("-" * 10) == printed
    assert lines[-1] == ("=" if exhausted else "-") * 10
    assert goal != "maximize y" or lines[-5] == "b = true;"


def test_verdicts_without_a_solution(fzn):
    assert fzn(pigeons(3, "satisfy", 2)).out == "=====UNSATISFIABLE=====\n"
    slow = fzn(pigeons(30, "satisfy", 29), "-t", "50", "--pipeline", "bt")
    assert slow.out == "=====UNKNOWN=====\n"
    far = "var int: x; var bool: b; constraint int_le_reif(99, x, b); constraint bool_eq(b, true);"
    said = fzn(far + "solve satisfy;", "--int-bound", "9")
    assert said.out == "=====UNKNOWN=====\n"
    assert "x is unbounded and was searched only within -9..9" in said.err


def test_statistics_and_the_choice_of_search(fzn):
    said = fzn(PAIR.format("maximize y"), "-s", "-v")
    assert "%%%mzn-stat: objective=3\n" in said.out
    assert said.out.endswith("%%%mzn-stat-end\n")
    assert "variable=annotated" in said.err
    assert "annotated" not in fzn(PAIR.format("satisfy"), "-v", "-f").err
    assert fzn(PAIR.format("satisfy"), "-v", "--pipeline", "fc").err.startswith("fc:")


@pytest.mark.external
def test_the_best_so_far_survives_termination(tmp_path):
    (tmp_path / "m.fzn").write_text(pigeons(30, "minimize top", 30))
    (tmp_path / "stop.py").write_text(
        "import signal\nfrom arcwise.plugin import hookimpl\n@hookimpl\n"
        "def arcwise_solution():\n"
        "    signal.signal(signal.SIGVTALRM, lambda *_: signal.raise_signal(signal.SIGTERM))\n"
        "    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)\n"
    )
    script = Path(sys.executable).with_name("fzn-arcwise")
    command = [script, "--plugin", "stop.py", "--pipeline", "mac, fc", "m.fzn"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0
    assert done.stdout == "top = 30;\n----------\n"


def annotated(declarations, annotation):
    return load(Source(f"{declarations} solve :: {annotation} satisfy;", "m.fzn"))


def in_order(problem, **settings):
    return [tuple(one.values()) for one in solutions(problem, "annotated-search", **settings)]


@pytest.mark.parametrize(
    ("branch", "expected"),
    [
        ("indomain", [1, 2, 3, 7, 9]),
        ("indomain_max", [9, 7, 3, 2, 1]),
        ("indomain_median", [3, 2, 7, 1, 9]),
        ("indomain_middle", [3, 7, 2, 1, 9]),
        ("indomain_split", [1, 2, 3, 7, 9]),
        ("indomain_reverse_split", [9, 7, 3, 2, 1]),
    ],
)
def test_values_come_in_the_annotated_order(branch, expected):
    problem = annotated("var {1,2,3,7,9}: x;", f"int_search([x], input_order, {branch}, complete)")
    assert in_order(problem) == [(value,) for value in expected]


def test_a_wide_domain_is_halved_towards_its_value():
    search = "int_search([x], input_order, indomain_median, complete)"
    run = Run(annotated("var 0..1000000: x;", search), "annotated-search")
    assert next(run.solutions())["x"] == 500_000


@pytest.mark.parametrize(
    ("pick", "first"),
    [
        ("input_order", "a"),
        ("first_fail", "b"),
        ("anti_first_fail", "c"),
        ("smallest", "d"),
        ("largest", "e"),
        ("max_regret", "f"),
        ("occurrence", "g"),
        ("most_constrained", "h"),
        ("dom_w_deg", "g"),
    ],
)
def test_the_first_variable_is_the_annotated_one(pick, first):
    class Decisions(list):
        def notify(self, event):
            if type(event).__name__ == "Decision":
                self.append(str(event.variable))

    problem = annotated(
        """var 2..4: a; var 2..3: b; var 2..7: c; var 1..3: d; var 7..9: e; var {2,6,7}: f;
        var 2..4: g; var 2..3: h; var 0..1: i; var 0..1: j;
        constraint int_ne(g, i); constraint int_ne(g, j); constraint int_ne(h, i);""",
        f"int_search([a, 5, b, c, d, e, f, g, h], {pick}, indomain_min, complete)",
    )
    seen = Decisions()
    next(solutions(problem, "annotated-search", observers=[seen]))
    assert seen[0] == first


def test_phases_follow_each_other_and_warm_starts_come_first():
    variables = "var 1..2: x; var bool: b; var 1..4: y;"
    phases = """seq_search([int_search([y], first_fail, indomain_reverse_split, complete),
        seq_search([bool_search([b], input_order, indomain_max, complete)])])"""
    expected = [(x, b, y) for y in (4, 3, 2, 1) for b in (1, 0) for x in (1, 2)]
    assert in_order(annotated(variables, phases)) == expected
    assert in_order(annotated(variables, "warm_start([y, x], [3, 2])"))[0] == (2, 0, 3)


@pytest.mark.parametrize("restart", ["none", "luby(1)", "constant(1)", "geometric(1.5, 1)"])
def test_every_annotated_search_finds_each_solution_once(restart):
    variables = "".join(f"var 1..5: q{i};" for i in range(5))
    for (i, j), sign in product(combinations(range(5), 2), (-1, 0, 1)):
        variables += f"constraint int_lin_ne([1, -1], [q{i}, q{j}], {sign * (j - i)});"
    for pick, branch in zip(PICKS, BRANCHES, strict=True):
        search = f"restart_{restart} :: int_search([q3, q1, q0], {pick}, {branch}, complete)"
        found = in_order(annotated(variables, search), seed=3)
        assert len(found) == len(set(found)) == 10
