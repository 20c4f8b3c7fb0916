"""What is installed where a run takes place, which need not be what the client has."""

import json
import os
from typing import Any

from arcwise import Pipeline, Spec
from arcwise.plugin import Context, Registry, Stages
from arcwise_plugins.lab import _versions
from arcwise_plugins.lab._instances import Instance, generated_hash

_READING = ("reader", "suffix")
_KINDS = (*_versions.STAGE_KINDS, "variable-order", "value-order", "generator", "writer", *_READING)


class UnfitError(Exception):
    """This worker cannot do the run that was asked for, which says nothing of the pipeline."""


class Installation:
    """Made by the client. A fork shares its answers; a pickled copy finds its own."""

    def __init__(self, registry: Registry, versions: list[dict[str, str]]) -> None:
        self.foreign = False
        self._expected = _plugins(registry)
        self._versions = dict(enumerate(map(json.dumps, versions)))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "foreign": True, "_versions": {}}

    def versions(self, number: int, pipeline: Pipeline, registry: Registry) -> str:
        """Those of the experiment's pipeline of that number, as a row records them."""
        if number not in self._versions:
            try:
                context = Context(registry=registry)
                Stages(pipeline, context)
                self._versions[number] = json.dumps(_versions.of_pipeline(pipeline, context))
            except Exception as error:  # the client has done the same without one
                raise UnfitError(error) from None
        return self._versions[number]

    def check_instance(self, instance: Instance, registry: Registry) -> None:
        """Refuse to make or read it in another way, which may give another problem."""
        if not self.foreign:
            return
        if instance.generator is None:
            suffixes = os.path.basename(instance.path or "").lower().split(".")[1:]
            for suffix in suffixes:
                ours = any(registry.has(kind, suffix) for kind in _READING)
                if not ours and any((kind, suffix) in self._expected for kind in _READING):
                    raise UnfitError(f"it has no reader of .{suffix} files")
            return
        try:
            found = _versions.of_generator(Spec.of(instance.generator), Context(registry=registry))
        except Exception as error:
            raise UnfitError(error) from None
        if generated_hash(instance.generator, instance.sample, found) != instance.hash:
            versions = "; ".join(f"{name} of {version}" for name, version in found.items())
            raise UnfitError(f"its generator, {versions}, is not the client's")

    def check_failure(self, message: str, registry: Registry) -> None:
        """A run also looks up plugins that no pipeline names. Was it one that only we lack?"""
        for kind, name in sorted(self._expected - _plugins(registry)) if self.foreign else ():
            unread = kind == "reader" and "cannot tell the file's format" in message
            if unread or f"is named {name!r}" in message:
                raise UnfitError(f"it lacks the {kind} {name!r}")


def _plugins(registry: Registry) -> set[tuple[str, str]]:
    return {(one.kind, one.name) for one in registry.components(*_KINDS)}
