"""Builds the manual into build/site, and fails on a broken link or anchor.

The pages are copied to build/site-source in the layout of the checkout, so their relative links
hold. Whatever else they link to, such as an example, gets a page that shows it. The navigation
is the README's table of pages.
"""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from api_reference import api_pages
from registry_reference import command_page, plugin_page
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
_CODE_OR_LINK = re.compile(
    r"^ *(?P<fence>`{3,}|~{3,})[^\n`]*\n.*?^ *(?P=fence) *$|`[^`\n]*`"
    r"|\]\((?!\w+:)(?P<file>[^)#\s]+)",
    re.M | re.S,
)
_IMAGES = (".png", ".svg")
_LANGUAGES = {".py": "python", ".pxd": "cython", ".toml": "toml", ".xml": "xml", ".sql": "sql"}


def manual() -> dict[str, str]:
    """The text of each page, by its path from the root."""
    patterns = "README.md", "docs/*.md", "contrib/*/README.md"
    files = [file for pattern in patterns for file in sorted(ROOT.glob(pattern))]
    pages = {file.relative_to(ROOT).as_posix(): file.read_text("utf-8") for file in files}
    pages["docs/plugins.md"] = plugin_page()
    pages["reference/commands.md"] = command_page()
    pages |= api_pages()
    pages["README.md"] += "".join(_navigation(pages["README.md"]))
    return pages


def _navigation(readme: str) -> Iterator[str]:
    table = readme.partition("## Documentation")[2]
    for purpose, cell in re.findall(r"^\| (.+?) \| (.*\]\(.*) \|$", table, re.M):
        yield _toctree(purpose, re.findall(r"\[([^]]+)\]\(([^)#]+)\.md\)", cell))
    yield _toctree("look up", [("Python API", "reference/api"), ("Commands", "reference/commands")])


def _toctree(caption: str, links: list[tuple[str, str]]) -> str:
    entries = "".join(f"{title[0].upper()}{title[1:]} <{page}>\n" for title, page in links)
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def build(pages: dict[str, str], root: Path, out: Path) -> int:
    """Returns Sphinx's exit code. Links that lead out of `pages` are looked up under `root`."""
    source = out.with_name(f"{out.name}-source")
    for folder in (source, out):  # Sphinx checks the links of changed pages only
        shutil.rmtree(folder, ignore_errors=True)
    stage = _Stage(pages, root, source)
    for name, text in pages.items():
        stage.write(name, text)
    places = ["--conf-dir", HERE, "--doctree-dir", source / ".doctrees", source, out]
    return build_main(["--quiet", "--fail-on-warning", *map(str, places)])


class _Stage:
    """The folder that Sphinx reads."""

    def __init__(self, pages: dict[str, str], root: Path, folder: Path) -> None:
        self.known, self.root, self.folder = set(pages), root, folder

    def write(self, name: str, text: str) -> None:
        here = Path(name).parent

        def redirected(match: re.Match[str]) -> str:
            if not match["file"]:
                return match[0]
            target = self._include(Path(os.path.normpath(here / match["file"])).as_posix())
            return "](" + Path(os.path.relpath(target, here)).as_posix()

        self._place(_staged(name)).write_text(_CODE_OR_LINK.sub(redirected, text), "utf-8")

    def _include(self, name: str) -> str:
        """What stands for a linked file in the site. One that is missing is left to Sphinx."""
        file = self.root / name
        if name in self.known or not file.exists() or name.startswith("../"):
            return _staged(name)
        if file.suffix in _IMAGES:
            shutil.copy(file, self._place(name))
            return name
        if (page := f"{name}.md") not in self.known:
            self.known.add(page)
            settings = "orphan: true\n" + "no-search: true\n" * ("/examples/" not in name)
            self.write(page, f"---\n{settings}---\n# `{name}`\n\n{_shown(file)}\n")
        return page

    def _place(self, name: str) -> Path:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / name


def _staged(name: str) -> str:
    return "index.md" if name == "README.md" else name


def _shown(file: Path) -> str:
    if file.is_dir():
        names = sorted(one.name for one in file.glob("*.*") if one.suffix != ".so")
        return "\n".join(f"- [`{name}`]({file.name}/{name})" for name in names)
    text = file.read_text("utf-8").rstrip("\n")
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{_LANGUAGES.get(file.suffix, 'text')}\n{text}\n{fence}"


if __name__ == "__main__":
    sys.exit(build(manual(), ROOT, ROOT / "build" / "site"))
