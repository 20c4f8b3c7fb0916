"""`arcwise verify`."""

import faulthandler
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from textwrap import indent
from typing import Any

import click

from arcwise.plugin import plugin_option
from arcwise_plugins.commands import common
from arcwise_plugins.conformance._cases import Case, Outcome, cases
from arcwise_plugins.conformance._subjects import KINDS
from arcwise_plugins.conformance._watchdog import WALL_SECONDS


@click.command()
@click.argument("name")
@click.option("--kind", type=click.Choice(KINDS), help="Which plugin, if several have the name.")
@click.option("--effort", type=float, default=20, show_default=True, help="More samples, or fewer.")
@click.option(
    "--save",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    metavar="FOLDER",
    help="Where to save the first failure as XCSP3 (default: here).",
)
@common.seed_option
@plugin_option
@common.json_option
def verify(name: str, kind: str | None, effort: float, save: Path, seed: int, as_json: bool) -> int:
    """Test a plugin against the definitions of what it declares.

    NAME may carry options, as in "mac(propagator=rpc)".
    """
    entries: list[dict[str, Any]] = []
    failures: list[dict[str, Any]] = []
    heading = None
    for case in cases(name, kind=kind, effort=effort, seed=seed):
        if not as_json and heading != (heading := case.kind):
            print(f"{case.plugin} ({case.kind}, from {case.distribution})", flush=True)
        with _last_resort(WALL_SECONDS * (2 + effort / 10)):
            outcome = case.run()
        entries.append(_entry(case, outcome))
        if outcome.status == "failed":
            if outcome.xcsp3 and not any(failure["file"] for failure in failures):
                entries[-1]["file"] = _save(save, case, outcome.xcsp3)
            failures.append(entries[-1])
        if not as_json:
            note = outcome.message or f"{outcome.samples} sample{'s' * (outcome.samples > 1)}"
            print(f"  {outcome.status:<8}{case.name:<21}{note}", flush=True)
    if as_json:
        common.print_json({"plugin": name, "passed": not failures, "cases": entries})
    else:
        _conclude(name, entries, failures)
    return 1 if failures else 0


def _entry(case: Case, outcome: Outcome) -> dict[str, Any]:
    who = {key: getattr(case, key) for key in ("name", "kind", "distribution")}
    what = {key: getattr(outcome, key) for key in ("status", "samples", "message", "snippet")}
    return {**who, **what, "file": None}


def _conclude(name: str, entries: list[dict[str, Any]], failures: list[dict[str, Any]]) -> None:
    for failure in [failure for failure in failures if failure["snippet"]][:1]:
        print(f"\n{failure['name']}: {failure['message']}\n\n{indent(failure['snippet'], '    ')}")
    for failure in failures:
        if failure["file"]:
            print(f"The problem of {failure['name']} is saved as {failure['file']}")
    passed = sum(entry["status"] == "passed" for entry in entries)
    skipped = len(entries) - passed - len(failures)
    print(f"{name}: {passed} passed, {len(failures)} failed, {skipped} skipped")


def _save(folder: Path, case: Case, text: str) -> str | None:
    """Never over a file that holds something else."""
    stem = re.sub(r"\W+", "-", f"{case.plugin} {case.name}")[-100:]
    paths = (folder / f"{stem}{f'-{n}' if n > 1 else ''}.xml" for n in count(1))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path = next(p for p in paths if not p.exists() or p.read_bytes() == text.encode())
        path.write_bytes(text.encode())
    except OSError as error:
        click.echo(f"warning: cannot save the problem in {folder}: {error.strerror}", err=True)
        return None
    return str(path)


@contextmanager
def _last_resort(seconds: float) -> Iterator[None]:
    """Compiled code that crashes, or loops without a tick, ends the process with a traceback."""
    if sys.__stderr__ is not None:
        faulthandler.enable(sys.__stderr__)
        faulthandler.dump_traceback_later(min(seconds, 10**6), exit=True, file=sys.__stderr__)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
