"""`arcwise propagate`"""

from typing import Any

import attrs
import click

from arcwise import Domain, Filtering, Problem, Run, Stopped
from arcwise_plugins.commands import common
from arcwise_plugins.commands.progress import Progress


@click.command()
@common.problem_options
@common.pipeline_option(required=True)
@click.option("--relations", is_flag=True, help="Show the binary relations too.")
@common.time_limit_option
@common.seed_option
@common.json_option
def propagate(
    pipeline: str,
    relations: bool,
    time_limit: float | None,
    seed: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """Filter FILE without search, and show what went."""
    clock, stopped = common.Clock(time_limit), None
    run = Run(Problem(), pipeline)  # stands in if the reading is cut short
    progress = Progress(run)
    try:
        with clock.enforced():
            problem = common.read_problem(**reading)
            run = Run(problem, pipeline, time_limit=clock.left, seed=seed, limits=reading["limits"])
            progress = Progress(run)
            run.propagate()
    except KeyboardInterrupt:
        stopped = "interrupted"
    except Stopped as stop:
        stopped = str(stop)
    finally:
        progress.clear()
    filtering = run.filtering()
    filtering = attrs.evolve(filtering, stopped=stopped or filtering.stopped)
    (_print_json if as_json else _print_text)(run.problem, filtering, relations)
    return common.INTERRUPTED if stopped == "interrupted" else 0


def _print_json(problem: Problem, filtering: Filtering, relations: bool) -> None:
    data = {key: getattr(filtering, key) for key in ("consistent", "stats", "stages", "stopped")}
    data["domains"] = {str(name): values for name, values in filtering.domains.items()}
    if relations:
        data["relations"] = [
            {"scope": list(map(str, scope)), "tuples": pairs}
            for scope, pairs in filtering.relations.items()
        ]
    common.print_json(data)


def _print_text(problem: Problem, filtering: Filtering, relations: bool) -> None:
    if filtering.consistent is False:
        print("inconsistent: the problem has no solution")
    else:
        for name, values in filtering.domains.items():
            before, left = problem[name].domain, Domain.of(values)
            gone = before.size - left.size
            print(f"{name} in {left}" + (f"  ({gone:,} removed from {before})" if gone else ""))
        for (x, y), pairs in filtering.relations.items() if relations else ():
            print(f"{x}, {y}: {' '.join(f'({v}, {w})' for v, w in pairs)}")
        print(f"\nunknown ({filtering.stopped})" if filtering.stopped else "\nconsistent")
    for stage in filtering.stages:
        print(common.describe_stage(stage))
