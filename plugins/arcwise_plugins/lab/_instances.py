"""The `instances` of an experiment: files, and generators with swept parameters."""

import glob
import hashlib
import os
from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import Any, NamedTuple

from arcwise import InputError, Spec
from arcwise.plugin import Context, suggest
from arcwise_plugins.lab import _versions
from arcwise_plugins.lab._row import printable
from arcwise_plugins.lab._settings import GOALS, MOST_RUNS, is_sweep, normal, sweep


class Instance(NamedTuple):
    name: str
    hash: str
    """Of a file's bytes and parameters; or of a generator's options, seed and version."""
    goal: str
    family: str
    """What it has in common with the other instances of a sweep."""
    swept: dict[str, Any]
    path: str | None = None
    parameters: Mapping[str, Any] = {}
    generator: str | None = None
    sample: int = 0


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def generated_hash(generator: str, sample: int, versions: dict[str, str]) -> str:
    return digest(generator, sample, versions)


def expand(entry: Any, folder: str, goal: str, context: Context) -> Iterator[Instance]:
    if isinstance(entry, str):
        entry = {"files": entry}
    table = {normal(key): value for key, value in entry.items()} if isinstance(entry, dict) else {}
    if ("files" in table) == ("use" in table):
        raise InputError(
            f"an instance is a file pattern, or a table with files or use; not {entry!r}"
        )
    goal = normal(str(table.pop("goal", goal)))
    if goal not in GOALS:
        raise InputError(f"{goal!r} is not a goal{suggest(goal, GOALS)}")
    return _files(table, folder, goal) if "files" in table else _generated(table, goal, context)


def cross(table: Mapping[str, Any], times: int = 1) -> list[dict[str, Any]]:
    """Every combination of a table's swept values."""
    choices = [sweep(value) for value in table.values()]
    if (count := times * prod(map(len, choices))) > MOST_RUNS:
        raise InputError(f"{count:,} combinations are more than the {MOST_RUNS:,} runs allowed")
    return [dict(zip(table, values, strict=True)) for values in product(*choices)]


def _files(table: dict[str, Any], folder: str, goal: str) -> Iterator[Instance]:
    patterns, parameters = sweep(table.pop("files")), table.pop("parameters", {})
    for key in table:
        raise InputError(f"unknown key {key!r}{suggest(key, ('files', 'goal', 'parameters'))}")
    if not isinstance(parameters, dict) or not all(isinstance(p, str) for p in patterns):
        raise InputError("files takes patterns in quotes, and parameters takes a table")
    for name in (name for pattern in patterns for name in _matches(pattern, folder)):
        path = os.path.abspath(os.path.join(folder, name))
        with open(path, "rb") as file:
            content = hashlib.file_digest(file, "sha256").hexdigest()
        for chosen in cross(parameters):
            label = printable(" ".join([name, *(f"{k}={v}" for k, v in chosen.items())]))
            swept = {key: chosen[key] for key in chosen if is_sweep(parameters[key])}
            identity = digest(content, chosen) if chosen else content
            yield Instance(label, identity, goal, printable(name), swept, path, chosen)


def _matches(pattern: str, folder: str) -> list[str]:
    def is_file(name: str) -> bool:
        return os.path.isfile(os.path.join(folder, name))

    literal = is_file(pattern)  # a name such as x[1].xml is not a pattern
    found = [pattern] if literal else glob.glob(pattern, root_dir=folder, recursive=True)
    if not (names := sorted(os.path.normpath(name) for name in found if is_file(name))):
        parent = os.path.dirname(pattern)
        nearby = glob.glob(os.path.join(glob.escape(parent), "*"), root_dir=folder)
        raise InputError(f"no file matches {pattern!r} in {folder}{suggest(pattern, nearby)}")
    return names


def _generated(table: dict[str, Any], goal: str, context: Context) -> Iterator[Instance]:
    base, samples = Spec.of(table.pop("use")), table.pop("samples", 1)
    if type(samples) is not int or samples < 1:
        raise InputError(f"option samples takes an integer from 1 up, not {samples!r}")
    fixed = {key: value for key, value in table.items() if not is_sweep(value)}
    family = printable(str(Spec(base.use, {**base.options, **fixed})))
    for chosen in cross(table, samples):
        spec = Spec(base.use, {**base.options, **chosen})
        versions, text = _versions.of_generator(spec, context), str(spec)
        swept = {key: value for key, value in chosen.items() if key not in fixed}
        for sample in range(samples):
            name = printable(f"{text} #{sample}" if samples > 1 else text)
            identity = generated_hash(text, sample, versions)
            yield Instance(name, identity, goal, family, swept, generator=text, sample=sample)
