"""`arcwise trace`"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import click

from arcwise import Pipeline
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
    metavar="N",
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
    stages, recorder = Pipeline.of(pipeline), Recorder(max_steps)
    searches = any(default_registry().has("strategy", stage.name) for stage in stages.stages)
    attempt = common.Attempt(time_limit, seed, reading)
    with attempt.stoppable(), suppress(CapReachedError):
        run = attempt.start(attempt.read(), stages, observers=[recorder])
        if searches:
            list(run.solutions(None if everything or run.problem.objective else 1, keep=False))
        else:
            run.propagate()
    steps, outcome = recorder.steps, _outcome(attempt, recorder, searches)
    if searches and steps and steps[-1].kind == "backtrack":  # the search tidying up
        steps.pop()
    if out is None:
        _print_table(recorder)
    else:
        title = f"{stages} on {attempt.run.problem.name}"
        Path(out).write_text(_page(recorder, title, outcome), "utf-8")
        print(f"{len(steps):,} steps written to {out}")
    print(outcome)
    return attempt.exit_code


def _outcome(attempt: common.Attempt, recorder: Recorder, searches: bool) -> str:
    if recorder.capped:
        return f"capped: the run was ended after {recorder.most_steps:,} steps; see --max-steps"
    result, consistent = attempt.run.result(), attempt.run.filtering().consistent
    filtered = {True: "consistent", False: "inconsistent", None: "unknown"}[consistent]
    stopped = attempt.stopped or result.stopped
    return (result.status if searches else filtered) + (f" ({stopped})" if stopped else "")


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
