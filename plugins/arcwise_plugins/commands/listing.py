"""`arcwise plugins`, and the descriptions that it and the plugin reference print."""

import inspect
from typing import Any

import attrs
import click

from arcwise import InputError, PluginError
from arcwise.plugin import Component, Registry, default_registry, options, plugin_option, suggest
from arcwise_plugins.commands import common

KINDS = (
    *("propagator", "strategy", "reformulation", "variable-order", "value-order", "observer"),
    *("tactic", "tabulator", "reader", "writer", "output", "generator", "executor", "command"),
)
_DECLARATIONS = ("serves", "enforces", "exact", "complete", "optimises")


def describe(component: Component, registry: Registry) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": component.name,
        "kind": component.kind,
        "distribution": component.distribution,
    }
    try:
        registry.find(component.kind, component.name)  # raises if the name is in dispute
        plugin = registry.load(component)
    except PluginError as error:
        return {**entry, "summary": f"unavailable: {error}", "error": str(error), "options": []}
    text = plugin.help if isinstance(plugin, click.Command) else plugin.__doc__
    entry["summary"] = inspect.cleandoc(text or "").partition("\n")[0]
    for name in _DECLARATIONS:
        if isinstance(declared := getattr(plugin, name, None), str | bool):
            entry[name] = declared
    entry["options"] = [
        {
            "name": name,
            "default": None if item.default is attrs.NOTHING else item.default,
            "takes": item.metadata.get("takes", ""),
            "help": item.metadata.get("help", ""),
        }
        for name, item in options.fields_of(plugin).items()
    ]
    return entry


@click.command()
@click.argument("name", required=False)
@plugin_option
@common.json_option
def plugins(name: str | None, as_json: bool) -> None:
    """List the plugins, or show the options of NAME."""
    registry = default_registry()
    components = registry.components(*KINDS)
    if name is not None:
        names = {component.name for component in components}
        components = [one for one in components if one.name == name.lower().replace("_", "-")]
        if not components:
            raise InputError(f"no plugin is named {name!r}{suggest(name.lower(), names)}")
    entries = [describe(component, registry) for component in components]
    if as_json:
        common.print_json({"plugins": entries})
    elif name is None:
        _print_list(entries)
    else:
        for entry in entries:
            _print_one(entry)


def _print_list(entries: list[dict[str, Any]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table("name", "kind", "distribution", "summary", box=None, pad_edge=False)
    for column in table.columns[:3]:
        column.no_wrap = True
    for entry in entries:
        table.add_row(*(Text(entry[str(column.header)]) for column in table.columns))
    console = Console()
    console.width = console.width if console.is_terminal else 160
    console.print(table)


def _print_one(entry: dict[str, Any]) -> None:
    print(f"{entry['name']} ({entry['kind']}, from {entry['distribution']})\n  {entry['summary']}")
    for name in _DECLARATIONS:
        if name in entry:
            print(f"  {name}: {spelling(entry[name])}")
    for option in entry["options"]:
        default = "" if option["default"] in (None, "") else f" = {spelling(option['default'])}"
        print(f"\n  {option['name']}{default}   ({option['takes']})")
        print(f"      {option['help']}")


def spelling(value: Any) -> str:
    """An option's value as a pipeline has it."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(spelling, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
