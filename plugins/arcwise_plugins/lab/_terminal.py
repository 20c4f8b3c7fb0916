"""What `compare` and `tune` share on the command line."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import click

from arcwise import Spec

_OPTIONS = [
    click.option("--out", required=True, metavar="DIR", help="Where results go, and resume from."),
    click.option(
        "--executor", default="local", metavar="NAME", help="local (the default) or dask."
    ),
    click.option("--address", metavar="ADDRESS", help="The address of the Dask scheduler."),
    click.option(
        "-j", "--workers", type=click.IntRange(min=1), metavar="N", help="Runs at a time."
    ),
    click.option("--report/--no-report", default=True, help="Draw the figures and report.html."),
]


def running_options(command: Any) -> Any:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def executor_of(executor: str, address: str | None, workers: int | None) -> Spec:
    spec, given = Spec.of(executor), {"address": address, "workers": workers}
    return Spec(spec.use, {**spec.options, **{k: v for k, v in given.items() if v is not None}})


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], None] | None]:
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
    task, shown = bar.add_task(unit, total=None), 0.0

    def show(done: int, total: int) -> None:
        nonlocal shown
        if monotonic() > shown + 0.1 or done == total:
            shown = monotonic()
            bar.update(task, completed=done, total=total, refresh=True)

    with bar:
        yield show
