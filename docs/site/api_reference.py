"""The site's pages on the Python API: each name of tests/stability/surface.txt, and no other.

Signatures and docstrings are read from the source, since compiled classes do not tell theirs.
"""

import ast
import inspect
import pkgutil
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
_CLASS_OF = {"arcwise.plugin.Context.stats": ("arcwise.engine.meter", "Meter")}
"""Attributes whose members are public, though their class is not."""
_OPENING = """\
# Python API

Every [public](../docs/stability.md) name, with its docstring. A model needs only `arcwise`, and a
plugin `arcwise.plugin` too. `arcwise.compiled` has [a page of its own](../docs/compiled.md).
"""


@dataclass
class _Listed:
    """What the listing promises of one name."""

    parameters: str = ""
    bases: list[str] = field(default_factory=list)
    members: dict[str, "_Listed"] = field(default_factory=dict)


class _Definition(NamedTuple):
    node: ast.stmt
    docstring: str


def api_pages() -> dict[str, str]:
    listing = (ROOT / "tests/stability/surface.txt").read_text("utf-8")
    modules = _python_names(listing)
    in_c = defaultdict(list)
    for module, name in re.findall(r"^c (\S+) declares (\w+)$", listing, re.M):
        in_c[module].append(f"`{name}`")
    hooks = {name: _Listed() for name in re.findall(r"^hook (\w+)$", listing, re.M)}

    pages, homes = {}, {}
    # A name that several modules export is described in the first of them.
    for module in sorted({*modules, *in_c}, key=lambda name: (name != "arcwise", name)):
        lines = [f"# `{module}`\n", f"```{{py:module}} {module}\n```\n"]
        if modules[module]:  # the others may be no more than a .pxd
            lines.append(_summary(module))
        for name, listed in sorted(modules[module].items(), key=lambda item: item[0].lower()):
            home = homes.setdefault(_origin(module, name), f"{module}.{name}")
            lines.append(_entry(module, name, listed, home))
        if module in in_c:
            declarations = f"../plugins/{module.replace('.', '/')}.pxd"
            lines.append(f"In C, [its `.pxd`]({declarations}) declares")
            lines.append(", ".join(dict.fromkeys(in_c[module])) + ".\n")
        pages[module] = "\n".join(lines)
    pages["hooks"] = "\n".join(
        ["# Hooks\n", _summary("arcwise.hookspecs")]
        + [_entry("arcwise.hookspecs", *item) for item in hooks.items()]
    )
    pages["api"] = f"{_OPENING}\n```{{toctree}}\n:maxdepth: 1\n\n" + "\n".join([*pages, "```\n"])
    return {f"reference/{name}.md": text for name, text in pages.items()}


def _python_names(listing: str) -> dict[str, dict[str, _Listed]]:
    modules: dict[str, dict[str, _Listed]] = defaultdict(dict)
    for path, rest in re.findall(r"^python ([\w.]+)(.*)$", listing, re.M):
        module, *names = path.split(".")
        while len(names) > 1 and inspect.ismodule(pkgutil.resolve_name(f"{module}.{names[0]}")):
            module += "." + names.pop(0)
        listed = _Listed(members=modules[module])
        for name in names:
            listed = listed.members.setdefault(name, _Listed())
        if rest.startswith("("):
            listed.parameters = rest
        elif rest:
            listed.bases.append(rest.removeprefix(" extends "))
    return modules


def _entry(module: str, name: str, listed: _Listed, home: str | None = None) -> str:
    path, item = f"{module}.{name}", getattr(pkgutil.resolve_name(module), name)
    origin = _origin(module, name)
    node, docstring = _definitions(_tree(origin[0]).body)[origin[1]]
    if home not in (None, path):
        return _directive("data", name, f"The same as {{py:obj}}`{home}`.")
    if isinstance(node, ast.FunctionDef):
        return _directive("function", name + _signature(node), docstring)
    if not isinstance(node, ast.ClassDef):
        return _directive("data", name, docstring, _annotation(node))
    members = _members(item)
    parameters = listed.parameters
    if parameters and "__init__" in members:
        parameters = _signature(members["__init__"].node, returns=False)
    bases = ", ".join(f"{{py:class}}`~.{base}`" for base in listed.bases)
    body = [docstring, bases and f"Extends {bases}."]
    body += _member_entries(path, members, listed)
    if parameters and "__init__" in members:
        body.insert(1, members["__init__"].docstring)
    return _directive("class", name + parameters, "\n\n".join(body))


