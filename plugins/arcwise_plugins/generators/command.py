"""`arcwise generate`"""

import sys
from importlib import import_module
from pathlib import Path

import click

from arcwise import InputError, Limits, Spec, dumps
from arcwise.plugin import default_registry, plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.generators._generate import generate as generate_problem

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".lzma": "lzma"}


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("generator", required=False)
@click.argument("settings", nargs=-1, metavar="[NAME=VALUE]...")
@common.seed_option
@click.option("-o", "--out", type=click.Path(dir_okay=False), help="A file to write to.")
@click.option("--format", default="xcsp3", metavar="WRITER", help="The default is xcsp3.")
@common.limits_option
@plugin_option
def generate(
    generator: str | None,
    settings: tuple[str, ...],
    seed: int,
    out: str | None,
    format: str,
    limits: Limits,
) -> None:
    """Write a generated problem, as in: arcwise generate model-b n=20 tightness=0.4

    `arcwise plugins GENERATOR` shows a generator's options.
    """
    if generator is None:
        names = ", ".join(one.name for one in default_registry().components("generator"))
        raise click.UsageError(f"name a generator, one of: {names}")
    spec = Spec.of(generator)
    for setting in settings:
        if setting.startswith("-") or "=" not in setting:
            raise InputError(f"a generator's option is written NAME=VALUE, not {setting!r}")
        given = Spec.of(f"{spec.name}({setting})").options
        if twice := given.keys() & spec.options.keys():
            raise InputError(f"the option {min(twice)} is given twice")
        spec = Spec(spec.use, {**spec.options, **given})
    text = dumps(generate_problem(spec, seed=seed, limits=limits), format)
    if out is None or out == "-":
        sys.stdout.write(text)
    elif compressor := _COMPRESSORS.get(Path(out).suffix.lower()):
        Path(out).write_bytes(import_module(compressor).compress(text.encode()))
    else:
        Path(out).write_text(text, "utf-8")
