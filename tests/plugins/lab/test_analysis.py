from math import exp, sqrt

import pytest

from arcwise.plugin import default_registry
from arcwise_plugins.lab import _tables
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._experiment import read_experiment
from arcwise_plugins.lab._row import Row
from arcwise_plugins.lab._statistics import interval
from arcwise_plugins.lab._verdicts import disagreement
from plugins.lab.support import write


def claim(status, goal="solve", complete=None, **fields):
    complete = status in ("optimal", "unsatisfiable") if complete is None else complete
    return Row("i", "p", 0, 0, goal, status, complete=complete, **fields)


def counted(count, complete):
    return claim("satisfiable", "count", complete, count=count)


def found(status, objective, sense="minimize"):
    return claim(status, objective=objective, sense=sense)


@pytest.mark.parametrize(
    ("first", "second", "about"),
    [
        (claim("satisfiable"), claim("unsatisfiable"), "status"),
        (claim("unknown"), claim("unsatisfiable"), None),
        (claim("consistent", "propagate"), claim("unsatisfiable", "propagate"), None),
        (counted(5, True), counted(6, True), "count"),
        (counted(5, True), counted(6, False), "count"),
        (counted(5, True), counted(4, False), None),
        (counted(5, False), counted(4, False), None),
        (found("optimal", 0), found("optimal", 4), "optimum"),
        (found("optimal", 3), found("satisfiable", 2), "optimum"),
        (found("optimal", 3), found("satisfiable", 4), None),
        (found("optimal", 3, "maximize"), found("satisfiable", 4, "maximize"), "optimum"),
        (found("optimal", 3, "maximize"), found("satisfiable", 2, "maximize"), None),
    ],
)
def test_only_contradictions_are_disagreements(first, second, about):
    for rows in ([first, second], [second, first]):
        said = disagreement(rows)
        assert (said and said.split()[1]) == about


@pytest.mark.parametrize(("size", "student"), [(2, 12.706), (6, 2.571), (10, 2.262), (30, 2.045)])
def test_intervals_match_the_table_of_students_t(size, student):
    low, high = interval([exp(1), exp(-1)] * (size // 2))
    assert high == pytest.approx(exp(student / sqrt(size - 1)), rel=2e-3)
    assert low == pytest.approx(1 / high)


def test_the_tables_of_a_worked_case(tmp_path):
    text = 'instances = "q4.xml"\ntime-limit = 10\npipelines = {us = "fc", a = "bt", b = "mac"}'
    times = {
        "one": {"us": [1, 9, 0.5], "a": [2, 2, None], "b": [8]},
        "two": {"us": [4], "a": [None], "b": [2]},
        "three": {"us": [1], "a": "unsupported", "b": [None]},
        "four": {"us": [None], "a": [None], "b": [None]},
    }
    rows = []
    for instance, by_pipeline in times.items():
        for name, runs in by_pipeline.items():
            for seconds in [None] if runs == "unsupported" else runs:
                status = "satisfiable" if seconds else runs if runs == "unsupported" else "unknown"
                solved = seconds is not None
                rows.append(Row(instance, name, 0, 0, "solve", status, solved, seconds=seconds))
    analysis = Analysis(read_experiment(write(tmp_path, text), default_registry()), rows)
    assert [row[:5] for row in _tables.overview(analysis).rows] == [
        ["us", "3 / 4", "0", "0", "7.12"],
        ["a", "1 / 4", "1", "0", "17.0"],
        ["b", "2 / 4", "0", "0", "12.5"],
    ]
    assert [row[:3] + row[4:7] for row in _tables.ratios(analysis, "seconds").rows] == [
        ["a", "2", "2.24", "2.00", "one", "1 won, 0 lost"],
        ["b", "3", "3.42", "0.500", "two", "1 won, 0 lost"],
        ["best of a, b", "3", "2.15", "0.500", "two", "1 won, 0 lost"],
    ]
    assert _tables.instances(analysis).rows[2][2:] == ["1.00", "unsupported", "unsolved", "10.0"]
