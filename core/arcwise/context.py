"""What all the stages of a run share. Plugins reach it as `network.context`."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any, Literal

from arcwise import collector, options
from arcwise.engine.meter import Meter
from arcwise.engine.network import Network
from arcwise.errors import ArcwiseError, InputError, PluginError, TooLargeError, suggest
from arcwise.limits import Limits
from arcwise.model.problem import Problem
from arcwise.pipeline import Spec
from arcwise.registry import Component, Registry, default_registry
from arcwise.result import StageReport

Goal = Literal["solve", "enumerate", "count", "propagate"]


class Context:
    """What the plugins of one run share: its registry, limits, seed, counters and observers."""

    def __init__(
        self,
        *,
        seed: int = 0,
        limits: Limits | None = None,
        observers: Sequence[Any] = (),
        registry: Registry | None = None,
    ) -> None:
        self.seed, self.limits = seed, limits or Limits()
        self.registry = registry or default_registry()
        self.stats = Meter(seed)
        self.goal: Goal = "solve"
        self.workers = 1
        """How many processes the user lets a plan use."""
        self.proof: Any = None
        """Where a strategy that `writes_proofs` is to write one, if anywhere."""
        self.propagators: dict[str, Spec] = {}
        """The propagators that the pipeline chose, by kind of constraint."""
        self._classes: dict[tuple[str, str], Any] = {}
        self._options: dict[int, tuple[Spec, Any]] = {}
        self._defaults: dict[str, Spec | None] = {}
        self._roles: dict[str, Any] = {}
        self._created: dict[type, None] = {}
        self._reports: dict[int, tuple[Spec, StageReport]] = {}
        self._stage: StageReport | None = None
        self._charged = self._reading()
        self._setup_seconds, self._in_setup = 0.0, False
        with self.registry._blaming():
            self.observers = [
                self.create("observer", given) if isinstance(given, str | Spec | type) else given
                for given in observers
            ]
            for added in self.registry._hook.arcwise_observers(context=self):
                self.observers += added

    @property
    def servers(self) -> dict[str, Spec]:
        warnings.warn("Context.servers is now Context.propagators", DeprecationWarning, 2)
        return self.propagators

    @servers.setter
    def servers(self, chosen: dict[str, Spec]) -> None:
        self.propagators = chosen

    def network(self, problem: Problem, tabulator: Any = None) -> Network:
        """A network that shares this run's counters, limits and observers."""
        with self._setting_up():
            network = Network(problem, self, tabulator)
        if self.observers:
            from arcwise.events import Announcer

            network._observe(Announcer(network, self.observers))
        return network

    def default(self, role: str) -> Any:
        """What fills a role that the core leaves to a plugin."""
        if role not in self._roles:
            self._roles[role] = self.registry.get("default", role)
        return self._roles[role]

    def lookup(self, kind: str, spec: Any) -> Any:
        """The class that `spec` names."""
        use = Spec.of(spec).use
        if not isinstance(use, str):
            return use if isinstance(use, type) else type(use)
        if (kind, use) not in self._classes:
            self._classes[kind, use] = self.registry.get(kind, use)
        return self._classes[kind, use]

    def options(self, kind: str, spec: Spec) -> Any:
        """The checked options of `spec`; the plugins that they name are checked too."""
        if id(spec) not in self._options:
            plugin = self.lookup(kind, spec)
            built = options.build(plugin, spec.name, spec.options)
            for item in options.fields_of(plugin).values():
                named = getattr(built, item.name) if "kind" in item.metadata else None
                for inner in named if isinstance(named, tuple) else filter(None, [named]):
                    self.options(item.metadata["kind"], inner)
            self._options[id(spec)] = spec, built
        return self._options[id(spec)][1]

    def create(self, kind: str, spec: Any, *arguments: Any) -> Any:
        """Make a plugin: its class is called with `arguments`, then its options if it has any."""
        spec = Spec.of(spec)
        plugin = self.lookup(kind, spec)
        if plugin not in self._created:
            self._created[plugin] = None
            self.note_plugin(plugin)
        if not isinstance(spec.use, str | type):
            return spec.use
        built = self.options(kind, spec)
        return plugin(*arguments) if built is None else plugin(*arguments, built)

    def note_plugin(self, plugin: type) -> None:
        """So that an error in its code is laid at its door, though it has no registered name."""
        if plugin not in self.registry._loaded:
            self.registry._loaded[plugin] = self.registry.describe(plugin)

    def report(self, **details: Any) -> None:
        """Add to what the running stage says of itself. Values should suit JSON."""
        if self._stage is not None:
            self._stage.details.update(details)

    @property
    def stage_name(self) -> str:
        return self._stage.name if self._stage else ""

    def default_propagator(self, kind: str) -> Spec | None:
        """The propagator that serves a kind of constraint unless the pipeline chooses another."""
        if kind not in self._defaults:
            self._defaults[kind] = None
            if self.registry.has("constraint", kind):
                default = self.registry.find("constraint", kind)
                named = self.registry.components("propagator")
                name = next((one.name for one in named if one.target == default.target), None)
                self._defaults[kind] = Spec(name or self.registry.load(default))
        return self._defaults[kind]

    def note_propagator(self, kind: str, spec: Spec) -> None:
        if self._stage is not None:
            served = self._stage.details.setdefault("constraints", {}).setdefault(kind, [])
            if spec.name not in served:
                served.append(spec.name)

    def _choose_propagators(self, propagators: dict[str, Spec]) -> None:
        kinds = [one.name for one in self.registry.components("constraint")]
        for kind, spec in propagators.items():
            self.options("propagator", spec)
            serves = getattr(self.lookup("propagator", spec), "serves", None)
            if serves != kind and kind not in (*kinds, "predicate"):
                raise InputError(f"unknown kind of constraint {kind!r}{suggest(kind, kinds)}")
            if serves not in (kind, "any"):
                raise InputError(f"{spec.name} does not serve {kind} constraints")
        self.propagators = {**self.propagators, **propagators}

    @contextmanager
    def _setting_up(self) -> Iterator[None]:
        """Building a network, posting on it or planning, as against search."""
        started, nested, self._in_setup = monotonic(), self._in_setup, True
        try:
            with collector.paused():
                yield
        finally:
            self._in_setup = nested
            self._setup_seconds += 0 if nested else monotonic() - started

    @contextmanager
    def _running(self, stage: StageReport, component: Component) -> Iterator[None]:
        """Charge the work inside to `stage`, and name the plugin behind any unexpected error."""
        outer = self._charge(stage)
        try:
            yield
        except ArcwiseError:
            raise
        except MemoryError:
            raise TooLargeError(f"{stage.name} ran out of memory") from None
        except Exception as error:
            culprit = self.registry.blame(error) or component
            helpers = "" if culprit != component else self._helpers(component)
            raise PluginError(f"{culprit}{helpers} raised {error!r}") from error
        finally:
            self._charge(outer)

    def _helpers(self, component: Component) -> str:
        """The other plugins of the run, any of which may be at fault."""
        others = [
            self.registry.describe(plugin)
            for plugin in self._created
            if plugin not in self._roles.values()
        ]
        names = [str(other) for other in others if other[:2] != component[:2]]
        return f" (working with {', '.join(names)})" if names else ""

    def _charge(self, following: StageReport | None) -> StageReport | None:
        stage, now = self._stage, self._reading()
        if stage is not None:
            for name, total in now.items():
                stage.stats[name] = stage.stats.get(name, 0) + total - self._charged.get(name, 0)
        self._stage, self._charged = following, now
        return stage

    def _reading(self) -> dict[str, Any]:
        return {**self.stats.counters(), "seconds": monotonic()}
