"""Reads and writes problems through the reader and writer plugins."""

import os
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic
from typing import Any

from arcwise import collector
from arcwise.errors import ArcwiseError, InputError, PluginError, suggest
from arcwise.limits import Limits
from arcwise.model.border import reading_a_file
from arcwise.model.problem import Problem
from arcwise.registry import Component, Registry, default_registry
from arcwise.source import Source


def load(
    path: str | os.PathLike[str] | Source,
    parameters: Mapping[str, Any] | None = None,
    *,
    format: str | None = None,
    limits: Limits | None = None,
    registry: Registry | None = None,
) -> Problem:
    """Read a file with the reader called `format`, else by its suffix, else by its content."""
    if isinstance(parameters, str):
        raise InputError(f"parameters are a mapping; for a format, write format={parameters!r}")
    registry, started = registry or default_registry(), monotonic()
    given = {name.lower(): str(value) for name, value in (parameters or {}).items()}
    source = path if isinstance(path, Source) else _open(os.fspath(path), given, limits)
    component = registry.find("reader", format) if format else _reader_of(source, registry)
    reader = registry.load(component)
    outer = reading_a_file.set(True)
    try:
        known = getattr(reader, "parameters", ())
        for name in source.parameters:
            if name not in known:
                raise InputError(f"this format takes no parameter {name!r}{suggest(name, known)}")
        with collector.paused():
            problem: Problem = reader().read(source)
    except InputError as error:
        raise type(error)(error.cause, error.file or source.name, error.line) from None
    except ArcwiseError:
        raise
    except Exception as error:
        raise PluginError(f"{component} raised {error!r} on {source.name}") from error
    finally:
        reading_a_file.reset(outer)
    if not isinstance(problem, Problem):
        raise PluginError(f"{component} returned {problem!r} for {source.name}, not a Problem")
    problem.name = problem.name or os.path.basename(source.name)
    problem._reading_seconds = monotonic() - started
    return problem


def dumps(problem: Problem, format: str = "xcsp3", *, registry: Registry | None = None) -> str:
    """The problem as the text of a file."""
    return str((registry or default_registry()).get("writer", format)().write(problem))


def _open(path: str, parameters: Mapping[str, str], limits: Limits | None) -> Source:
    try:
        return Source.open(path, parameters, limits)
    except InputError as error:
        if os.path.lexists(path) or not (nearest := _nearest_file(path)):
            raise
        raise InputError(f"{error.cause}; did you mean {nearest!r}?", path) from None


def _nearest_file(path: str) -> str | None:
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    with suppress(OSError, ValueError):
        for nearest in get_close_matches(name, os.listdir(folder or "."), n=1, cutoff=0.8):
            return os.path.join(folder, nearest)
    return None


def _reader_of(source: Source, registry: Registry) -> Component:
    for kind in ("suffix", "reader"):
        if registry.has(kind, source.suffix):
            return registry.find(kind, source.suffix)
    readers = registry.components("reader")
    for component in readers:
        with suppress(PluginError):  # a broken reader fails only the files that are its own
            reader = registry.load(component)
            if hasattr(reader, "recognises") and reader().recognises(source):
                return component
    names = ", ".join(component.name for component in readers)
    raise InputError(f"cannot tell the file's format; give --format, one of: {names}", source.name)
