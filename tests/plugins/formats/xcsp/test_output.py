import pytest
from click.testing import CliRunner

from arcwise import Problem, solve
from arcwise_plugins.commands.solve import solve as solve_command
from arcwise_plugins.formats.xcsp.output import XcspOutput
from plugins.formats.xcsp.forms import intension
from plugins.formats.xcsp.support import instance

VARIABLES = '<array id="x" size="[1]"> 0..2 </array><var id="s" type="symbolic"> dark-red </var>'
GOAL = "<objectives><maximize> x[0] </maximize></objectives>"


def v_line(value, attributes='type="solution"'):
    content = f"<list> x[0] s </list> <values> {value} dark-red </values>"
    return f"v <instantiation {attributes}> {content} </instantiation>"


@pytest.mark.parametrize(
    ("constraint", "goal", "flags", "lines"),
    [
        ("gt(x[0],0)", "", ["--all"], ["s SATISFIABLE", v_line(1), v_line(2), "c solutions: 2"]),
        ("gt(x[0],0)", "", ["--count"], ["s SATISFIABLE", "c solutions: 2"]),
        ("gt(x[0],2)", "", [], ["s UNSATISFIABLE"]),
        (
            "gt(x[0],0)",
            GOAL,
            [],
            ["o 1", "o 2", "s OPTIMUM FOUND", v_line(2, 'type="optimum" cost="2"')],
        ),
        (
            "gt(x[0],0)",
            GOAL,
            ["-n", "1"],
            ["o 1", "s SATISFIABLE", v_line(1, 'type="solution" cost="1"')],
        ),
        ("gt(x[0],0)", "", ["--node-limit", "0"], ["s UNKNOWN"]),
    ],
)
def test_competition_lines(tmp_path, constraint, goal, flags, lines):
    (path := tmp_path / "case.xml").write_text(instance(intension(constraint), VARIABLES, goal))
    run = CliRunner().invoke(solve_command, [str(path), "-p", "bt", "--output", "xcsp", *flags])
    assert [line for line in run.output.splitlines() if "stopped" not in line] == lines


def test_a_letter_that_the_terminal_lacks_becomes_a_character_reference(tmp_path):
    text = instance("", '<var id="s" type="symbolic"> cafe\u0301 </var>')
    (path := tmp_path / "case.xml").write_text(text, "utf-8")
    run = CliRunner(charset="ascii").invoke(solve_command, [str(path), "--output", "xcsp"])
    assert "<values> cafe&#769; </values>" in run.output


def test_names_that_xcsp_cannot_hold_are_spelt_as_the_writer_does(capsys):
    problem = Problem()
    problem.variable("</list>\ns UNKNOWN", ["light blue"])
    problem.variable(7, [True])
    XcspOutput(problem).solution(solve(problem).solution)
    assert capsys.readouterr().out.splitlines()[1:] == [
        'v <instantiation type="solution"> <list> list_s_UNKNOWN v7 </list> '
        "<values> light_blue 1 </values> </instantiation>"
    ]
