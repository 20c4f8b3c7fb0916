"""Finds plugins by kind and name, and imports only those that a run names."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import pluggy

from arcwise import hookspecs
from arcwise.discovery import entry_points
from arcwise.errors import ArcwiseError, ArcwiseWarning, InputError, PluginError, suggest
from arcwise.pipeline import normal_name

STAGE_KINDS = ("reformulation", "propagator", "strategy")
GROUPS = {
    "reformulation": "arcwise.reformulations",
    "propagator": "arcwise.propagators",
    "strategy": "arcwise.strategies",
    "variable-order": "arcwise.variable_orders",
    "value-order": "arcwise.value_orders",
    "tabulator": "arcwise.tabulators",
    "tactic": "arcwise.tactics",
    "lineariser": "arcwise.linearisers",
    "reifier": "arcwise.reifiers",
    "proof-rule": "arcwise.proof_rules",
    "observer": "arcwise.observers",
    "reader": "arcwise.readers",
    "writer": "arcwise.writers",
    "output": "arcwise.outputs",
    "generator": "arcwise.generators",
    "executor": "arcwise.executors",
    "command": "arcwise.commands",
    # Tables of defaults: a constraint kind's propagator and conflict counter, a suffix's reader.
    "constraint": "arcwise.constraints",
    "conflict-counter": "arcwise.conflict_counters",
    "suffix": "arcwise.suffixes",
    "default": "arcwise.defaults",  # who fills each role that the core leaves to a plugin
    "export": "arcwise.exports",  # the classes that `arcwise` offers as its own names
    "hooks": "arcwise",
}


class Component(NamedTuple):
    kind: str
    name: str
    target: Any
    """The class, or "module:attribute" to import it from when it is first needed."""
    distribution: str = "local code"

    def __str__(self) -> str:
        return f"the {self.kind} {self.name!r} of {self.distribution}"


class Registry:
    """Holds the installed plugins and any added at run time."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager("arcwise")
        self._manager.add_hookspecs(hookspecs)
        self._hook = self._manager.hook
        self._components: dict[str, dict[str, list[Component]]] = {}
        self._loaded: dict[Any, Component] = {}
        self.files: list[str] = []
        """The plugin files loaded so far, for worker processes to load too."""
        self.register(_EntryPoints())
        for component in self.components("hooks"):
            try:
                self.register(self.load(component))
            except PluginError as error:
                warnings.warn(f"{error}; going on without it", ArcwiseWarning, stacklevel=2)

    def add(self, kind: str, name: str, target: Any, distribution: str = "local code") -> None:
        """Register a plugin: `target` is the class, or `"module:attribute"` to import on use."""
        component = Component(kind, normal_name(name), target, distribution)
        if kind not in GROUPS:
            raise PluginError(f"{component} has an unknown kind{suggest(kind, GROUPS)}")
        same_name = self._components.setdefault(kind, {}).setdefault(component.name, [])
        if component not in same_name:
            same_name.append(component)

    def register(self, plugin: object) -> None:
        """Add a module or object with `@hookimpl` functions."""
        others = self._manager.get_plugins()
        try:
            self._manager.register(plugin)
            hook = self._manager.subset_hook_caller("arcwise_components", others)
            for components in hook():
                for component in components:
                    self.add(*component)
        except Exception as error:
            if plugin not in others and self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            name = self._loaded.get(plugin) or repr(plugin)
            raise PluginError(f"{name} could not be registered: {error}") from error

    def load_file(self, path: str | os.PathLike[str]) -> None:
        """Run a Python file and register it."""
        from importlib.util import module_from_spec, spec_from_file_location

        file = os.path.abspath(path)
        if file in self.files:
            return
        name = f"arcwise_plugin_{len(self.files)}"
        spec = spec_from_file_location(name, file)
        if not (spec and spec.loader and os.path.isfile(file)):
            raise InputError("expected a Python file that holds a plugin", os.fspath(path))
        sys.modules[name] = module = module_from_spec(spec)
        self._loaded[module] = Component("hooks", os.path.basename(file), module, os.fspath(path))
        try:
            spec.loader.exec_module(module)
        except (Exception, SystemExit) as error:
            raise PluginError(f"the plugin file {path} failed to load: {error!r}") from error
        self.files.append(file)
        self.register(module)

    def components(self, *kinds: str) -> list[Component]:
        """Those of the given kinds, by name. Nothing is imported."""
        tables = [self._components.get(kind, {}) for kind in kinds]
        return [one for table in tables for name in sorted(table) for one in table[name]]

    def has(self, kind: str, name: str) -> bool:
        return normal_name(name) in self._components.get(kind, {})

    def find(self, kind: str | Sequence[str], name: str) -> Component:
        """The component with this name, unloaded. Raises if there is none, or if two claim it."""
        kinds, name = [kind] if isinstance(kind, str) else kind, normal_name(name)
        found = self._named(kinds, name)
        if not found:  # perhaps `distribution.name`, which reaches one whose name is taken
            owner, _, bare = name.rpartition(".")
            found = [c for c in self._named(kinds, bare) if normal_name(c.distribution) == owner]
        if len(found) > 1:
            found = self.load(self._named(["default"], "name-clash")[0])(found)
        if len(found) > 1:
            raise PluginError(f"the name {name!r} is taken twice: by {found[0]} and by {found[1]}")
        if not found:
            wanted = "stage" if kinds is STAGE_KINDS else " or ".join(kinds)
            others = [
                k for k in (*STAGE_KINDS, "variable-order", "value-order") if self.has(k, name)
            ]
            hint = f": that is a {others[0]}" if others else self._hint(name, kinds)
            raise InputError(f"no {wanted} is named {name!r}{hint}")
        return found[0]

    def _named(self, kinds: Sequence[str], name: str) -> list[Component]:
        return [one for kind in kinds for one in self._components.get(kind, {}).get(name, ())]

    def _hint(self, name: str, kinds: Sequence[str]) -> str:
        """The name that was misspelt, or else the stages whose summaries have those words."""
        from difflib import get_close_matches

        names = {one.name for one in self.components(*kinds)}
        described = []
        if len(name) > 5 and not get_close_matches(name, names, cutoff=0.9):
            for one in self.components(*(kind for kind in kinds if kind in STAGE_KINDS)):
                with suppress(PluginError):
                    summary = (self.load(one).__doc__ or "").strip().partition("\n")[0]
                    if name.replace("-", " ") in summary.lower().replace("-", " "):
                        described.append(f"\n  {one.name}: {summary}")
        if not described:
            return suggest(name, names)
        # The plain form of an algorithm tends to have the shortest summary.
        return "; did you mean one of these?" + "".join(sorted(described, key=len)[:5])

    def load(self, component: Component) -> Any:
        """The plugin itself. Raises `PluginError` if its import fails."""
        target = component.target
        if isinstance(target, str):
            module, _, attributes = target.partition(":")
            try:
                target = import_module(module.strip())
                for attribute in filter(None, attributes.strip().split(".")):
                    target = getattr(target, attribute)
            except (Exception, SystemExit) as error:
                raise PluginError(f"{component} failed to load: {_explain(error)}") from error
        if component.kind not in ("constraint", "suffix", "default", "export"):
            self._loaded.setdefault(target, component)
        return target

    def get(self, kind: str | Sequence[str], name: str) -> Any:
        """The class of a plugin."""
        return self.load(self.find(kind, name))

    def describe(self, plugin_class: type) -> Component:
        """Who a loaded class is, even if it was never registered."""
        unnamed = Component("plugin", plugin_class.__name__, plugin_class, plugin_class.__module__)
        return self._loaded.get(plugin_class, unnamed)

    def blame(self, error: BaseException) -> Component | None:
        """The plugin whose code was innermost when `error` was raised."""
        from traceback import walk_tb

        frames = [frame for frame, _ in walk_tb(error.__traceback__)]
        by_module = None  # a helper function tells only its module, which may hold several
        for frame in reversed(frames):
            name, owner = frame.f_globals.get("__name__"), type(frame.f_locals.get("self"))
            if by_module is not None and name != by_module[0]:
                break
            if owner in self._loaded:
                return self._loaded[owner]
            for target, component in self._loaded.items() if by_module is None else ():
                code = getattr(target, "callback", target)  # a command's is its function
                if name == (getattr(code, "__module__", None) or getattr(code, "__name__", None)):
                    by_module = name, component
                    break
        return None if by_module is None else by_module[1]

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        """Name the plugin behind an unexpected error, for code that runs outside any stage."""
        try:
            yield
        except ArcwiseError:
            raise
        except Exception as error:
            if (culprit := self.blame(error)) is None:
                raise
            raise PluginError(f"{culprit} raised {error!r}") from error


def _explain(error: BaseException) -> str:
    # These are how Cython reports C types that differ from the ones it compiled against.
    stale = ("binary incompatibility", "wrong signature", "does not export expected")
    if any(sign in str(error) for sign in stale) or "engine version" in str(error):
        return f"it was compiled for another version of the Arcwise engine; reinstall it ({error})"
    return repr(error)


class _EntryPoints:
    @hookspecs.hookimpl
    def arcwise_components(self) -> Iterator[Component]:
        kinds = {group: kind for kind, group in GROUPS.items()}
        for group, name, target, distribution in entry_points("arcwise"):
            if group in kinds:
                yield Component(kinds[group], name, target, distribution)


@cache
def default_registry() -> Registry:
    """The registry that runs use unless they are given another."""
    return Registry()
