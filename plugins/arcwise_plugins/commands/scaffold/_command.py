"""`arcwise new-plugin`."""

import shlex
from pathlib import Path

import click

from arcwise import InputError
from arcwise_plugins.commands.scaffold._package import KINDS, Package


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--kind",
    type=click.Choice(list(KINDS), case_sensitive=False),
    default="propagator",
    show_default=True,
    help="What it is. A constraint is a new kind with its propagator.",
)
@click.option("--compiled", is_flag=True, help="Compile it with Cython.")
@click.option("--folder", type=click.Path(path_type=Path), help="Where to write (default: NAME).")
def new_plugin(name: str, kind: str, compiled: bool, folder: Path | None) -> None:
    """Write a package with a small working plugin and its tests."""
    package, folder = Package(name, kind, compiled), folder or Path(name)
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder} already exists; give another name, or a new --folder")
    for path, text in package.files().items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, "utf-8")
    print(f"Wrote {package.distribution}; the plugin is {folder / package.source}. Next:\n")
    for command in (f"cd {shlex.quote(str(folder))}", *package.commands):
        print(f"    {command}")
