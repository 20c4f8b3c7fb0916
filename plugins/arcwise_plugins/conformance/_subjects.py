"""Finds the plugins that a name or a class stands for, and the checks that they call for."""

from collections.abc import Iterator
from typing import Any

from arcwise import InputError, Spec
from arcwise.plugin import Context, Registry, suggest
from arcwise_plugins.conformance import _orders, _propagators, _runs
from arcwise_plugins.conformance._trial import Check, Subject, Trial, Violation

_MEMBERS = {
    "propagator": ["subscribe", "propagate"],
    "strategy": ["complete", "solutions or plan"],
    "reformulation": ["reformulate or solutions"],
    "variable-order": ["select or ranking"],
    "value-order": ["select"],
}
KINDS = tuple(_MEMBERS)
_COVERS = ("relations", "unary", "constraints")


def subjects(plugin: Any, kind: str | None, registry: Registry) -> list[Subject]:
    """A name such as `random` may stand for plugins of several kinds."""
    spec = Spec.of(plugin)
    if kind is not None and kind not in KINDS:
        raise InputError(f"the kit has no checks for the kind {kind!r}{suggest(kind, KINDS)}")
    if isinstance(spec.use, str):
        kinds = [kind] if kind else [k for k in KINDS if registry.has(k, spec.name)]
        components = [registry.find(k, spec.name) for k in kinds] or [_missing(spec, registry)]
    elif isinstance(spec.use, type):
        component = registry.describe(spec.use)
        components = [component._replace(kind=kind or _kind_of(spec.use), target=spec.use)]
    else:
        raise InputError("the kit makes its own instances: give it the plugin's name or class")
    found, errors = [], []
    for component in components:
        loaded = registry.load(component) if isinstance(spec.use, str) else spec.use
        try:
            Context(registry=registry).options(component.kind, spec)
            found.append(Subject(component, spec, loaded, registry))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def _missing(spec: Spec, registry: Registry) -> Any:
    for kind in ("observer", "reader", "writer", "output", "generator", "executor", "command"):
        if registry.has(kind, spec.name):
            raise InputError(f"the kit checks algorithms, not {registry.find(kind, spec.name)}")
    if registry.has("tactic", spec.name):
        raise InputError(f"the kit has no cases for a tactic: verify 'lcg(tactics={spec.name})'")
    names = {component.name for component in registry.components(*KINDS)}
    raise InputError(f"no plugin is named {spec.name!r}{suggest(spec.name, names)}")


def _kind_of(plugin: type) -> str:
    signs = {"propagate": "propagator", "reformulate": "reformulation", "complete": "strategy"}
    for member, kind in (signs | {"ranking": "variable-order"}).items():
        if hasattr(plugin, member):
            return kind
    raise InputError(f"say what {plugin.__name__} is, with kind= one of: {', '.join(KINDS)}")


def checks_of(subject: Subject) -> Iterator[Check]:
    yield Check("declarations", _is_well_declared, (), 0)
    family = {
        "propagator": _propagators.checks,
        "strategy": _runs.strategy_checks,
        "reformulation": _runs.reformulation_checks,
    }
    yield from family.get(subject.component.kind, _orders.checks)(subject)


def _is_well_declared(subject: Subject, _: Trial) -> None:
    kind, plugin = subject.component.kind, subject.plugin
    if not subject.serves:
        plugin = Context(registry=subject.registry).create(kind, subject.spec)
    for wanted in _MEMBERS[kind]:
        if not any(hasattr(plugin, member) for member in wanted.split(" or ")):
            raise Violation(f"a {kind} needs the member {wanted}")
    covers = getattr(plugin, "covers", ()) if kind == "propagator" and not subject.serves else ()
    if isinstance(covers, str) or not set(covers) <= set(_COVERS):
        raise Violation(f"covers is a tuple of some of {_COVERS}, not {covers!r}")
