import json
import shutil
import subprocess
from statistics import median
from xml.etree import ElementTree

import pytest

from arcwise import dumps
from arcwise_plugins.lab import compare
from plugins.lab.support import csv_rows, run
from problems import ROOT, queens

pytest.importorskip("matplotlib")
pytest.importorskip("jinja2")

NAMES = ["_<script>document.title='x'</script>", r"=1+$\frac{a}$ & 50% [日本] --", "a\x1b\n'; DROP"]
FILE = "@<img src=x onerror=alert(1)>.xml"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / FILE).write_text(dumps(queens(5)))
    named = zip(NAMES, ["fc", "faulty(how=lose, size=5)", "faulty(how=raise, size=4)"], strict=True)
    text = f"""title = "</title><i>t</i>"
    goal = "count"
    instances = ["*.xml",
        {{use = "model-b", n = 7, d = 3, tightness = [0.1, 0.4, 0.9], samples = 3}}]
    [pipelines]
    {chr(10).join(f'{json.dumps(name)} = "{pipeline}"' for name, pipeline in named)}"""
    run(folder, text, report=True)
    return folder


def test_names_stay_text_in_figures_latex_and_csv(folder):
    for name in ("cactus", "sweep-1"):
        words = list(
            ElementTree.parse(folder / "out" / "figures" / f"{name}.svg").getroot().itertext()
        )
        assert {*NAMES[:2], r"a\x1b\n'; DROP"} <= set(words)
    assert (folder / "out" / "figures" / "scatter.pdf").read_bytes().startswith(b"%PDF")
    latex = (folder / "out" / "table.tex").read_text("utf-8")
    assert r"=1+\$\textbackslash{}frac\{a\}\$ \& 50\% {[}\arcwisechar{日}{65E5}" in latex
    assert "{672C}{]} {-}{-} & " in latex
    first, second = csv_rows(folder)[:2]
    assert (first["instance"], second["pipeline"]) == (f"'{FILE}", f"'{NAMES[1]}")


@pytest.mark.external
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_whatever_the_names(tmp_path):
    codes = [*range(0x21, 0x500), *range(0x2010, 0x2300), 0x65E5, 0x1F600]
    letters = "".join(filter(str.isprintable, map(chr, codes)))
    names = ["[a]", "*b", *(letters[at : at + 150] for at in range(0, len(letters), 150))]
    lines = "".join(f'{json.dumps(name, ensure_ascii=False)} = "fc"\n' for name in names)
    run(tmp_path, f'instances = ["q4.xml"]\n[pipelines]\n{lines}')
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{out/table}\input{out/instances}"
        r"\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]
    assert b"Missing character" not in (tmp_path / "paper.log").read_bytes()


@pytest.mark.external
def test_the_page_in_chromium(folder, browser, tmp_path):
    browser.open(shutil.copy(folder / "out" / "report.html", tmp_path))  # alone, with no figures
    assert browser.run("return document.title") == "</title><i>t</i>"
    assert browser.run("return document.querySelectorAll('script, i, b, link').length") == 0
    drawn = browser.run("return [...document.images].map(image => image.naturalWidth > 300)")
    assert drawn == [True] * 3
    assert browser.run("return performance.getEntriesByType('resource').length") == 0
    text = browser.run("return document.body.innerText")
    for expected in (*NAMES[:2], FILE, "PAR-2", "95% interval", "<b>oops</b>", "the count is 10"):
        assert expected in text
    assert browser.run("return document.documentElement.scrollWidth <= innerWidth")


def test_the_shipped_experiment_shows_the_phase_transition(tmp_path):
    shipped = (ROOT / "docs/examples/experiments/phase-transition.toml").read_text()
    (tmp_path / "e.toml").write_text(shipped.replace("step = 0.02", "step = 0.07"))
    found = compare(tmp_path / "e.toml", tmp_path, report=False)
    assert not found.disagreements
    for pipeline in ("fc", "mac", "rpc"):
        points = {}
        for row in (row for row in found.rows if row.pipeline == pipeline):
            points.setdefault(row.instance.partition("#")[0], []).append(row)
        effort = [median(row.counters["nodes"] for row in rows) for rows in points.values()]
        solvable = [
            sum(row.status == "satisfiable" for row in rows) / len(rows) for rows in points.values()
        ]
        assert (solvable[0], solvable[-1]) == (1, 0)
        crossing = next(i for i, share in enumerate(solvable) if share < 0.5)
        assert effort.index(max(effort)) in (crossing - 1, crossing)
        assert max(effort) > 2 * max(effort[0], effort[-1])
