"""report.html, one file that needs no network and runs no script, and the figures beside it."""

import warnings
from base64 import b64encode
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import matplotlib

from arcwise_plugins.lab import _exports, _figures, _style
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._summary import Summary

_MOST_LINES = 2000
_DOTS_AN_INCH = 200


def write(summary: Summary, folder: Path) -> list[Path]:
    analysis = summary.analysis
    template = files(__package__).joinpath("data/report.html").read_text("utf-8")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    page = environment.from_string(template).render(
        **summary._asdict(),
        experiment=analysis.experiment,
        settings=analysis.settings,
        goals=list(dict.fromkeys(row.goal for row in analysis.rows)),
        machines=list(dict.fromkeys(row.machine for row in analysis.rows if row.machine)),
        dates=sorted({row.finished[:10] for row in analysis.rows}),
        figures=_draw(analysis, folder / "figures"),
        most_lines=_MOST_LINES,
    )
    with _exports.replacing(folder / "report.html") as file:
        file.write(page)
    return [folder / "report.html", folder / "figures"]


def _draw(analysis: Analysis, folder: Path) -> list[dict[str, Any]]:
    folder.mkdir(exist_ok=True)
    for stem in ("cactus", "scatter", "progress", "sweep-[0-9]", "sweep-[0-9][0-9]"):
        for suffix in ("svg", "pdf", "png"):
            for path in folder.glob(f"{stem}.{suffix}"):  # of an earlier run
                path.unlink()
    drawn = []
    with matplotlib.rc_context(_style.STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a viewer draws the SVG's text
        for drawing in _figures.draw(analysis):
            svg = folder / f"{drawing.name}.svg"
            drawing.figure.savefig(svg, metadata={"Date": None, "Creator": None})
            drawing.figure.set_layout_engine("none")  # laying out is most of the cost
            drawing.figure.savefig(svg.with_suffix(".pdf"), metadata={"CreationDate": None})
            drawing.figure.savefig(svg.with_suffix(".png"), dpi=_DOTS_AN_INCH)
            drawn.append({**drawing._asdict(), "data": b64encode(svg.read_bytes()).decode()})
    return drawn
