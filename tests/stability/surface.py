"""Run this file to add what is new to surface.txt, the listing of all that is public.

It never drops a line, and refuses to run while one of them no longer holds.
"""

import ast
import inspect
import io
import json
import operator
import pkgutil
import re
import sys
import tempfile
from collections.abc import Mapping
from contextlib import redirect_stdout
from importlib import import_module
from inspect import Parameter
from pathlib import Path

import attrs
import click

import arcwise
import arcwise_plugins
from arcwise import cli, hookspecs
from arcwise.engine.meter import Meter
from arcwise.plugin import OPERATORS, Registry, options
from arcwise.registry import GROUPS
from arcwise_plugins.minizinc.backend import backend

PUBLISHED = (
    *("arc.arcs", "arc.by_value", "arc.directional", "arc.order", "arc.queue", "arc.vectors"),
    *("commands.common", "constraints.clauses.store", "constraints.components"),
    *("constraints.composite", "constraints.cycles", "constraints.inline", "constraints.wide"),
    "constraints.reasons",
    "constraints.reification",
    *("search.driver", "search.objective", "search.phases", "search.restarts"),
    "structure.products",
)
"""The modules that families share, as docs/building-blocks.md describes them."""
LISTING = Path(__file__).with_suffix(".txt")
PLUGINS = Path(arcwise_plugins.__file__).parent
TUNING = Path(__file__).with_name("version-1") / "tuning.toml"
AUSTRALIA = Path(__file__).parents[2] / "docs" / "examples" / "australia.xml"

INTERNAL = {
    *("Context.default_propagator", "Context.note_propagator", "Registry.blame"),
    *("Context.default", "Context.note_plugin"),
    *("SparseSet.size", "SparseSet.has", "SparseSet.drop", "Meter.tick", "Meter.count_node"),
    *("Context.proof", "Network.journal_the_root", "Network.poster_of"),
    *("Range.of", "Range.entails", "Range.where", "Range.simplest"),
    *("Meter.extra", "Meter.memory", "Meter.on_progress"),
}
"""Members that the core or C code uses, though their names have no underscore."""
MADE_BY_ARCWISE = {"Case", "ConformanceError", "Filtering", "Meter", "Range"}
"""Classes whose constructors take private things."""
TUNED = {"lcg", "mac", "lns", "portfolio", "split", "tree-clustering", "sac", "rival"}
"""Plugins none of whose defaults is promised."""
USERS_KEYS = {"solution", "solutions", "domains", "assignment", "leaves", "kinds", "constraints"}
USERS_KEYS |= {"best_assignment"}
"""JSON objects whose keys come from the problem."""
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_IMMUTABLE = 1 << 8  # the flag of a C class
_SPECIAL = {*vars(operator), "__iter__", "__len__", "__bool__"} - {"__doc__"}


def current():
    return list(dict.fromkeys([*_python(), *_declarations(), *_plugins(), *_commands(), *_json()]))


def listed():
    return [line for line in LISTING.read_text().splitlines() if line and line[0] != "#"]


def broken(promised, present):
    """The promised lines that the present ones do not keep."""
    by_name = {_name(line): line for line in present}

    def kept(line):
        if f"{line}(" in by_name:  # promised by name alone
            return True
        now = by_name.get(_name(line))
        return now == line or (now is not None and _accepts_every_call(line, now))

    return [line for line in promised if not kept(line)]


def _name(line):
    return line.partition("(")[0] + "(" if line.startswith("python") and "(" in line else line


def _accepts_every_call(old, new):
    before, after = _parameters(old), _parameters(new)
    for place, (name, was) in enumerate(before.items()):
        if (now := after.get(name)) is None or was.default not in (was.empty, now.default):
            return False
        if now.kind != was.kind and now.kind != Parameter.POSITIONAL_OR_KEYWORD:
            return False
        if was.kind in (*_POSITIONAL, was.VAR_POSITIONAL) and list(after).index(name) != place:
            return False
    added = [now for name, now in after.items() if name not in before]
    return all(now.default is not now.empty or now.kind in _STARRED for now in added)


def _parameters(line):
    return inspect.signature(eval(f"lambda {line.partition('(')[2][:-1]}: 0")).parameters


