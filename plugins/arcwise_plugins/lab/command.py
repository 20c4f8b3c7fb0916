"""`arcwise compare`"""

import click

from arcwise.plugin import plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.lab._compare import compare as run_experiment
from arcwise_plugins.lab._row import FAILURES
from arcwise_plugins.lab._terminal import executor_of, progress_bar, running_options


@click.command()
@click.argument("experiment")
@running_options
@click.option("--again", multiple=True, metavar="NAME", help="Run this pipeline afresh.")
@click.option("--retry-failed", is_flag=True, help="Run again what crashed, hung or failed.")
@plugin_option
@common.json_option
def compare(
    experiment: str,
    out: str,
    executor: str,
    address: str | None,
    workers: int | None,
    again: tuple[str, ...],
    retry_failed: bool,
    report: bool,
    as_json: bool,
) -> int:
    """Run the pipelines of an EXPERIMENT file, and report on them."""
    with progress_bar("runs") as progress:
        found = run_experiment(
            experiment,
            out,
            executor=executor_of(executor, address, workers),
            again=again,
            retry_failed=retry_failed,
            report=report,
            progress=progress,
        )
    runs, failed = len(found.rows), sum(row.status in FAILURES for row in found.rows)
    postponed = sum(found.postponed.values())
    if as_json:
        keys = ("ran", "disagreements", "interrupted", "files", "cautions")
        totals = {"runs": runs, "failed": failed, "postponed": postponed}
        common.print_json({**totals, **{k: getattr(found, k) for k in keys}})
    else:
        click.echo(f"{found.summary}\n\n{runs:,} runs, {found.ran:,} of them new.".lstrip())
        click.echo("".join(f"{file}\n" for file in found.files if file.suffix != ".tex"), nl=False)
    if failed:
        click.echo(f"warning: {failed:,} of {runs:,} runs failed; results.csv says why", err=True)
    for cause in found.disagreements:
        click.echo(f"error: pipelines disagree on {cause}", err=True)
    if postponed:
        cause = f"workers could not take on {postponed:,} of the runs"
        click.echo(f"error: {cause}; set them up, and the same command resumes", err=True)
    if found.interrupted:
        click.echo("interrupted; the same command resumes", err=True)
        return common.INTERRUPTED
    return 1 if found.disagreements or postponed else 0
