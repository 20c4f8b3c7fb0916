"""Reads a tuning file, and checks all of it before anything runs."""

import os
from random import Random
from typing import Any

import attrs

from arcwise import InputError
from arcwise.plugin import Registry, Source, options
from arcwise_plugins.lab._experiment import (
    Entrant,
    Experiment,
    make_entrant,
    read_instances,
    read_settings,
    read_table,
)
from arcwise_plugins.lab._instances import Instance
from arcwise_plugins.lab._row import printable
from arcwise_plugins.lab._settings import Settings, at
from arcwise_plugins.lab.tuning._space import Alternative

_SECTIONS = ("version", "instances", "unseen", "start", "space")
_UNSEEN_SHARE = 1 / 3


@attrs.frozen
class TuningSettings(Settings):
    trials: int = options.integer(50, "pipelines to try", minimum=1, maximum=10**6)
    tuning_seed: int = options.integer(0, "of the split and the search", maximum=2**32 - 1)

    def __attrs_post_init__(self) -> None:
        if self.baseline is not None or self.rivals is not None:
            raise ValueError("a tuning compares with its start alone")
        if self.goal == "propagate":
            raise ValueError("the quickest filter is the one that does least: solve or count")


@attrs.frozen
class Task:
    title: str
    text: str
    settings: TuningSettings
    seen: list[Instance]
    unseen: list[Instance]
    start: Entrant
    space: list[Alternative]
    folder: str
    registry: Registry

    def entrant(self, text: str) -> Entrant:
        """Named by its text, so that a pipeline that is tried again finds its rows."""
        return make_entrant(text, text, self.folder, self.registry, filters=False)

    def experiment(
        self, instances: list[Instance], entrants: list[Entrant], **settings: Any
    ) -> Experiment:
        return Experiment(
            self.title, self.text, attrs.evolve(self.settings, **settings), instances, entrants
        )


def read_task(path: str | os.PathLike[str], registry: Registry) -> Task:
    source = Source.open(path)
    folder, table = os.path.dirname(os.path.abspath(path)), read_table(source)
    settings = read_settings(source, table, TuningSettings, _SECTIONS)
    seen, unseen = _instances(source, table, folder, settings, registry)
    with at(source, "start"):
        start = make_entrant("start", table.get("start", "auto"), folder, registry, filters=False)
    tables = table.get("space", [])
    with at(source, "space"):
        space = list(map(Alternative, tables if isinstance(tables, list) else [tables]))
        if not space:
            raise InputError("a tuning needs a [[space]] of pipelines, and this one has none")
        for text in (text for alternative in space for text in alternative.samples()):
            make_entrant(text, text, folder, registry, filters=False)
    title = printable(settings.title or os.path.splitext(os.path.basename(path))[0])
    return Task(title, source.text, settings, seen, unseen, start, space, folder, registry)


def _instances(
    source: Source, table: dict[str, Any], folder: str, settings: TuningSettings, registry: Registry
) -> tuple[list[Instance], list[Instance]]:
    """Split by content, so that no copy of a file is on both sides."""
    listed = read_instances(source, table, "instances", folder, settings.goal, registry)
    share = table.get("unseen", _UNSEEN_SHARE)
    if isinstance(share, int | float):
        with at(source, "unseen"):
            if not 0 < share < 1:
                raise InputError(f"unseen is a share between 0 and 1, or instances; not {share}")
        hashes = list(dict.fromkeys(one.hash for one in listed))
        Random(settings.tuning_seed).shuffle(hashes)
        hidden = set(hashes[: max(1, round(share * len(hashes)))])
        unseen = [one for one in listed if one.hash in hidden]
    else:
        unseen = read_instances(source, table, "unseen", folder, settings.goal, registry)
        hidden = {one.hash for one in unseen}
    seen = [one for one in listed if one.hash not in hidden]
    if not seen or not unseen:
        raise InputError("a tuning needs instances to tune on, and others to test on", source.name)
    if any(one.goal == "propagate" for one in (*seen, *unseen)):
        raise InputError("a tuning takes the goals solve and count only", source.name)
    return seen, unseen