def _python():
    packages = pkgutil.walk_packages(arcwise_plugins.__path__, "arcwise_plugins.")
    for home in [
        "arcwise",
        "arcwise.plugin",
        "arcwise.convert",
        "arcwise.meaning",
        *(found.name for found in packages if found.ispkg),
    ]:
        yield from _module(home, import_module(home))
    for name in PUBLISHED:
        if (PLUGINS / name.replace(".", "/")).with_suffix(".py").exists():
            yield from _module(f"arcwise_plugins.{name}", import_module(f"arcwise_plugins.{name}"))
    yield from _class("arcwise.plugin.Context.stats", Meter)
    yield from (f"operator {name}" for name in OPERATORS)
    for name, hook in vars(hookspecs).items():
        if name.startswith("arcwise_"):
            yield f"hook {name}"
            yield from (f"hook {name} takes {p}" for p in inspect.signature(hook).parameters)


def _declarations():
    """The classes and functions of each published .pxd, by name."""
    for name in PUBLISHED:
        path = (PLUGINS / name.replace(".", "/")).with_suffix(".pxd")
        for line in path.read_text().splitlines() if path.exists() else ():
            found = re.match(r" {0,4}cp?def (?:class (\w+)|[\w ]*?\b(\w+)\()", line)
            if found and (declared := found[1] or found[2])[0] != "_":
                yield f"c arcwise_plugins.{name} declares {declared}"


def _module(home, module):
    for name in getattr(module, "__all__", ()):
        item, path = getattr(module, name), f"{home}.{name}"
        if inspect.ismodule(item):
            yield from _module(path, item)
        elif inspect.isclass(item) and item.__module__.startswith("arcwise"):
            yield from _class(path, item)
        elif hasattr(inspect.unwrap(item), "__code__") and item.__module__.startswith("arcwise"):
            yield f"python {path}{_signature(item)}"
        else:
            yield f"python {path}"


def _class(path, cls):
    methods, stored = from_source(cls)
    yield f"python {path}"
    if cls.__name__ not in MADE_BY_ARCWISE and not getattr(cls, "_is_protocol", False):
        if "__init__" in methods:
            yield f"python {path}{methods['__init__']}"
        elif attrs.has(cls) or hasattr(cls, "_fields"):
            yield f"python {path}{_signature(cls)}"
    for base in cls.__mro__[1:]:
        if base in (ValueError, AssertionError, UserWarning, list, Mapping) or _is_exported(base):
            yield f"python {path} extends {base.__name__}"
    hidden = [base for base in cls.__mro__[1:] if base.__name__[0] == "_"]
    for owner in (cls, *hidden):
        yield from _attributes(path, cls, [*inspect.get_annotations(owner), *stored])
    for name in dict.fromkeys([*methods, *vars(cls)]):
        if name in methods and _is_public(cls, name, special=True):
            yield f"python {path}.{name}{methods[name]}"
        elif _is_public(cls, name, special=cls is arcwise.Expression):
            yield f"python {path}.{name}"


def _attributes(path, cls, names):
    return (f"python {path}.{name}" for name in names if _is_public(cls, name))


def _is_exported(cls):
    return cls in (getattr(home, cls.__name__, None) for home in (arcwise, arcwise.plugin))


def _is_public(cls, name, special=False):
    if name.startswith("__"):
        return special and bool({name, name.replace("__r", "__", 1)} & _SPECIAL)
    return name[0] != "_" and f"{cls.__name__}.{name}" not in INTERNAL


def from_source(cls):
    """Its methods' parameters and what `__init__` stores: compiled classes do not tell."""
    module = Path(sys.modules[cls.__module__].__file__)
    tree = ast.parse(module.with_name(module.name.partition(".")[0] + ".py").read_text())
    body = next(n for n in tree.body if getattr(n, "name", "") == cls.__name__).body
    methods, stored, compiled = {}, [], cls.__flags__ & _IMMUTABLE
    for node in (node for node in body if isinstance(node, ast.FunctionDef)):
        if node.name == "__init__":
            targets = (n for n in ast.walk(node) if isinstance(getattr(n, "ctx", 0), ast.Store))
            stored = [n.attr for n in targets if re.fullmatch(r"self\.\w+", ast.unparse(n))]
        if not hasattr(cls, node.name):  # a C method
            continue
        if not compiled:
            member = getattr(cls, node.name)
            methods[node.name] = _signature(member) if callable(member) else ""
        elif node.decorator_list and not callable(getattr(cls, node.name)):
            methods[node.name] = ""
        else:
            for argument in node.args.args:
                argument.annotation = None
            methods[node.name] = f"({ast.unparse(node.args).partition(', ')[2]})"
    return methods, [] if compiled else stored


def _signature(function):
    """Without annotations. `...` stands for a default that is not a plain promised value."""

    def plain(parameter):
        default = parameter.default
        simple = default in (None, ()) or type(default) in (bool, int, float, str)
        if default is not parameter.empty and (not simple or function is arcwise.Limits):
            default = ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(function).parameters.values()
    text = str(inspect.Signature([plain(p) for p in parameters if p.name != "self"]))
    return text.replace("Ellipsis", "...")


