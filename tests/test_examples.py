"""The Python models in docs/examples print their known answers."""

import runpy

import pytest

from arcwise import count
from problems import ROOT

EXAMPLES = ROOT / "docs" / "examples"
ANSWERS = {
    "cryptarithm": "9567 + 1085 = 10652",
    "job_shop": "optimal: 13",  # the work of the lathe
    "kenken": "2 4 1 3",
    "map_colouring": "18 colourings",
    "nurse_roster": "optimal: 6 of 7 wishes",  # three want day 5 off, and two may have it
    "queens": "92 solutions",
    "sudoku": "5 3 4 6 7 8 9 1 2",
    "zebra": "water: Norwegian, zebra: Japanese",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_it_prints_the_answer(name, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert ANSWERS[name] in capsys.readouterr().out.splitlines()


@pytest.mark.parametrize("name", ["cryptarithm", "kenken", "sudoku", "zebra"])
def test_a_puzzle_has_one_solution(name):
    assert count(runpy.run_path(str(EXAMPLES / f"{name}.py"))["problem"]) == 1
