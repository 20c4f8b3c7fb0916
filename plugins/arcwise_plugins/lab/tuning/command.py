"""`arcwise tune`"""

import click

from arcwise.plugin import plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.lab._tables import figure
from arcwise_plugins.lab._terminal import executor_of, progress_bar, running_options
from arcwise_plugins.lab.tuning._tune import Tuning
from arcwise_plugins.lab.tuning._tune import tune as run_tuning


@click.command()
@click.argument("file")
@running_options
@plugin_option
@common.json_option
def tune(
    file: str,
    out: str,
    executor: str,
    address: str | None,
    workers: int | None,
    report: bool,
    as_json: bool,
) -> int:
    """Find a good pipeline in the space that FILE gives, and test it on unseen instances."""
    try:
        with progress_bar("trials") as progress:
            spec = executor_of(executor, address, workers)
            found = run_tuning(file, out, executor=spec, report=report, progress=progress)
    except KeyboardInterrupt:
        click.echo("interrupted; the same command resumes", err=True)
        return common.INTERRUPTED
    comparison = found.comparison
    if as_json:
        answer = {
            key: getattr(found, key)
            for key in ("file", "gain", "interval", "tried", "rejected", "ran")
        }
        doubts = {"cautions": comparison.cautions, "disagreements": comparison.disagreements}
        common.print_json({"pipeline": str(found.pipeline), **answer, **doubts})
    else:
        click.echo(f"{comparison.summary}\n\n{_verdict(found)}\n{found.file}")
    for text, cause in found.rejected.items():
        click.echo(f"warning: left out {text}: {cause}", err=True)
    for cause in comparison.disagreements:
        click.echo(f"error: the tuned pipeline and the start disagree on {cause}", err=True)
    return 1 if comparison.disagreements or comparison.postponed else 0


def _verdict(found: Tuning) -> str:
    best = f"The best of {found.tried:,} pipelines and the start: {found.pipeline}"
    if found.gain is None:
        return f"{best}\nNo unseen instance was solved that would show a gain."
    gain = f"{best}\nOn unseen instances its gain is {figure(found.gain)}"
    if found.interval is None:
        return f"{gain}, on only one."
    low, high = found.interval
    finding = "better" if low > 1 else "worse" if high < 1 else "not shown to be better"
    return f"{gain} (95% interval {figure(low)} to {figure(high)}): it is {finding}."
