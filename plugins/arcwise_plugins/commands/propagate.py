"""`arcwise propagate`"""

from contextlib import suppress
from typing import Any

import attrs
import click

from arcwise import Domain, Filtering, Problem, Stopped
from arcwise_plugins import consistency
from arcwise_plugins.commands import common

_EFFECTS = ("values_removed", "pairs_removed", "edges_added", "nogoods")


@click.command()
@common.problem_options
@common.pipeline_option(required=True)
@click.option("--relations", is_flag=True, help="Show the binary relations too.")
@click.option("--matrices", is_flag=True, help="Show them as 0/1 matrices.")
@click.option(
    "-w",
    "--write",
    type=click.Path(dir_okay=False),
    help="Write the filtered network to this file, as XCSP3; - prints it alone.",
)
@common.time_limit_option
@common.seed_option
@common.json_option
def propagate(
    pipeline: str,
    relations: bool,
    matrices: bool,
    write: str | None,
    time_limit: float | None,
    seed: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """Filter FILE without search, and show what went."""
    if write == "-" and (as_json or relations or matrices):
        raise click.UsageError("--write - prints nothing else, so give --write a file")
    attempt, verdict = common.Attempt(time_limit, seed, reading), None
    with attempt.stoppable():
        filtering = attempt.start(attempt.read(), pipeline).propagate()
        with suppress(Stopped):  # the filtering stands without a verdict
            verdict = consistency.verdict(filtering)
    if attempt.stopped:
        filtering = attrs.evolve(attempt.run.filtering(), stopped=attempt.stopped)
    if write is not None and filtering.network is not None:
        common.write_problem(filtering.problem, write)
    elif write is not None:
        click.echo(f"{write} was not written: the network was never built", err=True)
    if write == "-":
        return attempt.exit_code
    if as_json:
        _print_json(filtering, verdict, relations or matrices)
    else:
        if filtering.consistent is not False:
            _print_domains(attempt.run.problem, filtering)
            if relations or matrices:
                _print_relations(filtering, matrices)
        _print_outcome(filtering, verdict)
    return attempt.exit_code


def _print_json(filtering: Filtering, verdict: consistency.Verdict | None, relations: bool) -> None:
    data = {key: getattr(filtering, key) for key in ("consistent", "stats", "stages", "stopped")}
    for stats in (filtering.stats, *(stage.stats for stage in filtering.stages)):
        stats.setdefault("values_removed", 0)
    data["verdict"] = None if verdict is None else attrs.asdict(verdict)
    data["domains"] = {str(name): values for name, values in filtering.domains.items()}
    if relations:
        data["relations"] = [
            {"scope": list(map(str, scope)), "tuples": pairs}
            for scope, pairs in filtering.relations.items()
        ]
    common.print_json(data)


def _print_domains(problem: Problem, filtering: Filtering) -> None:
    for name, values in filtering.domains.items():
        before, left = problem[name].domain, Domain.of(values)
        gone = before.size - left.size
        print(f"{name} in {left}" + (f"  ({gone:,} removed from {before})" if gone else ""))


def _print_relations(filtering: Filtering, matrices: bool) -> None:
    for (x, y), pairs in filtering.relations.items():
        if matrices:
            print(f"\n{x} (rows), {y} (columns):\n{filtering.relation(x, y)}")
        else:
            print(f"{x}, {y}: {' '.join(f'({v}, {w})' for v, w in pairs)}")


def _print_outcome(filtering: Filtering, verdict: consistency.Verdict | None) -> None:
    if filtering.consistent is False:
        print("inconsistent: the problem has no solution")
    elif verdict is not None:
        print(f"\ndecided, {verdict}")
    else:
        print(f"\nunknown ({filtering.stopped})" if filtering.stopped else "\nconsistent")
    for stage in filtering.stages:
        effort = {name: amount for name, amount in stage.stats.items() if name not in _EFFECTS}
        print(common.describe_stage(attrs.evolve(stage, stats=effort)))
        if stage.kind == "propagator":
            effects = (
                f"{name.replace('_', ' ')}: {stage.stats.get(name, 0):,}" for name in _EFFECTS
            )
            print(f"  {', '.join(effects)}")
