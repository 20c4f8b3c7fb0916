"""Reads the entry points of the installed distributions.

`importlib.metadata` does the same, but importing it takes longer than solving a small problem,
so it is left for whatever is not a plain folder. The two must agree on which copy of a
distribution counts, or one copy's plugins would be recorded under another's version.
"""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib.machinery import PathFinder
from typing import Any

_Reader = Callable[[str], str]
"""Gives the text of one of a distribution's metadata files, or "" if there is none."""
_SUFFIXES = (".dist-info", ".egg-info")


def entry_points(prefix: str) -> Iterator[tuple[str, str, str, str]]:
    """(group, name, target, distribution) for each group that starts with `prefix`."""
    seen = set()
    for known_as, read in _distributions():
        if (key := _normal(known_as)) in seen:
            continue
        seen.add(key)  # the first copy hides the others, even if it declares nothing
        if f"[{prefix}" not in (text := read("entry_points.txt")):
            continue
        distribution, group = _name(read) or known_as, ""
        for line in map(str.strip, text.splitlines()):
            if line.startswith("[") and line.endswith("]"):
                group = line.strip("[]")
            elif group.startswith(prefix) and "=" in line and not line.startswith("#"):
                name, _, target = line.partition("=")
                yield group, name.strip(), target.partition("[")[0].strip(), distribution


def _distributions() -> Iterator[tuple[str, _Reader]]:
    """Every copy of every distribution, by name, in order of precedence."""
    for finder in sys.meta_path:
        if finder is PathFinder:
            for place in sys.path:
                if isinstance(place, str | os.PathLike):
                    yield from _at(os.fspath(place))
        # The backport of importlib.metadata adds a finder that only goes over sys.path again.
        elif hasattr(finder, "find_distributions") and finder.__module__ != "importlib_metadata":
            from importlib.metadata import DistributionFinder

            yield from _adopted(finder.find_distributions(DistributionFinder.Context()))


def _at(place: str) -> Iterator[tuple[str, _Reader]]:
    if os.path.isfile(place):
        from importlib.metadata import MetadataPathFinder as Finder

        yield from _adopted(Finder.find_distributions(Finder.Context(path=[place])))
        return
    try:
        children = os.listdir(place or ".")  # not sorted: of two copies, the first listed counts
    except (OSError, ValueError):
        return
    folders = [child for child in children if child.lower().endswith(_SUFFIXES)]
    if place.lower().endswith(".egg"):
        folders += [child for child in children if child.lower() == "egg-info"]
    for folder in folders:
        read = partial(_read, place, folder)
        stem = folder.rpartition(".")[0].partition("-")[0]
        yield stem if stem and folder.endswith(_SUFFIXES) else _name(read) or stem, read


def _adopted(distributions: Iterable[Any]) -> Iterator[tuple[str, _Reader]]:
    """Those that `importlib.metadata` has found."""
    for distribution in distributions:
        read = partial(_ask, distribution)
        yield _name(read) or repr(distribution), read


def _name(read: _Reader) -> str:
    metadata = read("METADATA") or read("PKG-INFO")
    found = re.search(r"^Name:[ \t]*(\S+)", metadata, re.MULTILINE | re.IGNORECASE)
    return found[1] if found else ""


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name.lower())


def _ask(distribution: Any, file: str) -> str:
    try:
        return distribution.read_text(file) or ""
    except Exception:  # a damaged archive must not take the other plugins with it
        return ""


def _read(*path: str) -> str:
    try:
        with open(os.path.join(*path), "rb") as file:
            return file.read().decode(errors="replace")
    except OSError:
        return ""
