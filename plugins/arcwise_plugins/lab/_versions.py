"""What produced a result: the versions of the plugins that a run names, and the machine."""

import os
import platform
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

from arcwise import Pipeline, Spec
from arcwise.plugin import Context, options
from arcwise_plugins.lab._row import printable

STAGE_KINDS = ("reformulation", "propagator", "strategy")


def of_pipeline(pipeline: Pipeline, context: Context) -> dict[str, str]:
    versions = {"arcwise": f"arcwise {_installed('arcwise')}"}
    versions.update(_of_value(pipeline, None, context))
    # An inner pipeline may be in a file of its own, whose content its path does not show.
    for stage in pipeline.stages:
        for path in _pipeline_files(list(stage.options.values())):
            versions[printable(path)] = str(Pipeline.of(path))
    return versions


def of_generator(spec: Spec, context: Context) -> dict[str, str]:
    return dict(_of_value(spec, "generator", context))


def _of_value(value: Any, kind: str | None, context: Context) -> Iterator[tuple[str, str]]:
    if isinstance(value, tuple):
        for item in value:
            yield from _of_value(item, kind, context)
    elif isinstance(value, Pipeline):
        for spec in value.stages:
            own = {k: v for k, v in spec.options.items() if k not in ("time-limit", "node-limit")}
            kind = context.registry.find(STAGE_KINDS, spec.name).kind
            yield from _of_value(Spec(spec.use, own), kind, context)
        yield from _of_value(tuple(value.constraints.values()), "propagator", context)
    elif isinstance(value, Spec) and kind:
        plugin = context.lookup(kind, value)
        distribution = context.registry.find(kind, value.name).distribution
        if installed := _installed(distribution):
            version = f"{distribution} {installed}"
        else:  # a --plugin file has no version but its content
            version = ", ".join(map(_fingerprint, context.registry.files)) or distribution
        if callable(own_version := getattr(plugin, "version", None)):
            version += f", {own_version()}"
        yield value.name, version
        built = context.options(kind, value)
        for item in options.fields_of(plugin).values():
            yield from _of_value(getattr(built, item.name), item.metadata.get("kind"), context)


def _pipeline_files(value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _pipeline_files(item)
    elif isinstance(value, str) and value.lower().endswith(".toml") and os.path.isfile(value):
        yield value


def _fingerprint(file: str) -> str:
    return f"{Path(file).name} {sha256(Path(file).read_bytes()).hexdigest()[:12]}"


@cache
def _installed(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return ""


@cache
def machine() -> str:
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text("utf-8").split("model name")[1].splitlines()[0]
    return (
        f"{platform.node()}: {processor.strip().lstrip(': ')}, {os.cpu_count()} cores, "
        f"{platform.system()} {platform.release()}, Python {platform.python_version()}"
    )