def _plugins():
    registry = Registry()
    for kind, group in GROUPS.items():
        yield f"group {group} holds each {kind}"
        for component in registry.components(kind):
            if component.distribution == "arcwise":
                yield (path := f"{kind} {component.name}")
                if kind not in ("constraint", "suffix", "default", "export"):
                    yield from _plugin(path, component, registry.load(component))


def _plugin(path, component, plugin):
    for name in ("serves", "enforces", "exact", "complete"):
        if isinstance(declared := getattr(plugin, name, None), str | bool) and declared:
            yield f"{path} declares {name} = {declared}"
    for name, field in options.fields_of(plugin).items():
        yield f"{path} option {name}"
        for choice in field.metadata.get("choices", ()):
            yield f"{path} option {name} takes {choice}"
        tuned = component.name in TUNED or type(field.default) in (int, float)
        if field.default is not None and (component.kind == "generator" or not tuned):
            yield f"{path} option {name} = {field.default}"


def _commands():
    registry = Registry()
    yield from _command("fzn-arcwise", backend)
    yield from _command("arcwise", cli.arcwise)
    for component in registry.components("command"):
        if component.distribution == "arcwise":
            yield from _command(f"arcwise {component.name}", registry.load(component))


def _command(path, command):
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    yield f"run {path}"
    for place, argument in enumerate(arguments, 1):
        yield f"run {path} argument {place} is {argument.name}"
    for option in (p for p in command.params if p not in arguments):
        for flag in (*option.opts, *option.secondary_opts):
            yield f"run {path} {flag}" + " VALUE" * (not option.is_flag)
            yield from (f"run {path} {flag} {c}" for c in getattr(option.type, "choices", ()))
    for name, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{path} {name}", inner)


def _json():
    with tempfile.TemporaryDirectory() as folder:
        experiment = Path(folder, "experiment.toml")
        experiment.write_text('instances = [{use = "queens", n = 4}]\npipelines = ["fc"]')
        for command, *arguments in [
            ("solve", AUSTRALIA, "-p", "ac3, mac"),
            ("propagate", AUSTRALIA, "-p", "ac3", "--relations"),
            ("propagate", AUSTRALIA.with_name("wheel.col"), "-D", "colours=1", "-p", "ac3"),
            ("check", AUSTRALIA, "--level", "4-consistency"),
            ("check-proof", AUSTRALIA, experiment),
            ("info", AUSTRALIA),
            ("explain", AUSTRALIA, "--why-not", "WA=red", "--why-not", "Q=blue"),
            ("explain", AUSTRALIA, "--soft", "border"),
            ("plugins", "ac3"),
            ("plugins", "mac"),
            ("plugins", "compact-table"),
            ("verify", "min", "--effort", "0.01", "--save", folder),
            ("compare", experiment, "--out", folder, "--no-report", "-j", "1"),
            ("tune", TUNING, "--out", folder, "--no-report", "-j", "1"),
        ]:
            with redirect_stdout(io.StringIO()) as printed:
                cli.arcwise.main([command, *map(str, arguments), "--json"], standalone_mode=False)
            yield from (f"json {command} {key}" for key in _keys(json.loads(printed.getvalue())))
    yield from _reports()


def _reports():
    """What stages add to their entries in `stages`."""
    australia, path = arcwise.load(AUSTRALIA), arcwise.Problem()
    clash = arcwise.load(AUSTRALIA.with_name("wheel.col"), {"colours": 2})
    x = path.array("x", 3, range(3))
    path.add(x[0] < x[1])
    path.minimize(x[2] - x[0])
    stages = "auto binarize cliques components cycle-cutset interchangeability tree-clustering"
    runs = [(australia, stage) for stage in f"{stages} adaptive value-symmetry".split()]
    runs += [(australia, "portfolio(pipelines=[fc], workers=1)"), (australia, "split(workers=1)")]
    runs += [(clash, "min-conflicts(max-steps=1)"), (path, "lns(max-steps=1)")]
    for problem, stage in runs:
        report = arcwise.solve(problem, f"{stage}, fc").stages[0]
        yield from (f"json stage {report.name} {key}" for key in _keys(report.details))


def _keys(value):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield key
            if key not in USERS_KEYS:
                yield from (f"{key}.{inner}" for inner in _keys(item))


if __name__ == "__main__":
    lines = current()
    if lost := broken(listed(), lines):
        sys.exit("\n".join(["These no longer hold:", *lost]))
    known = set(listed())
    with LISTING.open("a") as listing:
        listing.writelines(f"{line}\n" for line in lines if line not in known)
