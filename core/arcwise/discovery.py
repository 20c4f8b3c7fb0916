"""Reads the entry points of the installed distributions.

`importlib.metadata` does the same, but importing it takes longer than solving a small problem,
so it is left for the places on `sys.path` that are not plain folders.
"""

import os
import re
import sys
from collections.abc import Iterator


def entry_points(prefix: str) -> Iterator[tuple[str, str, str, str]]:
    """(group, name, target, distribution) for each group that starts with `prefix`."""
    seen = set()
    for distribution, text in _declarations(f"[{prefix}"):
        key, group = re.sub(r"[-_.]+", "-", distribution.lower()), ""
        for line in map(str.strip, text.splitlines() if key not in seen else ()):
            if line.startswith("["):
                group = line.strip("[]")
            elif group.startswith(prefix) and "=" in line and not line.startswith("#"):
                name, _, target = line.partition("=")
                yield group, name.strip(), target.partition("[")[0].strip(), distribution
        seen.add(key)


def _declarations(mark: str) -> Iterator[tuple[str, str]]:
    """The name and the entry_points.txt of each distribution where that file has `mark`."""
    for place in map(os.fspath, sys.path):
        if os.path.isfile(place):
            from importlib.metadata import distributions

            for found in distributions(path=[place]):
                if mark in (text := found.read_text("entry_points.txt") or ""):
                    yield found.name, text
            continue
        try:
            folders = [
                n for n in os.listdir(place or ".") if n.endswith((".dist-info", ".egg-info"))
            ]
        except OSError:
            continue
        for folder in sorted(folders):
            if mark in (text := _read(place, folder, "entry_points.txt")):
                metadata = _read(place, folder, "METADATA") or _read(place, folder, "PKG-INFO")
                name = re.search(r"^Name: *(\S+)", metadata, re.MULTILINE)
                yield name[1] if name else re.split(r"[-.]", folder)[0], text


def _read(*path: str) -> str:
    try:
        with open(os.path.join(*path), "rb") as file:
            return file.read().decode(errors="replace")
    except OSError:
        return ""
