"""`arcwise generate`"""

import click

from arcwise import InputError, Limits, Spec
from arcwise.plugin import default_registry, plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.generators._generate import generate as generate_problem


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("generator", required=False)
@click.argument("settings", nargs=-1, metavar="[NAME=VALUE]...")
@common.seed_option
@click.option(
    "-o",
    "--out",
    type=click.Path(dir_okay=False),
    help="A file to write to, in place of standard output.",
)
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
    """Write a generated problem.

    For example: arcwise generate model-b n=20 tightness=0.4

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
    common.write_problem(generate_problem(spec, seed=seed, limits=limits), out or "-", format)
