"""A batch of runs, as a worker process does them."""

import gc
import os
import pickle
import platform
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple

from arcwise import (
    ArcwiseError,
    InputError,
    Pipeline,
    Problem,
    Run,
    TooLargeError,
    load,
)
from arcwise_plugins.generators import generate
from arcwise_plugins.lab import _process, _versions
from arcwise_plugins.lab._installation import Installation, UnfitError
from arcwise_plugins.lab._instances import Instance
from arcwise_plugins.lab._pursuit import pursue
from arcwise_plugins.lab._settings import Settings
from arcwise_plugins.parallel import Channel, Plugins

_READING_SECONDS = 300
_BATCH_SECONDS, _COLLECT_EVERY = 0.1, 0.01
_WORTH_WARMING = 1.0
"""Seconds. In a longer run, imports and cold caches hardly show."""


class Order(NamedTuple):
    number: int
    instance: Instance
    pipeline: int
    seed: int
    content: bytes | None
    """The instance's file, for a worker on another machine."""
    stored: list[str]
    """The versions under which this run is stored already."""


class Kept(NamedTuple):
    """The answer of a worker whose versions have a row already."""

    versions: str


class Declined(NamedTuple):
    """The answer of a worker that lacks what the run needs."""

    cause: str


Answer = dict[str, Any] | Kept | Declined
"""A dict has the fields of a row that only running can tell."""


class Runner:
    """The job. It answers the first orders of a batch, and leaves the rest if they take long."""

    def __init__(
        self,
        plugins: Plugins,
        installation: Installation,
        settings: Settings,
        pipelines: list[Pipeline],
    ) -> None:
        self.plugins, self.installation = plugins, installation
        self.settings, self.pipelines, self.limits = settings, pipelines, settings.size_limits
        self._loaded: tuple[str, Callable[[], Problem]] | None = None
        self._copy: Problem | None = None
        self._warm: set[int] = set()

    def __call__(self, orders: list[Order], channel: Channel) -> list[Answer]:
        answers: list[Answer] = []
        started = collected = monotonic()
        for order in orders:
            try:
                answers.append(self._answer(order, channel, is_first=not answers))
            except UnfitError as error:
                cause = f"the worker on {platform.node()} is not set up as the client: {error}"
                answers.append(Declined(cause))
            if (now := monotonic()) > started + _BATCH_SECONDS:
                break
            if now > collected + _COLLECT_EVERY:  # or the garbage of many runs would make the peak
                gc.collect(0)
                collected = now
        self._copy = None
        return answers

    def _answer(self, order: Order, channel: Channel, is_first: bool) -> Answer:
        here, registry = self.installation, self.plugins.registry
        if here.foreign:
            channel.allow(_READING_SECONDS)  # it has yet to import the plugins
        versions = here.versions(order.pipeline, self.pipelines[order.pipeline], registry)
        if versions in order.stored:
            return Kept(versions)
        here.check_instance(order.instance, registry)
        origin = {"versions": versions, "machine": _versions.machine()}
        if here.foreign:
            if is_first:
                channel.tell(origin)  # in case the run never returns
            channel.allow(self.settings.patience)
        try:
            return self._warm_run(order, channel) | origin
        except TooLargeError as error:
            status = "memory-out" if "memory" in error.cause else "unsupported"
            return {"status": status, "message": str(error), **origin}
        except ArcwiseError as error:
            here.check_failure(str(error), registry)
            status = "unsupported" if isinstance(error, InputError) else "error"
            return {"status": status, "message": str(error), **origin}

    def _warm_run(self, order: Order, channel: Channel) -> dict[str, Any]:
        """A short run is repeated if it was its pipeline's first here, or had to import."""
        modules = len(sys.modules)
        fields = self._run(order, channel)
        was_cold = order.pipeline not in self._warm or len(sys.modules) > modules
        self._warm.add(order.pipeline)
        if not was_cold or fields["seconds"] >= _WORTH_WARMING:
            return fields
        self._copy = None
        channel.allow(self.settings.patience)
        return self._run(order, channel)

    def _run(self, order: Order, channel: Channel) -> dict[str, Any]:
        instance, settings = order.instance, self.settings
        pipeline, registry = self.pipelines[order.pipeline], self.plugins.registry

        def problem() -> Problem:
            return self._problem(order, channel)

        if settings.timing == "process":
            channel.allow(2 * _READING_SECONDS + settings.patience)  # it has its own alarm
            with tempfile.TemporaryDirectory() as folder:
                file = _place(order, folder) or _process.write(problem(), folder)
                task = _process.Task(file, instance, pipeline, order.seed, folder, problem)
                return _process.measure(task, settings, registry)
        run = Run(
            problem(),
            pipeline,
            time_limit=settings.time_limit,
            node_limit=settings.node_limit,
            seed=order.seed,
            limits=self.limits,
            registry=registry,
        )
        return pursue(run, instance.goal)

    def _problem(self, order: Order, channel: Channel) -> Problem:
        """A fresh copy for each batch, so that a run of any length finds nothing cached in it."""
        instance, registry = order.instance, self.plugins.registry
        if self._loaded is not None and self._loaded[0] == instance.hash:
            if self._copy is None:
                self._copy = self._loaded[1]()
            return self._copy
        self._loaded = self._copy = None
        channel.allow(_READING_SECONDS + self.settings.patience)
        try:
            if instance.generator:
                problem = generate(
                    instance.generator, seed=instance.sample, limits=self.limits, registry=registry
                )
            else:
                with tempfile.TemporaryDirectory() as folder:
                    file = _place(order, folder) or ""
                    problem = load(file, instance.parameters, limits=self.limits, registry=registry)
        except InputError as error:
            cause = InputError(error.cause, instance.name, error.line)
            raise ArcwiseError(f"cannot read {cause}") from None
        with suppress(Exception):  # what does not pickle is made again for each run
            packed = pickle.dumps(problem)
            self._loaded = instance.hash, lambda: pickle.loads(packed)
        if self.settings.timing == "solver":
            channel.allow(self.settings.patience)
        return problem


def _place(order: Order, folder: str) -> str | None:
    """Where the instance's file is on this machine, if it has one."""
    if order.content is None or order.instance.path is None:
        return order.instance.path
    path = os.path.join(folder, os.path.basename(order.instance.path))
    with open(path, "wb") as file:
        file.write(order.content)
    return path
