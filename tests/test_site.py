"""The manual as a site. `make docs` builds it, and then runs these tests."""

# ruff: noqa: F811 (the imported fixture is every test's argument)

import json
import re
import runpy
import time
from pathlib import Path
from urllib.parse import unquote

import pytest

from plugins.conftest import browser  # noqa: F401

pytest.importorskip("myst_parser", reason="`make docs` runs these tests")
pytestmark = [pytest.mark.external, pytest.mark.filterwarnings("ignore:'myst_parser")]

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "build" / "site"
ENTER = "\ue007"


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Builds a README and one other page, beside an example."""
    monkeypatch.syspath_prepend(ROOT / "docs" / "site")
    script = runpy.run_path(str(ROOT / "docs" / "site" / "build.py"))

    (tmp_path / "example.py").write_text("print('```<b>')\n")

    def run(link):
        pages = {
            "README.md": "# Home\n\n```{toctree}\ndocs/page\n```\n",
            "docs/page.md": f"# Page\n\n## A `part`\n\n[link]({link})\n",
        }
        return script["build"](pages, tmp_path, tmp_path / "site")

    return run


def test_a_linked_file_gets_a_page(build, tmp_path):
    assert build("../example.py") == 0
    assert 'href="../example.py.html"' in (tmp_path / "site/docs/page.html").read_text("utf-8")
    assert "```&lt;b&gt;" in (tmp_path / "site/example.py.html").read_text("utf-8")


@pytest.mark.parametrize("link", ["gone.md", "../gone.py", "#gone", "../README.md#gone"])
def test_a_broken_link_fails_the_build(build, link, capsys):
    assert build(link) != 0
    assert re.search(r"page\.md:5.*gone", capsys.readouterr().err)


def test_every_link_stays_in_the_site_and_nothing_is_loaded_from_outside():
    texts = {page: page.read_text("utf-8") for page in SITE.rglob("*.html")}
    anchors = {page: set(re.findall(r' id="([^"]+)"', text)) for page, text in texts.items()}
    assert SITE / "contrib/arcwise-nic/README.html" in texts
    for page, text in texts.items():
        for tag, link in set(re.findall(r'<(\w+)[^<>]* (?:href|src)="([^"]*)"', text)):
            if re.match(r"\w+:|//", link):
                assert tag == "a", (page, link)
                continue
            file, _, anchor = unquote(link).partition("#")
            target = (page.parent / file.partition("?")[0]).resolve() if file else page
            assert target.is_relative_to(SITE), (page, link)
            assert target.is_file(), (page, link)
            assert not anchor or anchor in anchors[target], (page, link)


def test_the_api_reference_is_the_public_surface():
    listing = (ROOT / "tests/stability/surface.txt").read_text("utf-8")
    public = set(re.findall(r"^python ([\w.]+)", listing, re.M))
    text = "".join(page.read_text("utf-8") for page in SITE.glob("reference/arcwise*.html"))
    shown = set(re.findall(r'<dt class="sig sig-object py" id="([^"]+)"', text))
    exported_again = re.findall(r'id="([^"]+)">\n.*\n<dd><p>The same as', text)
    members = tuple(f"{name}." for name in exported_again)
    assert shown == {name for name in public if not name.startswith(members)}


def element(browser, selector):
    found = browser.ask("/element", using="css selector", value=selector)
    return "/element/" + next(iter(found.values()))


def wait_for(browser, script):
    for _ in range(600):
        if found := browser.run(f"return {script}"):
            return found
        time.sleep(0.1)
    raise AssertionError(script)


def assert_no_error(browser):
    """A request that fails, as any to the network would for an offline reader, is logged too."""
    assert browser.ask("/se/log", type="browser") == []
    loaded = browser.run("return performance.getEntriesByType('resource').map(r => r.name)")
    assert [url for url in loaded if not url.startswith("file:")] == []


@pytest.mark.parametrize(
    ("query", "found", "there"),
    [
        ("last-conflict", "last-conflict, of mac", "Options of mac"),
        ("then_minimize", "arcwise.Problem.then_minimize", "then_minimize("),
        ("--gap", "arcwise solve --gap", "arcwise solve"),
    ],
)
def test_search_leads_to_the_place(browser, query, found, there):
    browser.ask("/window/rect", width=1400, height=900)
    browser.open(SITE / "index.html")
    browser.ask(element(browser, ".sidebar-search") + "/value", text=query + ENTER)
    links = "[...document.querySelectorAll('ul.search a')]"
    url = wait_for(browser, f"{links}.find(a => a.text.startsWith({json.dumps(found)}))?.href")
    browser.ask("/url", url=url)
    place = "document.querySelector(':target').closest('dt, section').innerText.trim()"
    assert browser.run(f"return {place}").startswith(there)
    assert_no_error(browser)


def test_the_menu_works_in_a_narrow_window(browser):
    browser.ask("/window/rect", width=500, height=900)
    browser.open(SITE / "index.html")
    browser.ask(element(browser, "label.nav-overlay-icon") + "/click")
    wait_for(browser, "document.querySelector('.sidebar-drawer').getBoundingClientRect().x == 0")
    browser.ask(element(browser, ".sidebar-tree a[href$='/modelling.html']") + "/click")
    wait_for(browser, "document.title.startsWith('Modelling') && document.readyState == 'complete'")
    assert browser.run("return document.documentElement.scrollWidth <= innerWidth")
    assert_no_error(browser)
