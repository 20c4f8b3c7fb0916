"""The options and the manners that commands share."""

import os
import re
import signal
import sys
import threading
from _thread import interrupt_main
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from itertools import product
from time import monotonic
from typing import Any, TypeVar

import attrs
import click

from arcwise import Domain, InputError, Limits, Problem, Run, StageReport, Stopped, dumps, load
from arcwise.plugin import default_registry, plugin_option, suggest
from arcwise_plugins.commands.progress import Progress, reading_progress

__all__ = [
    "INTERRUPTED", "Attempt", "Clock", "describe_effort", "describe_stage", "json_option",
    "limits_option", "pipeline_option", "print_json", "problem_options", "read_problem",
    "refuse_overwriting", "seed_option", "time_limit_option", "write_problem",
]  # fmt: skip

F = TypeVar("F", bound=Callable[..., Any])
INTERRUPTED = 130
_UNITS = {"k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".lzma": "lzma"}
_ADVICE = {
    "mzn": "A MiniZinc model runs with: arcwise minizinc install; minizinc --solver arcwise FILE",
    "py": "A model written in Python runs with: python FILE",
    "toml": "A pipeline goes after -p, and an experiment runs with: arcwise compare FILE",
}
_SINGULAR = re.compile(
    r"^(node|check|word|revision|propagation|failure|restart|nogood|value|pair|edge)s"
)


class _Seconds(click.FloatRange):
    name = "number of seconds"


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
time_limit_option = click.option(
    "--time-limit", type=_Seconds(min=0), metavar="S", help="Stop after S seconds."
)
seed_option = click.option(
    "--seed", type=int, default=0, metavar="N", help="The seed of random choices."
)


def pipeline_option(**settings: Any) -> Callable[[F], F]:
    """The option `-p`. The settings are those of `click.option`."""
    text = "Stages, inline or as the path of a .toml file."
    return click.option("-p", "--pipeline", metavar="PIPELINE", help=text, **settings)


def _pairs(_context: click.Context, _option: click.Parameter, given: Any) -> dict[str, str]:
    for text in given:
        if "=" not in text:
            raise click.BadParameter(f"expected NAME=VALUE, not {text!r}")
    return {name.strip(): value.strip() for name, _, value in (t.partition("=") for t in given)}


def _limits(context: click.Context, option: click.Parameter, given: Any) -> Limits:
    names, chosen = [item.name.replace("_", "-") for item in attrs.fields(Limits)], {}
    for name, text in _pairs(context, option, given).items():
        if (key := name.lower().replace("_", "-")) not in names:
            raise InputError(f"no limit is named {name!r}{suggest(name, names)}")
        number = text.lower().rstrip("ib")
        try:
            amount = float(number.rstrip("kmgt")) * _UNITS.get(number[-1:], 1)
            chosen[key.replace("-", "_")] = int(amount)
        except (ValueError, OverflowError):
            raise InputError(f"the limit {name} takes a number such as 8G, not {text!r}") from None
        if amount < 0:
            raise InputError(f"the limit {name} is 0 or more, not {text}")
    return Limits(**chosen)


limits_option = click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_limits,
    help="Change a size limit, as in memory=8G.",
)


def problem_options(command: F) -> F:
    """FILE and how to read it. The command gets `file`, `parameters`, `format` and `limits`."""
    pair = {"multiple": True, "metavar": "NAME=VALUE"}
    command = limits_option(command)
    for name, settings in (
        (("--format",), {"metavar": "READER", "help": "The file's format, if not its suffix's."}),
        (("-D", "parameters"), {**pair, "callback": _pairs, "help": "A parameter for the reader."}),
    ):
        command = click.option(*name, **settings)(command)
    return click.argument("file")(plugin_option(command))


def read_problem(file: str, parameters: Mapping[str, str], format: str, limits: Limits) -> Problem:
    """`load`, with progress on a terminal, and with `-` for standard input."""
    try:
        if file == "-":  # perhaps typed at the terminal, where nothing should be drawn over it
            return load("/dev/stdin", parameters, format=format, limits=limits)
        with reading_progress(file):
            return load(file, parameters, format=format, limits=limits)
    except InputError as error:
        suffix, has = os.path.splitext(file)[1][1:].lower(), default_registry().has
        if format or suffix not in _ADVICE or has("suffix", suffix) or has("reader", suffix):
            raise
        raise InputError(f"{error.cause}\n{_ADVICE[suffix]}", error.file, error.line) from None


def write_problem(problem: Problem, file: str, format: str = "xcsp3") -> None:
    """To a file, compressed if its suffix says so, or to standard output for "-"."""
    text = dumps(problem, format)
    if file == "-":
        sys.stdout.write(text)
        return
    content, (stem, suffix) = text.encode(), os.path.splitext(file.lower())
    if suffix in _COMPRESSORS:
        content = import_module(_COMPRESSORS[suffix]).compress(content)
        suffix = os.path.splitext(stem)[1]
    if format == "xcsp3" and suffix != ".xml" and default_registry().has("suffix", suffix[1:]):
        raise InputError(f"it would hold XCSP3, so end its name with .xml and not {suffix}", file)
    try:
        with open(file, "wb") as stream:
            stream.write(content)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", file) from None


