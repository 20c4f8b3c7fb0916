"""`arcwise trace`"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import click

from arcwise import Pipeline, Run
from arcwise.plugin import default_registry
from arcwise_plugins.commands import common
from arcwise_plugins.trace.recorder import CapReachedError, Recorder

_DATA = Path(__file__).parent / "data"


@click.command()
@common.problem_options
@common.pipeline_option(required=True)
@click.option("--all", "everything", is_flag=True, help="Go on after the first solution.")
@click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    default=2000,
    show_default=True,
    help="End the run after this many steps.",
)
@click.option("--out", type=click.Path(dir_okay=False), help="Write a page to step through.")
@common.time_limit_option
@common.seed_option
def trace(
    pipeline: str,
    everything: bool,
    max_steps: int,
    out: str | None,
    time_limit: float | None,
    seed: int,
    **reading: Any,
) -> int:
    """Show, step by step, what a pipeline does to FILE."""
    problem, stages = common.read_problem(**reading), Pipeline.of(pipeline)
    recorder, interrupted = Recorder(max_steps), False
    settings = {"time_limit": time_limit, "seed": seed, "limits": reading["limits"]}
    run = Run(problem, stages, observers=[recorder], **settings)
    searches = any(default_registry().has("strategy", stage.name) for stage in stages.stages)
    try:
        with suppress(CapReachedError):
            if searches:
                list(run.solutions(None if everything or problem.objective else 1, keep=False))
            else:
                run.propagate()
    except KeyboardInterrupt:
        interrupted = True
    steps, outcome = recorder.steps, _outcome(run, recorder, searches)
    if searches and steps and steps[-1].kind == "backtrack":  # the search tidying up
        steps.pop()
    if out is None:
        _print_table(recorder)
    else:
        Path(out).write_text(_page(recorder, f"{stages} on {problem.name}", outcome), "utf-8")
        print(f"{len(steps):,} steps written to {out}")
    print(outcome)
    return common.INTERRUPTED if interrupted else 0


def _outcome(run: Run, recorder: Recorder, searches: bool) -> str:
    if recorder.capped:
        return f"capped: the run was ended after {recorder.most_steps:,} steps; see --max-steps"
    result, consistent = run.result(), run.filtering().consistent
    filtered = {True: "consistent", False: "inconsistent", None: "unknown"}[consistent]
    return (result.status if searches else filtered) + (
        f" ({result.stopped})" * bool(result.stopped)
    )


def _print_table(recorder: Recorder) -> None:
    rows = [("step", "by", "does", "what went", "queue")]
    for number, step in enumerate(recorder.steps):
        rows.append((str(number), step.who, step.action, "; ".join(step.went), step.queue))
    # One long cell should push only its own row out of line.
    widths = [min(max(map(len, column)), 36) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _page(recorder: Recorder, title: str, outcome: str) -> str:
    steps = [attrs.asdict(step) for step in recorder.steps]
    data = json.dumps({"title": title, "outcome": outcome, "steps": steps, "tree": recorder.tree})
    page = (_DATA / "page.html").read_text("utf-8")
    page = page.replace("/* script */", (_DATA / "page.js").read_text("utf-8"))
    return page.replace("/* data */", data.replace("<", "\\u003c"))  # no name can end the element
