"""The quick scan of entry points finds what `importlib.metadata` finds."""

import os
import shutil
import subprocess
import sys
from importlib import metadata

import pytest

from arcwise.discovery import entry_points

GROUP = "sample.plugins"


def install(place, folder, plugin=None, name="my-dist"):
    info = place / folder
    info.mkdir(parents=True)
    file = "METADATA" if folder.lower().endswith(".dist-info") else "PKG-INFO"
    (info / file).write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    if plugin:
        (info / "entry_points.txt").write_text(f"[{GROUP}]\n{plugin} = module:Class\n")
    return str(place)


def zipped(place):
    return shutil.make_archive(place, "zip", place)


@pytest.fixture
def found(monkeypatch):
    """The plugins' names on a given path, once both scans agree."""

    def scan(*places):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "path", [*places, *sys.path])
            ours = sorted(entry_points("sample"))
            points = metadata.entry_points(group=GROUP)
        assert ours == sorted((p.group, p.name, p.value, p.dist.name) for p in points)
        return [name for _, name, _, _ in ours]

    return scan


@pytest.mark.parametrize("pack", [str, zipped])
@pytest.mark.parametrize("plugin", [None, "first"])
@pytest.mark.parametrize(
    "folder",
    [
        "my_dist-2.dist-info",
        "My.Dist-2.dist-info",
        "my__dist.egg-info",
        "my_dist-2-py3.11.egg-info",
        "MY_DIST-2.DIST-INFO",
        "other-2.Egg-Info",
    ],
)
def test_the_first_copy_hides_the_others(found, tmp_path, folder, plugin, pack):
    first = pack(install(tmp_path / "a", folder, plugin, "My_Dist"))
    second = install(tmp_path / "b", "my_dist-1.dist-info", "second")
    assert found(first, second) == ([plugin] if plugin else [])
    assert found(second, first) == ["second"]


def test_eggs(found, tmp_path):
    egg = install(tmp_path / "my_dist-2.egg", "EGG-INFO", "egg")
    later = install(tmp_path / "b", "my_dist-1.dist-info", "later")
    assert found(egg, later) == ["egg"]
    assert found(shutil.move(zipped(egg), str(tmp_path / "my_dist-3.egg")), later) == ["egg"]
    assert found(install(tmp_path / "plain", "EGG-INFO", "stray"), later) == ["later"]
    (tmp_path / "my_dist-2.egg-info").write_text("Name: my-dist\n")  # as distutils left them
    assert found(str(tmp_path), later) == []


def test_a_folder_goes_by_its_own_name(found, tmp_path):
    renamed = install(tmp_path / "a", "other-2.dist-info", "first")
    assert found(renamed, install(tmp_path / "b", "my_dist-1.dist-info", "second")) == [
        "first",
        "second",
    ]


@pytest.mark.parametrize("reverse", [False, True])
def test_in_one_folder_the_first_listed_counts(found, tmp_path, monkeypatch, reverse):
    install(tmp_path, "my_dist-1.dist-info", "one")
    install(tmp_path, "my_dist-2.dist-info", "two")
    listdir = os.listdir
    monkeypatch.setattr(os, "listdir", lambda place: sorted(listdir(place), reverse=reverse))
    assert found(str(tmp_path)) == ["two" if reverse else "one"]


def test_odd_places(found, tmp_path, monkeypatch):
    (tmp_path / "text.zip").write_text("no archive")
    monkeypatch.chdir(install(tmp_path / "a", "my_dist-1.dist-info", "here"))
    assert found(str(tmp_path / "text.zip"), str(tmp_path / "missing"), "", "") == ["here"]
    assert found(tmp_path / "a") == ["here"]


def test_a_finder_with_distributions_of_its_own(found, tmp_path, monkeypatch):
    class Finder:
        def find_spec(self, *_):
            return None

        def find_distributions(self, context):
            return [metadata.PathDistribution(tmp_path / "a" / "my_dist-2.dist-info")]

    install(tmp_path / "a", "my_dist-2.dist-info", "bundled")
    monkeypatch.setattr(sys, "meta_path", [Finder(), *sys.meta_path])
    assert found(install(tmp_path / "b", "my_dist-1.dist-info", "later")) == ["bundled"]


@pytest.mark.external
def test_plain_folders_need_no_importlib_metadata():
    script = (
        "import sys; from arcwise.discovery import entry_points; "
        "print(any(entry_points('arcwise')), [*entry_points('none')], "
        "'importlib.metadata' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert said.stdout == "True [] False\n"
