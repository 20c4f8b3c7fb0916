"""Reads an experiment file, and checks all of it before anything runs."""

import os
import tomllib
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeVar

import attrs

from arcwise import InputError, Pipeline, Spec
from arcwise.plugin import Context, Registry, Source, Stages, suggest
from arcwise_plugins.lab import _versions
from arcwise_plugins.lab._instances import Instance, cross, digest, expand
from arcwise_plugins.lab._row import printable
from arcwise_plugins.lab._settings import FORMAT_VERSION, MOST_RUNS, Settings, at, is_sweep, normal

S = TypeVar("S", bound=Settings)
_SECTIONS = ("version", "instances", "pipelines", "grid")
_MISPLACED = ("instances", "seeds", "goal", "repeats", "time-limit", "memory-limit", "node-limit")


class Entrant(NamedTuple):
    name: str
    pipeline: Pipeline
    text: str
    versions: dict[str, str]
    algorithms: frozenset[str] = frozenset()
    """The stages and propagators that it names, or has by default."""
    is_external: bool = False
    """Whether one of them stands for another solver, which is what having a `version` says."""


class Trial(NamedTuple):
    """One run. Its key changes with anything that could change its result."""

    key: str
    instance: Instance
    entrant: Entrant
    seed: int
    repeat: int


@attrs.frozen
class Experiment:
    title: str
    text: str
    settings: Settings
    instances: list[Instance]
    entrants: list[Entrant]

    @property
    def baseline(self) -> str:
        return printable(self.settings.baseline or self.entrants[0].name)

    @property
    def rivals(self) -> list[str]:
        names = self.settings.rivals or [entrant.name for entrant in self.entrants]
        return [name for name in map(printable, names) if name != self.baseline]

    def trials(self) -> list[Trial]:
        """In the order of the rows. Pipelines take turns on each instance, seed and repeat."""
        chosen = self.settings
        entrants = [(one, self._how(one, one.versions)) for one in self.entrants]
        turns = list(product(range(chosen.repeats), chosen.seeds, entrants))
        return [
            Trial(_key(one, how, seed, repeat), one, who, seed, repeat)
            for one in self.instances
            for repeat, seed, (who, how) in turns
        ]

    def key_under(self, trial: Trial, versions: dict[str, str]) -> str:
        """The key that a client with those versions would give the trial."""
        return _key(trial.instance, self._how(trial.entrant, versions), trial.seed, trial.repeat)

    def _how(self, entrant: Entrant, versions: dict[str, str]) -> str:
        chosen = self.settings
        limits = float(chosen.time_limit), chosen.node_limit, chosen.memory_limit, chosen.limits
        return digest(entrant.name, entrant.text, versions, limits, chosen.timing)


def _key(instance: Instance, how: str, seed: int, repeat: int) -> str:
    return digest(instance.name, instance.hash, instance.goal, how, seed, repeat)


def read_experiment(path: str | os.PathLike[str], registry: Registry) -> Experiment:
    source = Source.open(path)
    folder, table = os.path.dirname(os.path.abspath(path)), read_table(source)
    settings = read_settings(source, table, Settings, _SECTIONS)
    instances = read_instances(source, table, "instances", folder, settings.goal, registry)
    filters = any(one.goal == "propagate" for one in instances)
    entrants: dict[str, Entrant] = {}
    for name, given, place in _pipelines(source, table):
        with at(source, *place):
            if name in entrants:
                raise InputError(f"two pipelines are named {name!r}")
            if normal(name) in _MISPLACED and not isinstance(given, dict):
                raise InputError(f"{name} is a setting, not a pipeline: move it above [pipelines]")
            entrants[name] = make_entrant(name, given, folder, registry, filters)
    for section, found in (("instances", instances), ("pipelines", entrants)):
        if not found:
            raise InputError(f"an experiment needs {section}, and this one has none", source.name)
    for key, names in (("baseline", [settings.baseline]), ("rivals", settings.rivals or [])):
        for missing in (name for name in names if name is not None and name not in entrants):
            with at(source, key):
                raise InputError(f"no pipeline is named {missing!r}{suggest(missing, entrants)}")
    runs = len(instances) * len(entrants) * len(settings.seeds) * settings.repeats
    if runs > MOST_RUNS:
        raise InputError(f"{runs:,} runs are more than the {MOST_RUNS:,} allowed", source.name)
    title = printable(settings.title or os.path.splitext(os.path.basename(path))[0])
    return Experiment(title, source.text, settings, instances, [*entrants.values()])


