"""`fzn-arcwise`, the program that MiniZinc runs."""

import sys
from collections.abc import Mapping
from time import monotonic
from typing import Any, NoReturn

import click

from arcwise import Problem, Result, Run, Stopped
from arcwise.plugin import Terminated, default_registry, run_command
from arcwise_plugins.commands import common

_LEARNING = ("conflicts", "learned_literals", "reasons_by_scope", "reasons_by_decisions")


@click.command("fzn-arcwise", context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="arcwise")
@common.problem_options
@click.option("-a", "--all-solutions", "everything", is_flag=True, help="Print every solution.")
@click.option("-i", "--intermediate", is_flag=True, help="Print every improvement.")
@click.option("-n", "most", type=click.IntRange(min=0), metavar="N", help="Print up to N; 0: all.")
@click.option("-f", "--free-search", is_flag=True, help="Ignore the search annotations.")
@click.option("-s", "--statistics", is_flag=True, help="Print statistics.")
@click.option("-v", "--verbose", is_flag=True, help="Describe each stage on standard error.")
@click.option("-p", "workers", type=int, default=1, metavar="N", help="Processes; above 1, as -f.")
@click.option("--gap", type=float, metavar="SHARE", help="Stop this near the bound.")
@click.option("-r", "seed", type=int, default=0, help="The seed of random choices.")
@click.option("-t", "milliseconds", type=click.IntRange(min=0), metavar="MS", help="Time limit.")
@click.option("--pipeline", metavar="PIPELINE", help="Stages, inline or in a .toml file.")
@click.option("--int-bound", metavar="N", help="How far to search an unbounded integer.")
def backend(
    everything: bool,
    intermediate: bool,
    most: int | None,
    free_search: bool,
    statistics: bool,
    verbose: bool,
    workers: int,
    gap: float | None,
    seed: int,
    milliseconds: int | None,
    pipeline: str | None,
    int_bound: str | None,
    **reading: Any,
) -> int:
    """Solve the FlatZinc in FILE, and answer as MiniZinc expects."""
    started, clock = monotonic(), common.Clock(milliseconds / 1000 if milliseconds else None)
    reading["format"] = reading["format"] or "flatzinc"
    reading["parameters"] |= {"int-bound": int_bound} if int_bound else {}
    pipeline = pipeline or ("auto" if free_search or workers > 1 else "annotated-search")
    output_class = default_registry().get("output", "flatzinc")
    run = Run(Problem(), "auto")  # stands in if the reading is cut short
    printer, printed, code = output_class(run.problem), None, 0
    try:
        with clock.enforced():
            problem = common.read_problem(**reading)
            settings: dict[str, Any] = {"seed": seed, "gap": gap, "workers": max(workers, 1)}
            run = Run(
                problem, pipeline, time_limit=clock.left, limits=reading["limits"], **settings
            )
            printer, optimising = output_class(problem), problem.objective is not None
            if most is None and not everything:
                most = 1
            streaming = everything or intermediate or not optimising
            for found in run.solutions(None if optimising else most or None, keep=False):
                if streaming:
                    printer.solution(found)
                    printed = found
    except (Stopped, Terminated):  # SIGTERM is how MiniZinc ends a run at its time limit
        pass
    except KeyboardInterrupt:
        code = common.INTERRUPTED
    result = run.result()
    if result.objective is not None and result.solution is not printed:
        printer.solution(result.solution)
    printer.result(result)
    _explain(run.problem, result, verbose)
    if statistics:
        _print_statistics(_statistics(run.problem, result, monotonic() - started))
    return code


def _explain(problem: Problem, result: Result, verbose: bool) -> None:
    if problem.restriction and result.stopped == problem.restriction.reason:
        advice = "give it bounds in the model, or widen these with --int-bound"
        print(f"warning: {result.stopped}; {advice}", file=sys.stderr)
    for stage in result.stages if verbose else ():
        print(common.describe_stage(stage), file=sys.stderr)


def _statistics(problem: Problem, result: Result, seconds: float) -> dict[str, Any]:
    stats = result.stats
    return {
        "initTime": f"{max(seconds - stats['search_seconds'], 0):.6f}",
        "solveTime": f"{stats['search_seconds']:.6f}",
        "solutions": result.count,
        "variables": len(problem.variables),
        "constraints": len(problem.constraints),
        **{name: stats.get(name, 0) for name in ("nodes", "failures", "restarts", "propagations")},
        **{name: stats.get(name, 0) for name in ("revisions", "checks")},
        **{name: stats[name] for name in _LEARNING if name in stats},
        "objective": result.objective,
        "objectiveBound": result.bound,
    }


def _print_statistics(figures: Mapping[str, Any]) -> None:
    for name, value in figures.items():
        if value is not None:
            print(f"%%%mzn-stat: {name}={value}")
    print("%%%mzn-stat-end", flush=True)


def main() -> NoReturn:
    run_command(backend)