def refuse_overwriting(inputs: Iterable[str], outputs: Iterable[str | None]) -> None:
    """Raise `InputError` if one of the outputs is one of the input files."""
    for given, output in product(inputs, filter(None, outputs)):
        if os.path.isfile(given) and os.path.isfile(output) and os.path.samefile(given, output):
            raise InputError("this is an input, and would be written over", output)


class Clock:
    """A command's time limit. It also stops what never asks: reading, or a plugin's own loop."""

    _GRACE = 0.1

    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"a time limit is 0 or more, not {seconds}")
        self._end = None if seconds is None else monotonic() + seconds

    @property
    def left(self) -> float | None:
        return None if self._end is None else max(self._end - monotonic(), 0)

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raises `Stopped` at the limit, and `KeyboardInterrupt` on Ctrl-C or SIGTERM."""
        with _heeding(signal.SIGINT), _heeding(signal.SIGTERM), self._alarm():
            yield

    @contextmanager
    def _alarm(self) -> Iterator[None]:
        if self.left is None or self.left > min(10**8, threading.TIMEOUT_MAX - 1):
            yield
        elif hasattr(signal, "setitimer"):
            with _heeding(signal.SIGALRM, _time_is_up):
                signal.setitimer(signal.ITIMER_REAL, self.left + self._GRACE)
                try:
                    yield
                finally:
                    signal.setitimer(signal.ITIMER_REAL, 0)
        else:  # Windows: a thread feigns a signal that nothing else here handles
            timer = threading.Timer(self.left + self._GRACE, interrupt_main, [signal.SIGABRT])
            with _heeding(signal.SIGABRT, _time_is_up):
                timer.start()
                try:
                    yield
                finally:
                    timer.cancel()
                    timer.join()


def _time_is_up(*_: object) -> None:
    raise Stopped("time limit")


@contextmanager
def _heeding(number: int, handler: Any = None) -> Iterator[None]:
    """What a signal's handler raises ends the block, even if what it cuts short hides that.

    An import does: native modules and the registry both report that loading failed.
    """
    handler, raised = handler or signal.getsignal(number), []

    def ring(*details: object) -> None:
        try:
            handler(*details)
        except BaseException as stop:
            raised.append(stop)
            raise

    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(number, ring)
    try:
        yield
    except Exception:
        if raised:
            raise raised[0] from None
        raise
    finally:
        signal.signal(number, previous)


class Attempt:
    """A command's work on a file, which the time limit or Ctrl-C may cut short at any point."""

    def __init__(self, time_limit: float | None, seed: int, reading: Mapping[str, Any]) -> None:
        self._clock, self._seed, self._reading = Clock(time_limit), seed, reading
        self._progress: Progress | None = None
        self._run: Run | None = None
        self.stopped: str | None = None
        """What cut it short, if anything did."""

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """A stop ends this block quietly, so that the command can print what it has."""
        try:
            with self._clock.enforced():
                yield
        except KeyboardInterrupt:
            self.stopped = "interrupted"
        except Stopped as stop:
            self.stopped = str(stop)
        finally:
            self.clear_progress()

    def read(self) -> Problem:
        return read_problem(**self._reading)

    @property
    def settings(self) -> dict[str, Any]:
        """Those of a run that starts now."""
        limits = self._reading["limits"]
        return {"time_limit": self._clock.left, "seed": self._seed, "limits": limits}

    def start(self, problem: Problem, pipeline: Any, **settings: Any) -> Run:
        self._run = Run(problem, pipeline, **self.settings, **settings)
        self._progress = Progress(self._run)
        return self._run

    @property
    def run(self) -> Run:
        """The run that was started or, if it never came to that, one that knows nothing."""
        return self._run or Run(Problem(), "auto")

    def clear_progress(self) -> None:
        if self._progress is not None:
            self._progress.clear()

    @property
    def exit_code(self) -> int:
        return INTERRUPTED if self.stopped == "interrupted" else 0


def print_json(data: Mapping[str, Any]) -> None:
    """Print one line of JSON, in which stage reports, domains and solutions may occur."""
    import json

    def plain(value: Any) -> Any:
        if isinstance(value, StageReport):
            return {"name": value.name, "kind": value.kind, **value.stats, **value.details}
        if isinstance(value, Domain):
            return {"intervals": value.intervals}
        if isinstance(value, Mapping):
            return {str(name): item for name, item in value.items()}
        return str(value)

    sys.stdout.write(json.dumps(data, default=plain) + "\n")


def describe_effort(stats: Mapping[str, Any]) -> str:
    """The counters that are not zero and the time, on one line."""
    counters = [
        f"{amount:,} " + (_SINGULAR.sub(r"\1", name) if amount == 1 else name).replace("_", " ")
        for name, amount in stats.items()
        if amount and not name.endswith("seconds")
    ]
    return ", ".join([*counters, f"{stats.get('seconds', 0):.3f} s"])


def describe_stage(stage: StageReport) -> str:
    """A stage's effort and details, as `arcwise solve` prints them."""
    lines = [f"{stage.name}: {describe_effort(stage.stats)}"]
    for name, detail in stage.details.items():
        if name == "constraints":
            detail = ", ".join(f"{kind} by {' and '.join(by)}" for kind, by in detail.items())
        lines.append(f"  {name.replace('_', ' ')}: {detail}")
    return "\n".join(lines)
