"""`arcwise minizinc`: tells MiniZinc where the solver is."""

import json
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

import click

from arcwise import InputError

_FILE = "arcwise.msc"
_EXTRA_FLAGS = [
    ["--pipeline", "Stages, inline or as the path of a .toml file", "string", ""],
    ["--plugin", "Load a plugin from a Python file", "string", ""],
    ["--int-bound", "How far to search an unbounded integer", "string", ""],
    ["--gap", "Stop this near the bound, as in 0.05 for 5%", "string", ""],
    ["--limit", "Change a size limit, as in memory=8G", "string", ""],
]

_directory_option = click.option(
    "--directory",
    type=click.Path(file_okay=False, path_type=Path),
    default=lambda: Path.home() / ".minizinc" / "solvers",
    help="The folder of solver configurations; by default ~/.minizinc/solvers.",
)


@click.group()
def minizinc() -> None:
    """Register Arcwise as a solver of MiniZinc."""


@minizinc.command()
@_directory_option
def install(directory: Path) -> None:
    """Make `minizinc --solver arcwise` run this installation."""
    text = json.dumps(_configuration(), indent=2, ensure_ascii=False)
    directory.mkdir(parents=True, exist_ok=True)
    (directory / _FILE).write_text(text + "\n", encoding="utf-8")
    click.echo(f"Wrote {directory / _FILE}")
    if not shutil.which("minizinc"):
        click.echo("warning: minizinc itself is not on the PATH", err=True)


@minizinc.command()
@_directory_option
def uninstall(directory: Path) -> None:
    """Remove what `install` wrote."""
    path = directory / _FILE
    outcome = f"Removed {path}" if path.exists() else f"There is no {path}"
    path.unlink(missing_ok=True)
    click.echo(outcome)


def _configuration() -> dict[str, Any]:
    from importlib.metadata import version

    return {
        "id": "org.arcwise.arcwise",
        "name": "Arcwise",
        "description": "A constraint solver in which every algorithm is a plugin",
        "version": version("arcwise"),
        "executable": _executable(),
        "mznlib": str(Path(__file__).resolve().parent / "data" / "mznlib"),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": _EXTRA_FLAGS,
    }


def _executable() -> str:
    """The script, not `python -m`: MiniZinc would follow the link out of a virtual environment."""
    folders = sysconfig.get_path("scripts"), Path(sys.argv[0]).parent, None
    for folder in folders:
        if found := shutil.which("fzn-arcwise", path=folder):
            return str(Path(found).absolute())
    raise InputError("the script fzn-arcwise is missing: install Arcwise again with pip")
