"""The files of a new plugin's package."""

import re
from pathlib import Path
from string import Template
from typing import NamedTuple

from arcwise import InputError
from arcwise.plugin import default_registry

_DATA = Path(__file__).parent / "data"
_STAGES = ("propagator", "strategy", "reformulation")
# The pipeline syntax takes the first three for itself, and the last is the built-ins' package.
_RESERVED = ("true", "false", "constraints", "plugins", "arcwise-plugins")


class Kind(NamedTuple):
    groups: tuple[str, ...]
    """Its entry points' groups, without `arcwise.`."""
    rivals: tuple[str, ...]
    """The kinds of plugin whose names it cannot share."""
    usage: str
    checked_as: str | None = None
    """Its kind in the conformance kit, if the kit checks such plugins."""


_SOLVE = "arcwise solve problem.xml"
KINDS = {
    "propagator": Kind(
        ("propagators",), _STAGES, f'{_SOLVE} -p "mac(propagator=$name)"', "propagator"
    ),
    "constraint": Kind(
        ("propagators", "constraints"),
        (*_STAGES, "constraint"),
        "arcwise plugins $name",
        "propagator",
    ),
    "strategy": Kind(("strategies",), _STAGES, f"{_SOLVE} -p $name", "strategy"),
    "variable-order": Kind(
        ("variable_orders",),
        ("variable-order",),
        f'{_SOLVE} -p "mac(variable=$name)"',
        "variable-order",
    ),
    "value-order": Kind(
        ("value_orders",), ("value-order",), f'{_SOLVE} -p "mac(value=$name)"', "value-order"
    ),
    "reformulation": Kind(
        ("reformulations",), _STAGES, f'{_SOLVE} -p "$name, mac"', "reformulation"
    ),
    "reader": Kind(("readers",), ("reader", "suffix"), "arcwise solve graph.$name"),
    "observer": Kind(("observers",), ("observer",), f"{_SOLVE} --observer $name"),
    "command": Kind(("commands",), ("command",), "arcwise $name problem.xml"),
}


class Package:
    def __init__(self, name: str, kind: str, compiled: bool) -> None:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", name) or len(name) > 60:
            raise InputError(
                f"{name!r} cannot name a plugin: use up to 60 letters, digits and single hyphens, "
                "starting with a letter (--folder says where to write)"
            )
        self.name, self.kind, self.compiled = name.lower().replace("_", "-"), kind, compiled
        self._require_free_name()
        stem = self.name.removeprefix("arcwise-")
        self.distribution = f"arcwise-{stem}"
        self.module = self.distribution.replace("-", "_")
        self.source = f"src/{self.module}/plugin.py"

    @property
    def commands(self) -> list[str]:
        """What installs and tests it."""
        install = "pip install '.[test]'" if self.compiled else "pip install -e '.[test]'"
        verify = [f"arcwise verify {self.name}"] if KINDS[self.kind].checked_as else []
        return [install, "pytest", *verify]

    def files(self) -> dict[str, str]:
        kind = KINDS[self.kind]
        typed = self.compiled and (_DATA / f"compiled/{self.kind}.py.txt").exists()
        templates = {
            "pyproject.toml": "package/pyproject.toml",
            "README.md": "package/README.md",
            ".gitignore": "package/gitignore",
            f"src/{self.module}/__init__.py": "package/init.py",
            self.source: f"{'compiled' if typed else 'plugins'}/{self.kind}.py",
            "tests/test_plugin.py": f"tests/{'kit' if kind.checked_as else self.kind}.py",
        }
        if self.compiled:
            templates["setup.py"] = "package/setup.py"
        target = f"{self.module}.plugin:{'command' if self.kind == 'command' else 'Plugin'}"
        points = [
            f'[project.entry-points."arcwise.{group}"]\n{self.name} = "{target}"'
            for group in kind.groups
        ]
        rebuild = "The plugin is compiled, so install it again after each change to it, and after"
        words = {
            "name": self.name,
            "kind": self.kind.replace("-", " "),
            "distribution": self.distribution,
            "module": self.module,
            "source": self.source,
            "checked_as": kind.checked_as,
            "entry_points": "\n\n".join(points),
            "cython": ', "Cython>=3.3,<3.4"' if self.compiled else "",
            "commands": "\n".join(self.commands),
            "usage": Template(kind.usage).substitute(name=self.name),
            "note": f"\n{rebuild}\nan upgrade of Arcwise.\n" if self.compiled else "",
        }
        return {
            path: Template((_DATA / f"{template}.txt").read_text("utf-8")).substitute(words)
            for path, template in templates.items()
        }

    def _require_free_name(self) -> None:
        if self.name in _RESERVED:
            raise InputError(f"the name {self.name!r} is reserved; choose another")
        for component in default_registry().components(*KINDS[self.kind].rivals):
            if component.name == self.name:
                raise InputError(f"the name {self.name!r} is taken by {component}; choose another")
