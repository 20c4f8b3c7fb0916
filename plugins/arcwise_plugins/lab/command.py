"""`arcwise compare`"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

import click

from arcwise import Spec
from arcwise.plugin import plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.lab._compare import compare as run_experiment
from arcwise_plugins.lab._row import FAILURES


@click.command()
@click.argument("experiment")
@click.option("--out", required=True, metavar="DIR", help="Where results go, and resume from.")
@click.option("--executor", default="local", metavar="NAME", help="local (the default) or dask.")
@click.option("--address", metavar="ADDRESS", help="The address of the Dask scheduler.")
@click.option("-j", "--workers", type=click.IntRange(min=1), metavar="N", help="Runs at a time.")
@click.option("--again", multiple=True, metavar="NAME", help="Run this pipeline afresh.")
@click.option("--retry-failed", is_flag=True, help="Run again what crashed, hung or failed.")
@click.option("--report/--no-report", default=True, help="Draw the figures and report.html.")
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
    spec, given = Spec.of(executor), {"address": address, "workers": workers}
    spec = Spec(spec.use, {**spec.options, **{k: v for k, v in given.items() if v is not None}})
    with _progress() as progress:
        found = run_experiment(
            experiment,
            out,
            executor=spec,
            again=again,
            retry_failed=retry_failed,
            report=report,
            progress=progress,
        )
    runs, failed = len(found.rows), sum(row.status in FAILURES for row in found.rows)
    postponed = sum(found.postponed.values())
    if as_json:
        keys = ("ran", "disagreements", "interrupted", "files")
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


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    # Refreshed by hand: workers are forked, and must not inherit a drawing thread's locks.
    bar = Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task, shown = bar.add_task("runs", total=None), 0.0

    def show(done: int, total: int) -> None:
        nonlocal shown
        if monotonic() > shown + 0.1 or done == total:
            shown = monotonic()
            bar.update(task, completed=done, total=total, refresh=True)

    with bar:
        yield show