def read_instances(
    source: Source, table: dict[str, Any], key: str, folder: str, goal: str, registry: Registry
) -> list[Instance]:
    context, entries = Context(registry=registry), table.get(key, [])
    instances: dict[str, Instance] = {}
    for entry in entries if isinstance(entries, list) else [entries]:
        with at(source, key, entry.get("use", "") if isinstance(entry, dict) else entry):
            for one in expand(entry, folder, goal, context):
                if instances.setdefault(one.name, one).goal != one.goal:
                    raise InputError(f"{one.name} is listed with two goals")
    return list(instances.values())


def read_table(source: Source) -> dict[str, Any]:
    try:
        table = {normal(key): value for key, value in tomllib.loads(source.text).items()}
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", source.name) from None
    with at(source, "version"):
        version = table.get("version", FORMAT_VERSION)
        if type(version) is not int or version < 1:
            raise InputError(f"a format version is an integer from 1 up, not {version!r}")
        if version > FORMAT_VERSION:
            raise InputError(
                f"format version {version} needs a newer Arcwise; this one reads {FORMAT_VERSION}"
            )
    return table


def read_settings(
    source: Source, table: dict[str, Any], kind: type[S], sections: Sequence[str]
) -> S:
    names, given = {normal(item.name): item.name for item in attrs.fields(kind)}, {}
    for key in (key for key in table if key not in sections):
        with at(source, key):
            if key not in names:
                raise InputError(f"unknown key {key!r}{suggest(key, [*names, *sections])}")
            given[names[key]] = table[key]
            try:
                kind(**given)
            except ValueError as error:
                raise InputError(f"{key}: {error}") from None
    return kind(**given)


def _pipelines(source: Source, table: dict[str, Any]) -> Iterator[tuple[str, Any, list[str]]]:
    """Each one's name, what describes it, and the words that lead to its line."""
    named, grids = table.get("pipelines", {}), table.get("grid", [])
    with at(source, "pipelines"):
        if isinstance(named, list) and all(isinstance(text, str) for text in named):
            named = dict(zip(named, named, strict=True))
        if not isinstance(named, dict):
            raise InputError('pipelines is a table, with lines such as fc = "fc"')
    yield from ((name, given, ["pipelines", name]) for name, given in named.items())
    for grid in grids if isinstance(grids, list) else [grids]:
        with at(source, "grid"):
            cells = list(_grid(grid))
        yield from ((name, given, ["grid"]) for name, given in cells)


def _grid(grid: Any) -> Iterator[tuple[str, str]]:
    if not isinstance(grid, dict) or "use" not in grid:
        raise InputError('a grid names its plugin, as in use = "mac"')
    table = {normal(key): value for key, value in grid.items()}
    prefix = table.pop("name", None)
    for cell in cross(table):
        varied = [Spec("", {key: cell[key]}) for key in cell if is_sweep(table[key])]
        before = str(cell.pop("before", "")).strip()
        text = ", ".join(filter(None, [before, str(Spec.of(cell))]))
        values = [str(spec)[1:-1].partition("=")[2].strip('"') for spec in varied]
        yield text if prefix is None else " ".join(filter(None, [str(prefix), *values])), text


def make_entrant(name: str, given: Any, folder: str, registry: Registry, filters: bool) -> Entrant:
    if isinstance(given, str) and given.strip().lower().endswith(".toml"):
        given = os.path.join(folder, given.strip())
    pipeline, context = Pipeline.of(given), Context(registry=registry)
    Stages(pipeline, context)
    for stage in pipeline.stages if filters else ():
        if registry.has("strategy", stage.name):
            raise InputError(f"{stage.name!r} is a strategy, and the goal propagate only filters")
    versions = _versions.of_pipeline(pipeline, context)
    stages = {one.name: one for one in registry.components(*_versions.STAGE_KINDS)}
    algorithms = frozenset(versions.keys() & stages.keys())
    is_external = any(
        stages[each].kind == "strategy" and hasattr(registry.load(stages[each]), "version")
        for each in algorithms
    )
    return Entrant(printable(name), pipeline, str(pipeline), versions, algorithms, is_external)
