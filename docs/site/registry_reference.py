"""The site's pages on plugins and commands, from the registry."""

import inspect
import re
import runpy
from collections.abc import Iterator
from pathlib import Path

import click

from arcwise.plugin import Registry
from arcwise_plugins.minizinc.backend import backend

_PLUGINS = runpy.run_path(str(Path(__file__).parents[1] / "make_plugins.py"))


def plugin_page() -> str:
    """docs/plugins.md as it should be today, with a target for search at each name and option."""
    opening, *sections = re.split(r"^(?=##)", _PLUGINS["reference"](), flags=re.M)
    page, kind = [opening], ""
    for section in sections:
        heading = section.partition("\n")[0]
        names = re.findall(r"^\| `(.+?)`", section, re.M)
        if owners := re.findall("`(.+?)`", heading):
            page += [
                _target("plugin-option", f"{name}, of {owner} ({kind})")
                for owner in owners
                for name in names
            ]
        else:
            kind = heading.lstrip("# ").lower()
            page += [_target("plugin", f"{name} ({kind})") for name in names]
        page.append(section)
    return "".join(page)


def command_page() -> str:
    registry = Registry()
    lines = [
        "# Command reference\n",
        "What `--help` says of each command. [The command line](../docs/command-line.md) covers"
        " exit codes, JSON, files and limits.\n",
    ]
    for component in sorted(registry.components("command"), key=lambda one: one.name):
        if component.distribution == "arcwise":
            lines += _command(f"arcwise {component.name}", registry.load(component))
    return "\n".join([*lines, *_command("fzn-arcwise", backend)])


def _command(path: str, command: click.Command) -> Iterator[str]:
    context = click.Context(command, info_name=path)
    options = [one for one in command.params if isinstance(one, click.Option)]
    records = {max(one.opts, key=len): one.get_help_record(context) for one in options}
    shown = {flag: record for flag, record in records.items() if record}
    yield from (_target("flag", f"{path} {flag}") for flag in shown)
    yield f"## `{path}`\n"
    yield f"```text\n{path} {' '.join(command.collect_usage_pieces(context))}\n```\n"
    yield inspect.cleandoc(command.help or "") + "\n"
    if shown:
        rows = [[f"`{flags}`", meaning] for flags, meaning in shown.values()]
        yield _PLUGINS["markdown_table"](["option", "meaning"], rows)
    for name, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{path} {name}", inner)


def _target(kind: str, name: str) -> str:
    return f"```{{{kind}}} {name}\n```\n\n"
