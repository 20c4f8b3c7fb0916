"""Every code block in the README and the docs runs.

The blocks of a page run in order, in one process, in a scratch copy of docs/examples.
`python` blocks share a namespace, `sh` blocks stop at the first command that fails, and
`toml`, `json` and `xml` blocks must parse. Output and other languages are marked `text`,
`minizinc` and the like. After its language, a fence may say:

    title="x.toml"         the block is first written to that file
    exit=1                 an `sh` block that is meant to end with that code
    needs="minizinc"       it runs only where that program is installed
    covered-by=".ci/run"   it installs, builds or serves, so it is not run here: that file does it
"""

import ast
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
import textwrap
import tomllib
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^ *(`{3,}|~{3,})([^\n`]*)\n(.*?)^ *\1 *$", re.M | re.S)
PARSERS = {
    "toml": tomllib.loads,
    "json": json.loads,
    "xml": lambda text: ElementTree.fromstring(re.sub(r"^(<\?.*?\?>)?", "<all>", text) + "</all>"),
    "python": lambda text: compile(text, "<block>", "exec"),
}
# Under these names a block would look runnable and never be run.
MISNAMED = {"", "bash", "shell", "console", "zsh", "py", "python3", "pycon"}


class Block(NamedTuple):
    line: int
    language: str
    settings: dict
    text: str

    @property
    def missing_program(self):
        return "needs" in self.settings and not shutil.which(self.settings["needs"])


def blocks_of(page):
    text = page.read_text("utf-8")
    for match in FENCE.finditer(text):
        language, *words = shlex.split(match[2]) or [""]
        settings = dict(word.partition("=")[::2] for word in words)
        line = text.count("\n", 0, match.start()) + 1
        yield Block(line, language, settings, textwrap.dedent(match[3]))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_fences(page):
    for block in blocks_of(page):
        place = f"{page.name}, line {block.line}"
        assert block.language not in MISNAMED, f"{place}: mark the block python, sh or text"
        assert block.settings.keys() <= {"title", "exit", "needs", "covered-by"}, place
        if covering := block.settings.get("covered-by"):
            assert (ROOT / covering).is_file(), f"{place}: there is no file {covering}"
        try:
            PARSERS.get(block.language, str)(block.text)
        except (ValueError, SyntaxError) as error:
            raise AssertionError(f"{place}: {error}") from None


def run_blocks(page, namespace):
    """The work of the process that `run_page` starts."""
    for block in blocks_of(Path(page)):
        if title := block.settings.get("title"):
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(block.text, "utf-8")
        if "covered-by" in block.settings or block.missing_program:
            continue
        if block.language == "python":
            exec(compile("\n" * block.line + block.text, page, "exec"), namespace)
        elif block.language == "sh":
            code = subprocess.call(["bash", "-e", "-o", "pipefail", "-c", block.text])
            if code != int(block.settings.get("exit", 0)):
                sys.exit(f"{page}, line {block.line}: the block ended with the code {code}")


def run_page(page, scratch):
    folder = scratch / "examples"
    for copy in (folder, folder / "docs" / "examples"):  # the README is read from the root
        shutil.copytree(ROOT / "docs" / "examples", copy)
    (folder / ".venv").symlink_to(sys.prefix)
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    runner = f"__import__('runpy').run_path({__file__!r})['run_blocks']({str(page)!r}, globals())"
    done = subprocess.run(
        [sys.executable, "-c", runner],
        cwd=folder,
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, f"{done.stdout[-2000:]}\n{done.stderr[-4000:]}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_blocks_are_marked_and_parse(page):
    check_fences(page)


@pytest.mark.external
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_blocks_run(page, tmp_path):
    run_page(page, tmp_path)
    if missing := {block.settings["needs"] for block in blocks_of(page) if block.missing_program}:
        pytest.skip(f"the other blocks ran, but some need {', '.join(sorted(missing))}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


@pytest.mark.external
@pytest.mark.parametrize(
    ("fences", "message"),
    [
        ("```python\nx = 1\n```\n\n```python\nassert x == 2\n```", "line 6.*AssertionError"),
        (
            "1. Then:\n\n   ```sh\n   false\n   true\n   ```",
            "line 3: the block ended with the code 1",
        ),
        ('```text title="a/b"\nhi\n```\n```sh exit=1\ngrep hi a/b\n```', "with the code 0"),
        ("```toml\nx = \n```", "line 1: Invalid value"),
        ("```bash\ntrue\n```", "mark the block"),
        ('```sh covered-by="nowhere"\ntrue\n```', "there is no file nowhere"),
    ],
)
def test_a_broken_page_fails(fences, message, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(fences + "\n")
    with pytest.raises(AssertionError, match=re.compile(message, re.S)):
        check_fences(page) or run_page(page, tmp_path)


def test_the_plugin_reference_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "make_plugins.py"))
    current = script["PAGE"].read_text("utf-8") == script["reference"]()
    assert current, "run python docs/make_plugins.py"


def test_the_tutorial_ends_with_the_code_of_arcwise_nic():
    def definitions(text):
        nodes = ast.parse(text).body
        return {node.name: ast.dump(node) for node in nodes if hasattr(node, "name")}

    blocks = [b.text for b in blocks_of(ROOT / "docs" / "tutorial.md") if b.language == "python"]
    source = (ROOT / "contrib/arcwise-nic/src/arcwise_nic/__init__.py").read_text()
    assert definitions(source).items() <= definitions("\n".join(blocks)).items()
    assert "NIC" in definitions(source)
