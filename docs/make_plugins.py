"""Writes plugins.md, beside this file, from the registry."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from arcwise.plugin import Registry
from arcwise_plugins.commands.listing import KINDS, describe, spelling

PAGE = Path(__file__).with_name("plugins.md")
OPENING = """\
# Plugin reference

Every built-in plugin. `arcwise plugins NAME` prints the same, for installed plugins too.
Each stage also takes `time-limit` and `node-limit`.
`python docs/make_plugins.py` writes this page from the registry.
"""


def reference() -> str:
    registry, lines = Registry(), [OPENING]
    for kind in KINDS:
        built_in = [one for one in registry.components(kind) if one.distribution == "arcwise"]
        entries = [describe(component, registry) for component in built_in]
        for entry in entries:
            if "error" in entry:
                raise SystemExit(entry["error"])
        title = re.sub("y$", "ie", kind.replace("-", " ").capitalize()) + "s"
        lines += _section(title, [entry for entry in entries if "serves" not in entry])
        lines += _section(f"{title} of one constraint", [e for e in entries if "serves" in e])
    return "\n".join(lines)


def _section(title: str, entries: list[dict[str, Any]]) -> Iterator[str]:
    if not entries:
        return
    declared = [key for key in ("serves", "enforces", "complete") if any(key in e for e in entries)]
    rows = [
        [f"`{entry['name']}`", *(_declared(entry, key) for key in declared), entry["summary"]]
        for entry in entries
    ]
    yield f"## {title}\n"
    yield markdown_table(["name", *declared, "what it is"], rows)
    by_options: dict[str, list[str]] = {}
    for entry in entries:
        rows = [
            [f"`{option['name']}`", _default(option["default"]), option["takes"], option["help"]]
            for option in entry["options"]
        ]
        if rows:
            table = markdown_table(["option", "default", "takes", "meaning"], rows)
            by_options.setdefault(table, []).append(f"`{entry['name']}`")
    for table, names in by_options.items():
        yield f"### Options of {', '.join(names)}\n"
        yield table


def _declared(entry: dict[str, Any], key: str) -> str:
    value = entry.get(key, "")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value}, exactly" if key == "enforces" and value and entry.get("exact") else value


def _default(value: Any) -> str:
    if value is None or value == "":
        return ""
    return f"`{spelling(value)}`"


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(map(_plain, cells)) + " |\n"

    heading = line([title.capitalize() for title in header]) + "|---" * len(header) + "|\n"
    return heading + "".join(map(line, rows))


def _plain(text: str) -> str:
    """Markdown takes nothing for markup but the code spans."""
    parts = text.split("`")
    parts[::2] = [re.sub(r"([*<\[\\])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts).replace("|", r"\|")


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
