import json
from itertools import combinations
from xml.etree import ElementTree

import pytest

from arcwise import AllDifferent, InputError, Problem, TooLargeError
from arcwise.plugin import run_command
from arcwise_plugins.structure import Shape
from problems import ROOT, model_b

AUSTRALIA = str(ROOT / "docs/examples/australia.xml")


@pytest.fixture
def info(capsys):
    def run(*arguments, code=0):
        with pytest.raises(SystemExit) as end:
            run_command(arguments=["info", AUSTRALIA, *map(str, arguments)])
        out, err = capsys.readouterr()
        assert end.value.code == code, err
        return out + err

    return run


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall("{*}text")]


def test_the_figures_of_a_map(info):
    expected = {"variables": 7, "edges": 9, "components": 2, "width": 2, "induced_width": 2}
    figures = json.loads(info("--json"))
    assert figures.items() >= (expected | {"cutset_size": 1, "clusters": 5}).items()
    assert (figures["density"], figures["tightness"]) == pytest.approx((9 / 21, 1 / 3))
    assert "induced width  2 (min-degree)" in info("--elimination", "min-degree")


def test_density_and_tightness_are_those_of_model_b():
    figures = Shape(model_b(10, 70, 0.4, 0.3, seed=1)).figures()
    assert (figures["density"], figures["tightness"]) == pytest.approx((0.4, 0.3))
    assert figures["tightness_exact"]


def test_the_tightness_of_a_large_constraint_is_sampled():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(10**6))
    problem.add(x + y < z)
    figures = Shape(problem).figures()
    assert figures["tightness"] == pytest.approx(5 / 6, abs=0.06)
    assert not figures["tightness_exact"]


def test_a_vast_scope_is_not_turned_into_edges():
    problem = Problem()
    problem.add(AllDifferent(problem.array("x", 5000, range(5000))))
    figures = Shape(problem).figures()
    assert (figures["edges"], figures["induced_width"]) == (None, None)
    assert (figures["induced_width_at_least"], figures["cutset_size"]) == (4999, 4998)
    with pytest.raises(TooLargeError, match="width 4999"):
        Shape(problem).decomposition()


def test_degenerate_problems():
    problem = Problem()
    assert Shape(problem).figures()["components"] == 0
    assert len(texts(Shape(problem).graph("svg")) + texts(Shape(problem).decomposition("svg"))) == 2
    problem.add(problem.variable("x", []) > 0)
    assert Shape(problem).figures()["log10_assignments"] is None


def test_drawings_go_to_files_or_standard_output(info, tmp_path):
    graph, tree = tmp_path / "graph.SVG", tmp_path / "tree.dot"
    assert "cutset size" in info("--graph", graph, "--decomposition", tree)
    assert len(texts(graph.read_text())) == 1 + 7
    assert tree.read_text().count(" -- ") == 3
    printed = info("--graph", "-")
    assert (printed.count(" -- "), printed[-2:]) == (9, "}\n")


def test_bad_requests(info, tmp_path):
    assert ".svg" in info("--graph", tmp_path / "graph.png", code=2)
    assert "cannot be written" in info("--graph", tmp_path / "absent/graph.svg", code=2)
    assert "both" in info("--graph", "-", "--json", code=2)
    assert "both" in info("--graph", "-", "--decomposition", "-", code=2)
    with pytest.raises(InputError, match="min-fill"):
        Shape(Problem(), "minfill")


def test_names_stay_text():
    problem, names = Problem(), ['a"];b', "<script>&amp;", "c\\N\x00"]
    xs = [problem.variable(name, range(3)) for name in names]
    problem.add(AllDifferent(xs), label="</text>")
    shape = Shape(problem)
    assert texts(shape.graph("svg"))[1:] == [*names[:2], "c\\N\ufffd", "</text>"]
    assert '[label="a\\"];b, <script>&amp;amp;, c\\\\N\ufffd"' in shape.decomposition()


def test_no_two_boxes_overlap():
    shape = Shape(model_b(24, 2, 0.12, 0.25, seed=3))
    for svg in shape.graph("svg"), shape.decomposition("svg"):
        rectangles = ElementTree.fromstring(svg).findall("{*}rect")[1:]
        boxes = [[float(r.get(key)) for key in ("x", "y", "width", "height")] for r in rectangles]
        assert len(boxes) > 10
        for (x, y, w, h), (a, b, c, d) in combinations(boxes, 2):
            assert x + w <= a or a + c <= x or y + h <= b or b + d <= y
