"""`arcwise info`"""

from pathlib import Path
from typing import Any

import click

from arcwise import InputError
from arcwise_plugins.commands import common
from arcwise_plugins.structure import ELIMINATIONS, Shape

_SUFFIXES = {".dot": "dot", ".gv": "dot", ".svg": "svg"}
_WHERE = "to a .dot or .svg file; - prints DOT in place of the figures."


@click.command()
@common.problem_options
@click.option("--graph", metavar="PATH", help=f"Draw the constraint graph {_WHERE}")
@click.option("--decomposition", metavar="PATH", help=f"Draw the tree decomposition {_WHERE}")
@click.option(
    "--elimination",
    type=click.Choice(ELIMINATIONS, case_sensitive=False),
    default=ELIMINATIONS[0],
    help="How to triangulate, for the induced width and the decomposition.",
)
@common.json_option
def info(
    graph: str | None, decomposition: str | None, elimination: str, as_json: bool, **reading: Any
) -> int:
    """Describe the size and the structure of FILE."""
    formats = {path: _format(path) for path in (graph, decomposition) if path is not None}
    if graph is not None and graph == decomposition:
        raise InputError(f"--graph and --decomposition cannot both go to {graph}")
    if as_json and "-" in formats:
        raise InputError("--json and a drawing cannot both go to standard output")
    shape = Shape(common.read_problem(**reading), elimination, limits=reading["limits"])
    for path, draw in (graph, shape.graph), (decomposition, shape.decomposition):
        if path is not None:
            _write(path, draw(formats[path]))
    if as_json:
        common.print_json(shape.figures())
    elif "-" not in formats:
        for name, text in _rows(shape.figures()).items():
            print(f"{name:<15}{text}")
    return 0


def _format(path: str) -> str:
    suffix = ".dot" if path == "-" else Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError("a drawing's name must end in .dot, .gv or .svg", path)
    return _SUFFIXES[suffix]


def _write(path: str, text: str) -> None:
    if path == "-":
        print(text, end="")
        return
    try:
        Path(path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None


def _rows(figures: dict[str, Any]) -> dict[str, str]:
    def show(key: str, form: str = "{:,}", otherwise: str = "not measured") -> str:
        return otherwise if figures[key] is None else form.format(figures[key])

    sizes = dict.fromkeys(show(key, otherwise="0") for key in ("smallest_domain", "largest_domain"))
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in figures["kinds"].items())
    hidden = show("auxiliaries", " ({:,} auxiliary)") if figures["auxiliaries"] else ""
    tightness = "{:.3g}" if figures["tightness_exact"] else "about {:.2g} (sampled)"
    too_wide = show("induced_width_at_least", "{:,} or more")
    return {
        "variables": show("variables") + hidden,
        "domain size": " to ".join(sizes),
        "assignments": show("log10_assignments", "10^{:,.1f}", "0"),
        "constraints": show("constraints") + (f" ({kinds})" if kinds else ""),
        "largest arity": show("largest_arity", otherwise="0"),
        "objective": show("objective", "{}", "none"),
        "edges": show("edges"),
        "density": show("density", "{:.3g}"),
        "tightness": show("tightness", tightness),
        "components": show("components") + show("largest_component", " (largest: {:,})", ""),
        "width": show("width"),
        "induced width": f"{show('induced_width', otherwise=too_wide)} ({figures['elimination']})",
        "clusters": show("clusters"),
        "cutset size": show("cutset_size"),
    }
