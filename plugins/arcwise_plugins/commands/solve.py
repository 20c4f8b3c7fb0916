"""`arcwise solve`"""

from typing import Any

import attrs
import click

from arcwise import Problem, Run, Stopped
from arcwise.plugin import default_registry
from arcwise_plugins.commands import common
from arcwise_plugins.commands.progress import Progress


@click.command()
@common.problem_options
@common.pipeline_option()
@click.option("--all", "everything", is_flag=True, help="Print every solution.")
@click.option("--count", is_flag=True, help="Count the solutions; an objective is ignored.")
@click.option("-n", "most", type=click.IntRange(min=1), metavar="K", help="Print up to K.")
@common.time_limit_option
@click.option("--node-limit", type=click.IntRange(min=0), metavar="N", help="Stop after N nodes.")
@common.seed_option
@click.option("--observer", "observers", multiple=True, metavar="NAME", help="Add an observer.")
@click.option("--output", metavar="NAME", help="How to print: text (the default), json, xcsp...")
@common.json_option
def solve(
    pipeline: str | None,
    everything: bool,
    count: bool,
    most: int | None,
    time_limit: float | None,
    node_limit: int | None,
    seed: int,
    observers: tuple[str, ...],
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Find, count or optimise the solutions of FILE."""
    if everything + count + (most is not None) > 1:
        raise click.UsageError("give only one of --all, --count and -n")
    if as_json and output not in (None, "json"):
        raise click.UsageError("give only one of --json and --output")
    output_class = default_registry().get("output", "json" if as_json else output or "text")
    clock, stopped = common.Clock(time_limit), None
    run = Run(Problem(), "auto")  # stands in if the reading is cut short
    printer, progress = output_class(run.problem), Progress(run)
    try:
        with clock.enforced():
            problem = common.read_problem(**reading)
            settings = {"seed": seed, "limits": reading["limits"], "observers": observers}
            run = Run(problem, pipeline, time_limit=clock.left, node_limit=node_limit, **settings)
            printer, progress = output_class(problem), Progress(run)
            if count:
                run.count()
            else:
                most = most or (None if everything or problem.objective else 1)
                for found in run.solutions(most, keep=getattr(printer, "keeps_solutions", False)):
                    progress.clear()
                    printer.solution(found)
    except KeyboardInterrupt:
        stopped = "interrupted"
    except Stopped as stop:
        stopped = str(stop)
    finally:
        progress.clear()
    result = run.result()
    printer.result(attrs.evolve(result, stopped=stopped or result.stopped))
    return common.INTERRUPTED if stopped == "interrupted" else 0