def _member_entries(path: str, members: dict[str, _Definition], listed: _Listed) -> Iterator[str]:
    def is_method(name: str) -> bool:
        return bool(listed.members[name].parameters)

    for name in sorted(listed.members, key=lambda name: (is_method(name), name[0] == "_")):
        node, docstring = members.get(name, (None, ""))
        if inner := _CLASS_OF.get(f"{path}.{name}"):
            owner = _members(pkgutil.resolve_name(":".join(inner)))
            yield _directive("attribute", name, docstring)
            for entry in _member_entries(f"{path}.{name}", owner, listed.members[name]):
                yield entry.replace("} ", f"}} {name}.", 1)
        elif not isinstance(node, ast.FunctionDef):
            kind = "method" if is_method(name) else "attribute"
            yield _directive(
                kind, name + listed.members[name].parameters, docstring, _annotation(node)
            )
        elif any("property" in ast.unparse(one) for one in node.decorator_list):
            yield _directive("property", name, docstring, _annotation(node))
        else:
            marks = {ast.unparse(one) for one in node.decorator_list}
            option = "".join(f":{mark}:" for mark in marks & {"classmethod", "staticmethod"})
            yield _directive("method", name + _signature(node), docstring, option)


def _directive(kind: str, signature: str, body: str, option: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"{fence}{{py:{kind}}} {signature}\n{option}\n\n{body}\n{fence}\n"


def _signature(function: Any, returns: bool = True) -> str:
    parameters = re.sub(r"^(self|cls)\b(, /)?(, )?", "", ast.unparse(function.args))
    result = f" -> {ast.unparse(function.returns)}" if returns and function.returns else ""
    return f"({parameters}){result}"


def _annotation(node: ast.stmt | None) -> str:
    hint = getattr(node, "annotation", None) or getattr(node, "returns", None)
    return f":type: {ast.unparse(hint)}" if hint else ""


def _summary(module: str) -> str:
    return inspect.cleandoc(pkgutil.resolve_name(module).__doc__ or "") + "\n"


@cache
def _tree(module: str) -> ast.Module:
    loaded = Path(pkgutil.resolve_name(module).__file__)
    return ast.parse(loaded.with_name(loaded.name.partition(".")[0] + ".py").read_text("utf-8"))


def _origin(module: str, name: str) -> tuple[str, str]:
    """The module whose source defines what `module` exports, and its name there."""
    loaded = pkgutil.resolve_name(module)
    module = loaded.__name__
    if name in _definitions(_tree(module).body):
        return module, name
    for node in ast.walk(_tree(module)):
        for alias in node.names if isinstance(node, ast.ImportFrom) else ():
            if (alias.asname or alias.name) == name:
                return _origin(node.module.removeprefix("cython.cimports."), alias.name)
    lazy = getattr(loaded, name)
    return lazy.__module__, lazy.__name__


def _members(cls: type) -> dict[str, _Definition]:
    """With those of its bases, whose docstrings serve where an override has none."""
    members: dict[str, _Definition] = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.startswith("arcwise"):
            body = _definitions(_tree(owner.__module__).body)[owner.__name__].node.body
            members.pop("__init__", None)  # attrs may have written another
            for name, (node, docstring) in _definitions(body).items():
                inherited = members[name].docstring if name in members else ""
                members[name] = _Definition(node, docstring or inherited)
    return members


def _definitions(body: list[ast.stmt]) -> dict[str, _Definition]:
    """By name. The docstring of an assignment is the string that follows it."""
    found: dict[str, _Definition] = {}
    for node, following in zip(body, [*body[1:], None], strict=False):
        if isinstance(node, ast.If):
            found |= _definitions(node.body)
        elif isinstance(node, ast.ClassDef | ast.FunctionDef):
            if not any(ast.unparse(one).endswith(".setter") for one in node.decorator_list):
                found[node.name] = _Definition(node, ast.get_docstring(node) or "")
            if node.name == "__init__":
                found = _definitions(node.body) | found
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            is_text = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
            docstring = inspect.cleandoc(str(following.value.value)) if is_text else ""
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            for name in re.findall(r"(?:self\.)?([\w.]+)", " ".join(map(ast.unparse, targets))):
                found.setdefault(name, _Definition(node, docstring))
    return found
